import { existsSync } from 'node:fs';
import { type Client, ConnectionError, IoTDBError, type SchemaPlan } from '../../../src/index.js';
import type { Difference, Migrations, SchemaReply } from '../../protocol.js';
import { callText, printing, programText } from '../program-text.js';
import type { StudioModel } from '../studio-model.js';

function differencesOf({ changes, notes }: SchemaPlan): Difference[] {
  return [
    ...changes.map(({ model, description, kind, destructive, statements }): Difference => {
      const severity = destructive ? 'destructive' : 'change';
      return { model, description, statements, kind: kind === 'conflict' ? kind : severity };
    }),
    ...notes.map(({ model, description, drift }): Difference => {
      return { model, description, statements: [], kind: drift ? 'drift' : 'note' };
    }),
  ];
}

/** A broken migration file is reported in its place, and leaves the rest of the view. */
async function migrationsOf(db: Client, directory: string): Promise<Migrations> {
  try {
    const { migrations, drift } = await db.schema.migrationStatus({ directory });
    return {
      files: migrations.map(({ name, state }) => ({ name, state })),
      drift: differencesOf(drift).flatMap((each) =>
        each.kind === 'note' ? [] : { ...each, kind: 'drift', statements: [] },
      ),
    };
  } catch (error) {
    if (error instanceof ConnectionError || !(error instanceof IoTDBError)) throw error;
    return { files: [], drift: [], error: error.message };
  }
}

export async function schemaView(
  db: Client,
  models: readonly StudioModel[],
  directory: string,
): Promise<SchemaReply> {
  const differences = differencesOf(await db.schema.diff());
  const hasMigrations = existsSync(directory);
  const statements = [
    printing('plan', 'db.schema.diff()'),
    ...(hasMigrations
      ? [printing('status', `db.schema.${callText(['migrationStatus', { directory }])}`)]
      : []),
  ];
  return {
    differences,
    migrations: hasMigrations ? await migrationsOf(db, directory) : { files: [], drift: [] },
    code: {
      typescript: programText(models, statements),
      sql: differences.flatMap((each) => each.statements),
    },
  };
}
