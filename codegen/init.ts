import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ArgumentError } from '../src/core/errors.js';
import { isRecord } from '../src/core/input/options.js';
import { defaultGeneratedPath, planGeneration, saveGeneration } from './generate.js';
import { hasCodecs } from './generated-source.js';
import { importSpecifier } from './project/import-specifier.js';
import { extensionOf, type ModelStyle } from './project/model-style.js';
import { readManifest } from './project/package-manifest.js';
import { findUpwards, shownPath } from './project/paths.js';
import { type Project, sourceFolder } from './project/project.js';
import { findModels } from './read/read-models.js';
import { starterModel, starterProgram, starterTsconfig, type StorageKind } from './starter-files.js';
import { appendLine, lineEndingOf, readTextFile, UNDECODABLE } from './project/text-file.js';

/** What was done to one file. */
export interface InitStep {
  readonly path: string;
  readonly action: 'created' | 'updated';
}

export interface InitOptions {
  readonly project?: string;
  readonly kind: StorageKind;
  readonly style: ModelStyle;
}

export interface InitResult {
  /** The sample program, where one was added. */
  readonly program: string | undefined;
  /** The command that runs it. */
  readonly runner: 'node' | 'npx tsx';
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

function addStarter(project: Project, { kind, style }: InitOptions, report: Report): string {
  if (style === 'js' && !project.options.allowJs) {
    throw new ArgumentError(
      `${shownPath(project.configPath)} leaves JavaScript files out. Set "allowJs" there, or use --no-decorators in place of --js.`,
    );
  }
  const folder = sourceFolder(project);
  const model = join(folder, `reading${extensionOf(style, folder)}`);
  const program = join(folder, `iotdb-example${extensionOf(style, folder)}`);
  const taken = [model, program].find(existsSync);
  if (taken) {
    throw new ArgumentError(
      `${shownPath(taken)} exists, and is left alone. Move it, or write a first model by hand.`,
    );
  }
  const specifier = (target: string): string => importSpecifier(project.options, program, target);
  create(model, starterModel(kind, style), report);
  create(program, starterProgram(style, specifier(model), specifier(defaultGeneratedPath(project))), report);
  return program;
}

/** Gives a TypeScript package its config, unless it has models that do without one. */
function ensureTsconfig(folder: string, style: ModelStyle, report: Report): void {
  const tsconfig = join(folder, 'tsconfig.json');
  if (style === 'js' || existsSync(tsconfig)) return;
  if (findModels({ project: folder }).models.every((model) => model.isDecorated))
    create(tsconfig, starterTsconfig(style), report);
}

function regenerate(config: string, generated: string, report: Report): void {
  const codecs = existsSync(generated) && hasCodecs(readTextFile(generated));
  const generation = planGeneration({ project: config, codecs });
  saveGeneration(generation);
  if (generation.state !== 'current') {
    report({ path: generation.path, action: generation.state === 'missing' ? 'created' : 'updated' });
  }
}

/** Sets up the package around the working directory. It replaces nothing, so it is safe to repeat. */
export function initProject(options: InitOptions, report: Report): InitResult {
  const manifestPath = findUpwards('package.json', '.');
  if (!manifestPath) throw new ArgumentError('There is no package.json here. Run `npm init -y` first.');
  const manifest = readManifest(manifestPath);
  if (readTextFile(manifestPath).includes(UNDECODABLE)) {
    throw new ArgumentError(`${shownPath(manifestPath)} is not in UTF-8. Save it as UTF-8 first.`);
  }
  const folder = dirname(manifestPath);
  const config = options.project ?? folder;
  if (options.project === undefined) ensureTsconfig(folder, options.style, report);

  const { project, models } = findModels({ project: config });
  const program = models.length === 0 ? addStarter(project, options, report) : undefined;
  addScripts(manifestPath, manifest, report);
  ensureLines(join(folder, '.env'), ENV_LINES, report);
  ensureLines(join(folder, '.gitignore'), IGNORED_LINES, report);

  const generated = defaultGeneratedPath(project);
  const isDecorated = program ? options.style === 'decorators' : models.some((model) => model.isDecorated);
  if (isDecorated || existsSync(generated)) regenerate(config, generated, report);

  // Node finds no .ts file behind an import that ends otherwise.
  const importsTs =
    project.options.allowImportingTsExtensions || project.options.rewriteRelativeImportExtensions;
  const needsTsx = isDecorated || (options.style === 'ts' && !importsTs);
  const packages = [...(needsTsx ? ['tsx'] : []), ...(options.style === 'js' ? [] : ['@types/node'])];
  return {
    program,
    runner: needsTsx ? 'npx tsx' : 'node',
    missingPackages: packages.filter((name) => !findUpwards(join('node_modules', name), folder)),
  };
}
