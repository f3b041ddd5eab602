import { MigrationError } from '../core/errors.js';
import type { MigrationContext } from './context.js';
import { modelsAfter, requireMigrations } from './file/directory.js';
import { History, isFinished, unitsOf } from './history.js';
import type { MigrateSettings } from './options.js';
import { withLock } from './run/lock.js';
import { driftFrom, listedChanges } from './status.js';

/** Makes the history say that exactly these files are applied, on a server whose schema matches the last. */
export async function baseline(
  context: MigrationContext,
  settings: MigrateSettings,
): Promise<{ recorded: string[]; forgotten: string[] }> {
  const migrations = await requireMigrations(settings.directory);
  return withLock(context, settings, async (locked) => {
    const history = new History(locked);
    const records = await history.read();
    for (const migration of migrations) {
      const record = records.get(migration.name);
      const left = record && !isFinished(record) ? unitsOf(migration).slice(record.done) : [];
      // The schema can match while rows are still on their way.
      if (left.some(({ kind }) => kind === 'move' || kind === 'rename-field')) {
        throw new MigrationError(
          'MIGRATION_HISTORY',
          `${migration.path} has rows left to move. Finish it with \`iotdb-orm migrate up\`.`,
        );
      }
    }
    const { changes } = await driftFrom(locked, modelsAfter(migrations, context.namespace));
    if (changes.length > 0) {
      throw new MigrationError(
        'MIGRATION_DRIFT',
        `The server's schema does not match ${migrations.at(-1)!.path}, so nothing was recorded. ` +
          `Run \`iotdb-orm push\` or \`iotdb-orm migrate up\` instead. It differs in:${listedChanges(changes)}`,
      );
    }

    const forgotten = [...records.keys()].filter((name) => !migrations.some((each) => each.name === name));
    for (const name of forgotten) await history.forget(name);
    const unrecorded = migrations.filter(({ name, checksum }) => {
      const record = records.get(name);
      return !record || !isFinished(record) || record.checksum !== checksum;
    });
    // Last first: after an interruption, `migrate up` then refuses to run the rest.
    for (const migration of unrecorded.toReversed()) {
      await history.create(migration);
      await history.record(migration, 'baseline', unitsOf(migration).length);
    }
    return { recorded: unrecorded.map(({ name }) => name), forgotten };
  });
}
