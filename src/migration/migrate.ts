import { throwIfAborted } from '../core/async/abort.js';
import { AbortError, MigrationError } from '../core/errors.js';
import type { ModelDefinition } from '../model/declare/definition.js';
import type { MigrationContext } from './context.js';
import { type Migration, requireMigrations } from './file/directory.js';
import type { Step } from './file/steps.js';
import { History, type HistoryRecord, unitsOf } from './history.js';
import type { MigrateSettings } from './options.js';
import { checkDrift, checkKeyOrder, checkMigration, checkNamespacedSql } from './run/checks.js';
import { guardedContext } from './run/guarded-context.js';
import { withLock } from './run/lock.js';
import { runStep } from './run/run-step.js';
import { StepScope } from './run/step-scope.js';
import { pendingMigrations } from './status.js';

/** What `db.schema.migrate()` did. */
export interface MigrateResult {
  /** The migrations that this call finished, by their file's name without `.json`. */
  readonly applied: string[];
}

/** A migration that is not finished, with the server's record if it was begun. */
interface Pending {
  readonly migration: Migration;
  readonly record: HistoryRecord | undefined;
}

async function findPending(context: MigrationContext, migrations: readonly Migration[]): Promise<Pending[]> {
  const records = await new History(context).read();
  const { pending, newer } = pendingMigrations(migrations, records);
  if (newer.length > 0)
    context.logger.warn(
      { migrations: newer },
      `The server has run migrations that this program lacks: ${newer.join(', ')}.`,
    );
  if (context.namespace !== undefined) pending.forEach(checkNamespacedSql);
  return pending.map((migration) => ({ migration, record: records.get(migration.name) }));
}

/** A migration that was begun has left the schema between two states, so there is nothing to compare it with. */
async function checkStart(
  context: MigrationContext,
  migrations: readonly Migration[],
  [first]: readonly Pending[],
): Promise<void> {
  if (first && !first.record)
    await checkDrift(context, migrations.slice(0, migrations.indexOf(first.migration)));
}

async function apply(
  locked: MigrationContext,
  { migration, record }: Pending,
  settings: MigrateSettings,
): Promise<void> {
  const history = new History(locked);
  const scope = new StepScope(
    guardedContext(locked, () => throwIfAborted(settings.signal)),
    migration,
  );
  const units = unitsOf(migration);
  if (!record) {
    await checkMigration(scope);
    await history.create(migration);
  }
  for (let done = record?.done ?? 0; done < units.length; done++) {
    const step = units[done]!;
    const position = `step ${done + 1} of ${units.length}`;
    await history.record(migration, 'running', done);
    try {
      const message = `${migration.name}, ${position}: ${step.description}`;
      locked.logger.debug({ migration: migration.name, step: done + 1 }, message);
      settings.onProgress({ message });
      await runStep(scope, step, settings);
    } catch (error) {
      // Without this record, the step reads as still running, and is repeated all the same.
      await history.record(migration, 'failed', done).catch(() => {});
      if (error instanceof AbortError || (error instanceof MigrationError && error.code === 'MIGRATION_LOCK'))
        throw error;
      throw new MigrationError(
        'MIGRATION_FAILED',
        `${migration.path} stopped at ${position} (${step.description}). The next run goes on from there. ${(error as Error).message}`,
        { cause: error },
      );
    }
  }
  await history.record(migration, 'applied', units.length);
}

/** Applies what is pending, in order. `definitions` are the models of the program that asks, if it has any. */
export async function migrate(
  context: MigrationContext,
  settings: MigrateSettings,
  definitions: readonly ModelDefinition[] = [],
): Promise<MigrateResult> {
  throwIfAborted(settings.signal);
  const migrations = await requireMigrations(settings.directory);
  checkKeyOrder(migrations, definitions, context.namespace);
  if ((await findPending(context, migrations)).length === 0) return { applied: [] };
  return withLock(context, settings, async (locked) => {
    const pending = await findPending(locked, migrations);
    await checkStart(locked, migrations, pending);
    for (const each of pending) await apply(locked, each, settings);
    return { applied: pending.map(({ migration }) => migration.name) };
  });
}

/** The steps that `migrate` would run, after the checks that it makes before the first. It changes nothing. */
export async function dryRun(
  context: MigrationContext,
  directory: string,
): Promise<{ name: string; steps: Step[] }[]> {
  const migrations = await requireMigrations(directory);
  const pending = await findPending(context, migrations);
  await checkStart(context, migrations, pending);
  if (pending[0] && !pending[0].record) await checkMigration(new StepScope(context, pending[0].migration));
  return pending.map(({ migration, record }) => ({
    name: migration.name,
    steps: unitsOf(migration).slice(record?.done),
  }));
}
