import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ts } from 'ts-morph';
import { ArgumentError } from '../src/core/errors.js';
import { dialectOf } from '../src/dialect/dialect.js';
import { GENERATED_MARK, generatedSource } from './generated-source.js';
import { importSpecifier } from './project/import-specifier.js';
import { shownPath } from './project/paths.js';
import { extensionOf } from './project/model-style.js';
import { isJavaScript, type Project, sourceFolder } from './project/project.js';
import { type ReadOptions, readProject, type SourceModel } from './read/read-models.js';
import { reorderedKeys } from './reordered-keys.js';
import { errorAt } from './project/source-position.js';
import { readTextFile } from './project/text-file.js';

export interface GenerateOptions extends ReadOptions {
  /** @default iotdb.generated.ts in the project's source folder; in a JavaScript project, .js or .mjs */
  readonly out?: string;
  /** Adds compiled codecs, for runtimes without `eval`. They make the file several times longer. @default false */
  readonly codecs?: boolean;
}

/** The generated file as it should be, beside the state of the one on disk. */
export interface Generation {
  readonly path: string;
  readonly text: string;
  readonly models: readonly SourceModel[];
  /** Each with the position of its model. */
  readonly warnings: readonly string[];
  readonly state: 'missing' | 'stale' | 'current';
}

export function defaultGeneratedPath(project: Project): string {
  const folder = sourceFolder(project);
  return join(folder, `iotdb.generated${isJavaScript(project) ? extensionOf('js', folder) : '.ts'}`);
}

function stateOf(path: string, text: string): Generation['state'] {
  if (!existsSync(path)) return 'missing';
  // Git may have checked it out with other line endings.
  const saved = readTextFile(path).replaceAll('\r\n', '\n');
  if (saved === text) return 'current';
  if (saved.trim() === '' || saved.includes(GENERATED_MARK)) return 'stale';
  throw new ArgumentError(
    `${shownPath(path)} was not written by \`iotdb-orm generate\`, so it is left alone. Move it, or choose another --out.`,
  );
}

/** In that cycle, Node would reach the generated file before the class exists. */
function refuseImportOf(specifier: string, file: string): void {
  const cyclic = ts
    .createSourceFile(file, readTextFile(file), ts.ScriptTarget.Latest, true)
    .statements.filter(ts.isImportDeclaration)
    .filter(({ importClause }) => !importClause?.isTypeOnly)
    .find(({ moduleSpecifier }) => (moduleSpecifier as ts.StringLiteral).text === specifier);
  if (cyclic) {
    throw errorAt(
      cyclic,
      'this file imports the generated one, which imports it. Move its models to a file of their own.',
    );
  }
}

/** Works out the generated file, and writes nothing. */
export function planGeneration(options: GenerateOptions): Generation {
  if (options.out !== undefined && !/(?<!\.d)\.m?[jt]s$/.test(options.out)) {
    throw new ArgumentError('--out must name a .ts, .mts, .js or .mjs file, such as src/iotdb.generated.ts.');
  }
  const { project, models } = readProject(options);
  const path = options.out === undefined ? defaultGeneratedPath(project) : resolve(options.out);
  for (const file of new Set(models.map((model) => model.file))) {
    refuseImportOf(importSpecifier(project.options, file, path), file);
  }
  const text = generatedSource(
    models,
    (file) => importSpecifier(project.options, path, file),
    options.codecs ?? false,
    path.endsWith('js') ? 'js' : 'ts',
  );
  const state = stateOf(path, text);
  const keyWarnings = reorderedKeys(state === 'stale' ? readTextFile(path) : '');
  const warnings = models.flatMap(({ definition, position, warnings }) => [
    ...[...dialectOf(definition).locations.warnings(definition), ...keyWarnings(definition)].map(
      (warning) => `${position}: ${warning}`,
    ),
    ...warnings,
  ]);
  return { path, text, models, warnings, state };
}

/** Leaves a current file untouched, so that other watchers are not set off. */
export function saveGeneration({ path, text, state }: Generation): void {
  if (state === 'current') return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}
