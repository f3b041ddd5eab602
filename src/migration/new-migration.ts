import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { groupedBy } from '../core/batches.js';
import { ArgumentError, MigrationError } from '../core/errors.js';
import { loginDialect } from '../dialect/dialect.js';
import { placeOf } from '../dialect/migration/migration-dialects.js';
import type { ModelDefinition } from '../model/declare/definition.js';
import { LABEL, type Migration, migrationName, modelsAfter, readMigrations } from './file/directory.js';
import { digest } from './file/json-text.js';
import { migrationText } from './file/migration-file.js';
import type { Step } from './file/steps.js';
import { type StoredModel, storedModel } from './file/stored-model.js';
import type { PossibleRename, RenameQuestion } from './plan/match-fields.js';
import { planMigration } from './plan/plan-migration.js';

export interface NewMigration {
  readonly directory: string;
  readonly label: string;
  readonly acceptDataLoss?: boolean;
  /** Puts the question to a person. Without it, the questions are part of the refusal or of the result. */
  readonly isRename?: RenameQuestion;
}

export interface WrittenMigration {
  readonly path: string;
  readonly steps: readonly Step[];
  /** Questions that nobody could be asked. */
  readonly warnings: readonly string[];
}

function sortedBy<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return items.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}

/** Equal for two versions of a model that need no migration between them. */
function essence(model: StoredModel): string {
  return digest({ ...model, fields: sortedBy(model.fields, ({ name }) => name) });
}

/** The names of the models that were added, changed or removed since the last migration. */
export function unmigratedModels(
  migrations: readonly Migration[],
  definitions: readonly ModelDefinition[],
): string[] {
  const versions = [...(migrations.at(-1)?.after ?? []), ...definitions.map(storedModel)];
  const unpaired = [...groupedBy(versions, essence).values()].filter(({ length }) => length === 1);
  return [...new Set(unpaired.map(([{ name }]) => name))];
}

function nextPath(directory: string, label: string, migrations: readonly Migration[]): string {
  if (!LABEL.test(label))
    throw new ArgumentError(
      "A migration's name takes up to 80 ASCII letters, digits, _ and -, as in add_pressure.",
    );
  return join(directory, `${migrationName(migrations.length + 1, label)}.json`);
}

async function write(directory: string, path: string, text: string): Promise<void> {
  await mkdir(directory, { recursive: true });
  await writeFile(path, text, { flag: 'wx' });
}

function question({ model, from, to }: PossibleRename): string {
  return `Is ${model}'s new field ${to} the removed ${from} under another name? If so, write { renamedFrom: '${from}' } in its @Field, or answer on a terminal.`;
}

/** Writes the difference between the last migration and these models; `undefined` when there is none. */
export async function writeMigration(
  definitions: readonly ModelDefinition[],
  { directory, label, acceptDataLoss, isRename }: NewMigration,
): Promise<WrittenMigration | undefined> {
  const migrations = await readMigrations(directory);
  const path = nextPath(directory, label, migrations);
  if (unmigratedModels(migrations, definitions).length === 0) return undefined;

  const warnings: string[] = [];
  const unasked = (rename: PossibleRename): false => (warnings.push(question(rename)), false);
  const models = sortedBy(definitions, placeOf);
  const { steps, staging } = await planMigration(modelsAfter(migrations), models, isRename ?? unasked);
  const losses = steps.filter(({ losesData }) => losesData).map(({ description }) => description);
  if (losses.length > 0 && !acceptDataLoss) {
    const lines = [
      'This migration would lose data, so it was not written. To go ahead, pass --accept-data-loss.',
      ...losses,
      ...warnings,
    ];
    throw new MigrationError('MIGRATION_PLAN', lines.join('\n  '));
  }
  const text = migrationText({
    steps,
    models: models.map(storedModel),
    ...(staging.length > 0 && { staging: staging.map(storedModel) }),
    follows: digest(migrations.at(-1)?.after ?? []),
  });
  await write(directory, path, text);
  return { path, steps, warnings };
}

/** Writes a migration whose one step waits for hand-written SQL, and gives its path. */
export async function writeEmptyMigration(directory: string, label: string): Promise<string> {
  const migrations = await readMigrations(directory);
  const path = nextPath(directory, label, migrations);
  const { kind: dialect } = loginDialect(modelsAfter(migrations));
  await write(
    directory,
    path,
    migrationText({ steps: [{ kind: 'sql', dialect, description: label, sql: [] }] }),
  );
  return path;
}
