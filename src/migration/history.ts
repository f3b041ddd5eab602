import { MigrationError, ServerError } from '../core/errors.js';
import { type Entry, EntryStore } from '../dialect/migration/history-store.js';
import type { MigrationContext } from './context.js';
import type { Migration } from './file/directory.js';
import { digest } from './file/json-text.js';
import type { Step } from './file/steps.js';

const FORMAT = '1';

/** `running` is also what a killed runner leaves. */
export type Outcome = 'running' | 'failed' | 'applied' | 'baseline';

/** What a server knows of one migration. Users' servers hold these names and meanings, so none of them changes. */
export interface HistoryRecord {
  readonly checksum: string;
  readonly outcome: Outcome;
  /** When the record last changed. */
  readonly time: Date;
  /** How many of `unitsOf` are done. */
  readonly done: number;
  /** The `doneChecksum` of those. */
  readonly doneChecksum: string;
}

/** The steps whose progress is recorded. Each hand-written statement is one, since it may not be repeatable. */
export function unitsOf({ file }: Migration): Step[] {
  return file.steps.flatMap((step): Step[] =>
    step.kind === 'sql' ? step.sql.map((sql) => ({ ...step, sql: [sql] })) : [step],
  );
}

/** Covers all of a file but the hand-written statements that have not run, which may still be corrected. */
export function doneChecksum(migration: Migration, done: number): string {
  return digest([migration.file.seal, unitsOf(migration).slice(0, done)]);
}

export function isFinished({ outcome }: HistoryRecord): boolean {
  return outcome === 'applied' || outcome === 'baseline';
}

function parseRecord(
  name: string,
  { format, checksum, outcome, time, done, done_checksum }: Entry,
): HistoryRecord {
  if (format !== FORMAT) {
    throw new MigrationError(
      'MIGRATION_HISTORY',
      `The server's record of ${name} has format ${format}, but this version of iotdb-orm reads up to ${FORMAT}. Upgrade iotdb-orm.`,
    );
  }
  return {
    checksum: checksum!,
    outcome: outcome as Outcome,
    time: new Date(time!),
    done: Number(done),
    doneChecksum: done_checksum!,
  };
}

/** The migrations that have run in one namespace of a server. */
export class History {
  private readonly store: EntryStore;

  constructor({ executorFor, namespace }: MigrationContext) {
    this.store = new EntryStore(executorFor, namespace, 'history');
  }

  /** By the migration's name. */
  async read(): Promise<Map<string, HistoryRecord>> {
    // A series can be listed before its attributes are stored, and nothing of its migration has run by then.
    const entries = [...(await this.store.read())].filter(([, { format }]) => format !== undefined);
    return new Map(entries.map(([name, entry]) => [name, parseRecord(name, entry)]));
  }

  /** To be called before a migration's first `record`. */
  create({ name }: Migration): Promise<void> {
    return this.store.create(name, {});
  }

  record(migration: Migration, outcome: Outcome, done: number): Promise<void> {
    return this.store.update(migration.name, {
      format: FORMAT,
      checksum: migration.checksum,
      outcome,
      time: new Date().toISOString(),
      done: String(done),
      done_checksum: doneChecksum(migration, done),
    });
  }

  forget(name: string): Promise<void> {
    return this.store.delete(name);
  }
}

/** What to tell someone who is about to push to a server that has a history. */
export async function pushWarning({
  executorFor,
  namespace,
}: Omit<MigrationContext, 'logger'>): Promise<string | undefined> {
  // A user who may not see the history may still push.
  const entries = await new EntryStore(executorFor, namespace, 'history').read().catch((error: unknown) => {
    if (!(error instanceof ServerError)) throw error;
  });
  if (!entries?.size) return undefined;
  return (
    'This server has a migration history, and a push changes its schema without a record there. ' +
    'Use `iotdb-orm migrate new` and `iotdb-orm migrate up` instead.'
  );
}
