import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ArgumentError } from '../src/core/errors.js';
import { isRecord } from '../src/core/input/options.js';
import { defaultGeneratedPath, planGeneration, saveGeneration } from './generate.js';
import { hasCodecs } from './generated-source.js';
import { importSpecifier } from './project/import-specifier.js';
import { readManifest } from './project/package-manifest.js';
import { findUpwards, shownPath } from './project/paths.js';
import { type Project, sourceFolder } from './project/project.js';
import { findModels } from './read/read-models.js';
import { STARTER_TSCONFIG, starterModel, starterProgram, type StorageKind } from './starter-files.js';
import { appendLine, lineEndingOf, readTextFile, UNDECODABLE } from './project/text-file.js';

/** What was done to one file. */
export interface InitStep {
  readonly path: string;
  readonly action: 'created' | 'updated';
}

export interface InitResult {
  /** The sample program, where one was added. */
  readonly program: string | undefined;
  /** Packages that running it takes, and the project lacks. */
  readonly missingPackages: readonly string[];
}

/** The URL is that of `iotdb-orm dev`. */
const ENV_LINES: [RegExp, string][] = [
  [/^\s*(?:export\s+)?IOTDB_URL\s*[=:]/m, 'IOTDB_URL=iotdb://root:root@127.0.0.1:6667'],
];
const IGNORED_LINES: [RegExp, string][] = [
  [/^\/?\*?\.env\*?\s*$/m, '.env'],
  [/^\/?\.iotdb\/?\s*$/m, '.iotdb/'],
];
const SCRIPTED_COMMANDS = ['dev', 'generate', 'diff', 'push'];

type Report = (step: InitStep) => void;

function create(path: string, text: string, report: Report): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { flag: 'wx' });
  report({ path, action: 'created' });
}

/** Adds each line whose pattern the file does not match. */
function ensureLines(path: string, wanted: readonly [RegExp, string][], report: Report): void {
  const exists = existsSync(path);
  const text = exists ? readTextFile(path) : '';
  const lacking = wanted.filter(([pattern]) => !pattern.test(text));
  for (const [, line] of lacking) appendLine(path, line);
  if (lacking.length > 0) report({ path, action: exists ? 'updated' : 'created' });
}

/** Keeps the file's indentation and line endings, as npm does. */
function addScripts(path: string, manifest: Record<string, unknown>, report: Report): void {
  const scripts = isRecord(manifest.scripts) ? manifest.scripts : {};
  const added = SCRIPTED_COMMANDS.map(
    (command) => [`iotdb:${command}`, `iotdb-orm ${command}`] as const,
  ).filter(([name]) => !(name in scripts));
  if (added.length === 0) return;
  const text = readTextFile(path);
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const changed = { ...manifest, scripts: { ...scripts, ...Object.fromEntries(added) } };
  writeFileSync(path, `${JSON.stringify(changed, null, indent)}\n`.replaceAll('\n', lineEndingOf(text)));
  report({ path, action: 'updated' });
}

function addStarter(project: Project, kind: StorageKind, report: Report): string {
  const model = join(sourceFolder(project), 'reading.ts');
  const program = join(sourceFolder(project), 'iotdb-example.ts');
  const taken = [model, program].find(existsSync);
  if (taken) {
    throw new ArgumentError(
      `${shownPath(taken)} exists, and is left alone. Move it, or write a first model by hand.`,
    );
  }
  const specifier = (target: string): string => importSpecifier(project.options, program, target);
  create(model, starterModel(kind), report);
  create(program, starterProgram(specifier(model), specifier(defaultGeneratedPath(project))), report);
  return program;
}

/** Sets up the package around the working directory. It replaces nothing, so it is safe to repeat. */
export function initProject(options: { project?: string; kind: StorageKind }, report: Report): InitResult {
  const manifestPath = findUpwards('package.json', '.');
  if (!manifestPath) throw new ArgumentError('There is no package.json here. Run `npm init -y` first.');
  const manifest = readManifest(manifestPath);
  if (readTextFile(manifestPath).includes(UNDECODABLE)) {
    throw new ArgumentError(`${shownPath(manifestPath)} is not in UTF-8. Save it as UTF-8 first.`);
  }
  const folder = dirname(manifestPath);
  const config = options.project ?? join(folder, 'tsconfig.json');
  if (options.project === undefined && !existsSync(config)) create(config, STARTER_TSCONFIG, report);

  const { project, models } = findModels({ project: config });
  const program = models.length === 0 ? addStarter(project, options.kind, report) : undefined;
  addScripts(manifestPath, manifest, report);
  ensureLines(join(folder, '.env'), ENV_LINES, report);
  ensureLines(join(folder, '.gitignore'), IGNORED_LINES, report);

  const generated = defaultGeneratedPath(project);
  const codecs = existsSync(generated) && hasCodecs(readTextFile(generated));
  const generation = planGeneration({ project: config, codecs });
  saveGeneration(generation);
  if (generation.state !== 'current') {
    report({ path: generation.path, action: generation.state === 'missing' ? 'created' : 'updated' });
  }
  const isInstalled = (name: string): boolean =>
    findUpwards(join('node_modules', name), folder) !== undefined;
  return { program, missingPackages: ['tsx', '@types/node'].filter((name) => !isInstalled(name)) };
}
