import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MigrationError } from '../../core/errors.js';
import { inNamespace } from '../../dialect/namespace.js';
import type { ModelDefinition } from '../../model/declare/definition.js';
import { digest } from './json-text.js';
import { type MigrationFile, parseMigration } from './migration-file.js';
import { restoredModel, type StoredModel } from './stored-model.js';

export const DEFAULT_DIRECTORY = 'migrations';
/** What follows the number in a migration's name. */
export const LABEL = /^[A-Za-z0-9][\w-]{0,79}$/;

/** A file in its place in the order. */
export interface Migration {
  /** The file's name without `.json`. */
  readonly name: string;
  readonly path: string;
  readonly file: MigrationFile;
  /** Of the content, so that layout and line endings do not count. */
  readonly checksum: string;
  readonly before: readonly StoredModel[];
  readonly after: readonly StoredModel[];
}

export function migrationName(number: number, label: string): string {
  return `${String(number).padStart(4, '0')}_${label}`;
}

/** The models as they are after these migrations. */
export function modelsAfter(migrations: readonly Migration[], namespace?: string): ModelDefinition[] {
  return (migrations.at(-1)?.after ?? []).map((model) => inNamespace(restoredModel(model), namespace));
}

function refuse(message: string): never {
  throw new MigrationError('MIGRATION_FILE', message);
}

const REWRITE = 'delete it and run `iotdb-orm migrate new` again, copying over any hand-written steps';

/** In order. A file that looks like a migration but would be passed over is refused. */
function migrationNames(directory: string, entries: readonly string[]): string[] {
  const names = entries
    .filter((entry) => /^[^.].*\.json$|^\d.*\.(?:sql|[cm]?[jt]s)$/is.test(entry))
    .map((entry) => {
      const [, number, label = ''] = /^(\d+)_(.*)\.json$/.exec(entry) ?? [];
      const name = migrationName(Number(number), label);
      if (LABEL.test(label) && Number(number) > 0 && entry === `${name}.json`) return name;
      return refuse(
        `${join(directory, entry)} is not named like a migration, as in 0001_first.json. Rename it, or move it elsewhere.`,
      );
    })
    .sort((a, b) => parseInt(a) - parseInt(b) || (a < b ? -1 : 1));

  names.forEach((name, at) => {
    const path = join(directory, `${name}.json`);
    if (parseInt(name) === at) {
      refuse(
        `${path} and ${names[at - 1]}.json have the same number, as when two branches each add a migration. ` +
          `Keep the one that is deployed. For the other, and any that its branch added after it: ${REWRITE}.`,
      );
    }
    if (parseInt(name) > at + 1)
      refuse(
        `${path} follows a gap: there is no ${migrationName(at + 1, '*.json')}. Restore that file from version control.`,
      );
  });
  return names;
}

/** Reads and checks all migrations of a directory. One that does not exist has none. */
export async function readMigrations(directory: string): Promise<Migration[]> {
  const unreadable = (path: string, error: Error): never => refuse(`Cannot read ${path}: ${error.message}.`);
  const entries = await readdir(directory).catch((error: NodeJS.ErrnoException) =>
    error.code === 'ENOENT' ? [] : unreadable(directory, error),
  );
  const migrations: Migration[] = [];
  for (const name of migrationNames(directory, entries)) {
    const path = join(directory, `${name}.json`);
    const file = parseMigration(await readFile(path).catch((error: Error) => unreadable(path, error)), path);
    const before = migrations.at(-1)?.after ?? [];
    if (file.models && file.follows !== digest(before)) {
      refuse(
        `${path} was written for other models than the migrations before it leave, as when it comes from another ` +
          `branch. If no deployed server has applied it, ${REWRITE}.`,
      );
    }
    migrations.push({ name, path, file, checksum: digest(file), before, after: file.models ?? before });
  }
  return migrations;
}

/** As `readMigrations`, but a directory without migrations is an error: it is probably the wrong one. */
export async function requireMigrations(directory: string): Promise<Migration[]> {
  const migrations = await readMigrations(directory);
  if (migrations.length > 0) return migrations;
  return refuse(
    `There are no migrations in ${directory}. Name their directory, or write the first with \`iotdb-orm migrate new\`.`,
  );
}
