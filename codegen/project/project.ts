import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ts } from 'ts-morph';
import { ArgumentError } from '../../src/core/errors.js';
import { findUpwards, isWithin, shownPath } from './paths.js';
import { describeDiagnostic } from './source-position.js';
import { readTextFile } from './text-file.js';

/** A `tsconfig.json` or `jsconfig.json` with its `extends` applied, or a package that has neither. */
export interface Project {
  readonly configPath: string;
  readonly options: ts.CompilerOptions;
  readonly fileNames: readonly string[];
  /** The configs of a project that has no files of its own, only `references`. */
  readonly parts: readonly string[];
}

/** Told of each file whose text the result depends on. */
export type FileListener = (path: string) => void;

// The user's compiler may be newer than ours, so options that ours does not know are no fault.
const UNKNOWN_OPTION_CODES = [5023, 5025, 5078, 5079, 6046, 17010, 17018];
const NO_FILES_CODES = [18002, 18003];

/** The compiler's view of the disk, with text decoded as editors save it. */
export function fileSystem(onFile?: FileListener): ts.ParseConfigHost & ts.ModuleResolutionHost {
  // ts-morph leaves this out of its declarations.
  const { sys } = ts as unknown as { sys: ts.ParseConfigHost };
  return {
    ...sys,
    readFile(path) {
      onFile?.(resolve(path));
      return sys.fileExists(path) ? readTextFile(path) : undefined;
    },
  };
}

/** The files that mark a project, in order of preference. */
const CONFIG_NAMES = ['tsconfig.json', 'jsconfig.json', 'package.json'];

export function isInProject(): boolean {
  return CONFIG_NAMES.some((name) => findUpwards(name, '.'));
}

/** A package without a compiler's config has this one. Node runs its files as they are, so imports keep `.ts`. */
const IMPLIED_CONFIG = JSON.stringify({
  compilerOptions: {
    allowJs: true,
    allowImportingTsExtensions: true,
    noEmit: true,
    module: 'preserve',
    resolveJsonModule: true,
  },
  exclude: ['**/node_modules', 'dist', 'build', 'out', 'coverage'],
});

/**
 * `given` is a config file or its folder. Without it, the nearest `tsconfig.json` serves, or else the nearest
 * `jsconfig.json`, or else the nearest `package.json`.
 */
export function findConfig(given: string | undefined): string {
  if (given === undefined) {
    const nearest = CONFIG_NAMES.map((name) => findUpwards(name, '.')).find(Boolean);
    if (nearest) return nearest;
    throw new ArgumentError(
      `There is no tsconfig.json in ${process.cwd()} or above it, and no package.json. Name one with --project, or run \`iotdb-orm init\`.`,
    );
  }
  const isFolder = statSync(given, { throwIfNoEntry: false })?.isDirectory();
  const paths = isFolder ? CONFIG_NAMES.map((name) => join(given, name)) : [given];
  const path = paths.find(existsSync);
  if (!path) throw new ArgumentError(`--project: there is no file ${paths[0]}.`);
  return resolve(path);
}

export function loadProject(configPath: string, onFile?: FileListener): Project {
  const host = fileSystem(onFile);
  const text = basename(configPath) === 'package.json' ? IMPLIED_CONFIG : host.readFile(configPath);
  if (text === undefined) throw new ArgumentError(`There is no file ${shownPath(configPath)}.`);
  const source = ts.parseJsonText(configPath.replaceAll('\\', '/'), text);
  const parsed = ts.parseJsonSourceFileConfigFileContent(source, host, dirname(configPath), {}, configPath);
  const fault = ts
    .getConfigFileParsingDiagnostics(parsed)
    .find(({ code }) => !UNKNOWN_OPTION_CODES.includes(code) && !NO_FILES_CODES.includes(code));
  if (fault) {
    const where = fault.file ? '' : `${shownPath(configPath)}: `;
    throw new ArgumentError(`${where}${describeDiagnostic(fault)} Mend it, or name another with --project.`);
  }
  const { options, fileNames, projectReferences = [] } = parsed;
  const parts = fileNames.length > 0 ? [] : projectReferences.map(ts.resolveProjectReferencePath);
  return { configPath, options, fileNames, parts };
}

/** Whether nothing in the project would compile or run a TypeScript file. */
export function isJavaScript({ configPath, fileNames }: Project): boolean {
  return (
    ['jsconfig.json', 'package.json'].includes(basename(configPath)) &&
    !fileNames.some((name) => /(?<!\.d)\.[cm]?tsx?$/.test(name))
  );
}

/** Where new source files go: `src/`, unless the compiler would refuse files there. */
export function sourceFolder({ configPath, options: { rootDir } }: Project): string {
  const usual = join(dirname(configPath), 'src');
  return rootDir === undefined || isWithin(rootDir, usual) ? usual : resolve(rootDir);
}
