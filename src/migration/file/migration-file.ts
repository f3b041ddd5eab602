import { MigrationError } from '../../core/errors.js';
import { isRecord, optionsProblem } from '../../core/input/options.js';
import { DIALECTS } from '../../dialect/dialect.js';
import { digest, readableJson } from './json-text.js';
import type { Step } from './steps.js';
import type { StoredModel } from './stored-model.js';

const FORMAT = 1;

/** The content of a migration's file. One with only hand-written steps has just `format` and `steps`. */
export interface MigrationFile {
  readonly format: typeof FORMAT;
  readonly steps: readonly Step[];
  /** All models as they are after the migration. */
  readonly models?: readonly StoredModel[];
  /** Places that hold rows between two `move` steps. */
  readonly staging?: readonly StoredModel[];
  /** The digest of the `models` that the steps start from. */
  readonly follows?: string;
  /** The digest of all that `migrate new` worked out. An edit there would have no effect, or could lose rows. */
  readonly seal?: string;
}

type Content = Omit<MigrationFile, 'format' | 'seal'>;

function sealOf({ steps, models, staging, follows }: Content): string | undefined {
  const generated = steps.filter(({ kind }) => kind !== 'sql');
  const parts = [models, staging, follows];
  return generated.length > 0 || parts.some((part) => part !== undefined)
    ? digest([generated, ...parts])
    : undefined;
}

export function migrationText(content: Content): string {
  const seal = sealOf(content);
  return `${readableJson({ format: FORMAT, ...content, ...(seal && { seal }) })}\n`;
}

function sqlStepProblem(step: Record<string, unknown>): string | undefined {
  const { dialect, description, losesData = true, sql } = step;
  const unknown = optionsProblem(step, ['kind', 'dialect', 'description', 'losesData', 'sql']);
  if (unknown) return unknown;
  if (typeof dialect !== 'string' || !Object.hasOwn(DIALECTS, dialect))
    return `"dialect" must be "${Object.keys(DIALECTS).join('" or "')}"`;
  if (typeof description !== 'string') return '"description" must be a string';
  if (typeof losesData !== 'boolean') return '"losesData" must be true or false';
  const isStatement = (text: unknown): boolean => typeof text === 'string' && text.trim() !== '';
  return Array.isArray(sql) && sql.every(isStatement)
    ? undefined
    : '"sql" must be a list of statements, one in each string';
}

function parseJson(bytes: Uint8Array, damaged: (problem: string) => never): unknown {
  let text = '';
  try {
    text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return JSON.parse(text);
  } catch (error) {
    if (/^<{7}/m.test(text)) damaged('it holds the markers of a merge conflict');
    return damaged(`it is not JSON in UTF-8 (${(error as Error).message.replace(/\s+/g, ' ')})`);
  }
}

/** Checks a file's content. `path` names it in errors. */
export function parseMigration(bytes: Uint8Array, path: string): MigrationFile {
  const refuse = (text: string): never => {
    throw new MigrationError('MIGRATION_FILE', `${path}${text}`);
  };
  const damaged = (problem: string): never =>
    refuse(` is damaged: ${problem}. Correct it, or restore it from version control.`);

  const file = parseJson(bytes, damaged);
  if (!isRecord(file) || !Number.isInteger(file.format) || (file.format as number) < 1)
    return damaged('it has no "format" number');
  if (file.format !== FORMAT)
    refuse(
      ` has format ${file.format}, but this version of iotdb-orm reads up to ${FORMAT}. Upgrade iotdb-orm.`,
    );
  const unknown = optionsProblem(file, ['format', 'steps', 'models', 'staging', 'follows', 'seal']);
  if (unknown) damaged(unknown);
  if (!Array.isArray(file.steps) || !file.steps.every(isRecord))
    return damaged('"steps" must be a list of objects');
  file.steps.forEach((step, at) => {
    const problem = step.kind === 'sql' && sqlStepProblem(step);
    if (problem) refuse(`, step ${at + 1}: ${problem}.`);
  });

  const migration = file as unknown as MigrationFile;
  if (migration.seal !== sealOf(migration)) {
    refuse(
      ' was changed outside its steps of "kind": "sql", which alone can be written by hand. Restore it from version ' +
        'control; or, if no server has applied it, delete it and run `iotdb-orm migrate new` again.',
    );
  }
  return migration;
}
