import { MigrationError } from '../core/errors.js';
import { dialectOf } from '../dialect/dialect.js';
import type { ModelDefinition } from '../model/declare/definition.js';
import { makePlan } from '../schema/make-plan.js';
import type { SchemaChange, SchemaNote, SchemaPlan } from '../schema/plan.js';
import type { MigrationContext } from './context.js';
import { type Migration, modelsAfter, requireMigrations } from './file/directory.js';
import { doneChecksum, History, type HistoryRecord, isFinished } from './history.js';

/**
 * `unfinished` is running now, or was interrupted. `changed` has another content than the server ran. `missing` is
 * known to the server but has no file.
 */
export type MigrationState = 'applied' | 'pending' | 'unfinished' | 'changed' | 'missing';

/** One migration, as a file, as a record on the server, or both. */
export interface MigrationEntry {
  /** The file's name without `.json`. */
  readonly name: string;
  readonly state: MigrationState;
  /** When the server's record last changed; `null` for a pending migration. */
  readonly time: Date | null;
}

/** How a server stands against a directory of migrations. */
export interface MigrationStatus {
  /** In order. */
  readonly migrations: readonly MigrationEntry[];
  /**
   * How the server differs from the models of the last applied migration. Any of its `changes` stops `migrate`.
   * It is empty unless each migration is applied or pending.
   */
  readonly drift: SchemaPlan;
}

function stateOf(migration: Migration, record: HistoryRecord | undefined): MigrationState {
  if (!record) return 'pending';
  if (isFinished(record)) return record.checksum === migration.checksum ? 'applied' : 'changed';
  return record.doneChecksum === doneChecksum(migration, record.done) ? 'unfinished' : 'changed';
}

function entriesOf(
  migrations: readonly Migration[],
  records: ReadonlyMap<string, HistoryRecord>,
): MigrationEntry[] {
  const ofFiles = migrations.map((migration) => {
    const record = records.get(migration.name);
    return { name: migration.name, state: stateOf(migration, record), time: record?.time ?? null };
  });
  const missing = [...records]
    .filter(([name]) => !migrations.some((migration) => migration.name === name))
    .map(([name, { time }]) => ({ name, state: 'missing' as const, time }));
  return [...ofFiles, ...missing].sort((a, b) => parseInt(a.name) - parseInt(b.name));
}

const BASELINE = "if the server's schema is as the files describe it, run `iotdb-orm migrate baseline`";

/** The migrations that are left to run. Refuses a history that does not fit the files. */
export function pendingMigrations(
  migrations: readonly Migration[],
  records: ReadonlyMap<string, HistoryRecord>,
): { pending: Migration[]; newer: string[] } {
  const refuse = (message: string): never => {
    throw new MigrationError('MIGRATION_HISTORY', message);
  };
  const entries = entriesOf(migrations, records);
  const inState = (...states: MigrationState[]): MigrationEntry[] =>
    entries.filter(({ state }) => states.includes(state));
  const fileOf = ({ name }: MigrationEntry): Migration => migrations.find((each) => each.name === name)!;
  const pending = inState('pending', 'unfinished').map(fileOf);

  for (const entry of inState('changed')) {
    const when = isFinished(records.get(entry.name)!) ? 'it was applied' : 'that part of it had run';
    refuse(
      `${fileOf(entry).path} was changed after ${when}. Restore it from version control, and put the change into a new migration.`,
    );
  }
  // An earlier release of a program may start on a server that a later one has migrated.
  const newer = inState('missing').map(({ name }) => name);
  if (newer.length > 0 && pending.length > 0) {
    refuse(
      `The server has run ${newer[0]}, which has no file, and lacks ${pending[0]!.path}. Restore ${newer[0]}.json; or, ${BASELINE}.`,
    );
  }
  const late = migrations.find(
    (migration, at) => records.has(migration.name) && pending.includes(migrations[at - 1]!),
  );
  if (late)
    refuse(`The server has run ${late.path}, but not ${pending[0]!.path} before it. To go on, ${BASELINE}.`);
  return { pending, newer };
}

/** How the server differs from these models. */
export async function driftFrom(
  { executorFor }: MigrationContext,
  definitions: readonly ModelDefinition[],
): Promise<SchemaPlan> {
  const { planned, notes } = await makePlan({ definitions, executorFor });
  const changes: SchemaChange[] = [];
  const remarks: SchemaNote[] = [];
  for (const { change, definition } of planned) {
    // A plain device has only the series that the program which first wrote it knew. That is in order.
    const isLateDevice =
      dialectOf(definition).schema.declaresDevices(definition) &&
      ['add-fields', 'set-labels'].includes(change.kind);
    if (isLateDevice)
      remarks.push({
        kind: 'absent-field',
        model: change.model,
        description: `A push would: ${change.description}`,
        drift: false,
      });
    else changes.push(change);
  }
  return { changes, notes: [...notes, ...remarks] };
}

/** Changes as lines of an error, each with the SQL that would make it. */
export function listedChanges(changes: readonly SchemaChange[]): string {
  return changes
    .flatMap(({ model, description, statements }) => [
      `\n  ${model}: ${description}`,
      ...statements.slice(0, 3).map((sql) => `\n    ${sql}`),
    ])
    .join('');
}

/** Changes nothing, and takes no lock. */
export async function migrationStatus(
  context: MigrationContext,
  directory: string,
): Promise<MigrationStatus> {
  const files = await requireMigrations(directory);
  const migrations = entriesOf(files, await new History(context).read());
  const applied = migrations.filter(({ state }) => state === 'applied');
  const isSettled = migrations.every(
    ({ state }, at) => state === (at < applied.length ? 'applied' : 'pending'),
  );
  const models = isSettled ? modelsAfter(files.slice(0, applied.length), context.namespace) : [];
  return { migrations, drift: await driftFrom(context, models) };
}
