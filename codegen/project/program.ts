import { dirname } from 'node:path';
import { Project as MorphProject, ts } from 'ts-morph';
import { findUpwards } from './paths.js';
import { type FileListener, fileSystem, type Project } from './project.js';
import { readTextFile } from './text-file.js';

export const DECORATOR_NAMES = ['Device', 'Key', 'Time', 'Field', 'Attribute'] as const;
export type DecoratorName = (typeof DECORATOR_NAMES)[number];
export const COLUMN_NAMES = ['key', 'time', 'field', 'attribute'] as const;

/** Stands in for 'iotdb-orm', of which only the identity of the functions that declare models matters. */
export const DECORATORS_FILE = '/iotdb-orm/decorators.d.ts';
/** Stands in for Node's types, which a BLOB field alone is not worth loading. */
const BUFFER_FILE = '/iotdb-orm/buffer.d.ts';
const STAND_INS = new Map([
  [
    DECORATORS_FILE,
    [
      ...DECORATOR_NAMES.map((name) => `export declare function ${name}(): any;`),
      'export declare function defineDevice(...args: any[]): new () => {};',
      `export declare namespace column { ${COLUMN_NAMES.map((name) => `function ${name}(): any;`).join(' ')} }`,
    ].join('\n'),
  ],
  [BUFFER_FILE, 'interface Buffer extends Uint8Array {}'],
]);

/** An @ that is not in a comment's line, nor the start of a package's name. Other files are not parsed. */
const DECORATOR_SIGN = /^(?![ \t]*(?:\*(?!\/)|\/\/)).*(?<!['"\w])@/m;

/** Where ts-morph serves the standard library from memory. */
const LIB_FOLDER = '/node_modules/typescript/lib';
const libraries = new MorphProject({ useInMemoryFileSystem: true }).getModuleResolutionHost();

/** Whether the package that holds a file could declare models or pass on our decorators. */
export function usesOrm(fileName: string): boolean {
  const manifest = findUpwards('package.json', dirname(fileName));
  return manifest !== undefined && readTextFile(manifest).includes('iotdb-orm');
}

function isUnrelatedPackage({ resolvedModule }: ts.ResolvedModuleWithFailedLookupLocations): boolean {
  const fileName = resolvedModule?.resolvedFileName;
  return fileName !== undefined && fileName.includes('/node_modules/') && !usesOrm(fileName);
}

export function leftmostName(expression: ts.Expression): string | undefined {
  if (ts.isCallExpression(expression) || ts.isPropertyAccessExpression(expression)) {
    return leftmostName(expression.expression);
  }
  return ts.isIdentifier(expression) ? expression.text : undefined;
}

export function importOf(file: ts.SourceFile, name: string | undefined): ts.ImportDeclaration | undefined {
  return file.statements.filter(ts.isImportDeclaration).find(({ importClause }) => {
    const bindings = importClause?.namedBindings;
    const named = bindings && ts.isNamedImports(bindings) ? bindings.elements : [bindings];
    return [importClause, ...named].some((binding) => binding?.name && binding.name.text === name);
  });
}

/** The decorated classes and the calls of a file that are reached when it is loaded; those in functions are not. */
export function modelSites(node: ts.Node): (ts.ClassLikeDeclaration | ts.CallExpression)[] {
  if (ts.isFunctionLike(node) || ts.isClassElement(node) || ts.isDecorator(node)) return [];
  const found = ts.isCallExpression(node) || (ts.isClassLike(node) && ts.getDecorators(node)) ? [node] : [];
  ts.forEachChild(node, (child) => void found.push(...modelSites(child)));
  return found;
}

/** Whether other files may reach `defineDevice` through this code, without its name. */
function passesOnDefineDevice(node: ts.Node): boolean {
  if (ts.isFunctionLike(node) || ts.isExportSpecifier(node)) return node.getText().includes('defineDevice');
  return ts.forEachChild(node, passesOnDefineDevice) ?? false;
}

/** Makes programs of one project, which share their parsed files. */
export class ProgramLoader {
  private readonly disk: ts.ModuleResolutionHost;
  private readonly options: ts.CompilerOptions;
  private readonly resolutions: ts.ModuleResolutionCache;
  private readonly parsed = new Map<string, ts.SourceFile | undefined>();

  constructor(
    private readonly project: Project,
    onFile?: FileListener,
  ) {
    this.disk = fileSystem(onFile);
    // Without strictNullChecks, the checker would drop the `| null` that makes a field nullable.
    this.options = { ...project.options, strictNullChecks: true, noLib: false, libReplacement: false };
    this.resolutions = ts.createModuleResolutionCache(process.cwd(), (name) => name, this.options);
  }

  /** Those of the files that may declare models. */
  candidates(fileNames: readonly string[]): string[] {
    const naming = new Set(fileNames.filter((name) => this.disk.readFile(name)?.includes('defineDevice')));
    const isPassedOn = [...naming].some((name) => passesOnDefineDevice(this.sourceFile(name)!));
    return fileNames.filter((name) => naming.has(name) || this.mayHoldModels(name, isPassedOn));
  }

  /** Whether a file has a class decorator, or `withCalls` a call, that is not straight from an unrelated package. */
  private mayHoldModels(fileName: string, withCalls: boolean): boolean {
    const text = this.disk.readFile(fileName) ?? '';
    if (!withCalls && (!text.includes('class') || !DECORATOR_SIGN.test(text))) return false;
    const file = this.sourceFile(fileName)!;
    const isCandidate = modelSites(file)
      .flatMap((site) => {
        if (ts.isCallExpression(site)) return withCalls ? [site] : [];
        return ts.getDecorators(site)!.map(({ expression }) => expression);
      })
      .some((expression) => {
        const from = importOf(file, leftmostName(expression))?.moduleSpecifier;
        return !from || !ts.isStringLiteral(from) || !isUnrelatedPackage(this.resolve(from, file));
      });
    // Holding the trees of a large project costs more than parsing the few that are imported again.
    if (!isCandidate) this.parsed.delete(fileName);
    return isCandidate;
  }

  /** Some files and what they import of the project's own. It leaves out the packages, most of a compile. */
  narrow(rootNames: readonly string[]): ts.Program {
    const options = { ...this.options, lib: ['lib.es5.d.ts'], types: [] };
    return this.program([...rootNames, BUFFER_FILE], options, isUnrelatedPackage);
  }

  /** All that the compiler itself would load. */
  whole(): ts.Program {
    // Compilers before 6.0 load every @types package unless told otherwise.
    return this.program(this.project.fileNames, { types: ['*'], ...this.options }, () => false);
  }

  private textOf(fileName: string): string | undefined {
    if (STAND_INS.has(fileName)) return STAND_INS.get(fileName);
    const host = fileName.startsWith(`${LIB_FOLDER}/`) ? libraries : this.disk;
    return host.fileExists(fileName) ? host.readFile(fileName) : undefined;
  }

  private sourceFile(fileName: string): ts.SourceFile | undefined {
    if (this.parsed.has(fileName)) return this.parsed.get(fileName);
    const text = this.textOf(fileName);
    const packages = this.resolutions.getPackageJsonInfoCache();
    const how = {
      languageVersion: ts.ScriptTarget.Latest,
      impliedNodeFormat: ts.getImpliedNodeFormatForFile(fileName, packages, this.disk, this.options),
      jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo,
    };
    const file = text === undefined ? undefined : ts.createSourceFile(fileName, text, how, true);
    this.parsed.set(fileName, file);
    return file;
  }

  private resolve(
    name: ts.StringLiteralLike,
    from: ts.SourceFile,
  ): ts.ResolvedModuleWithFailedLookupLocations {
    if (name.text === 'iotdb-orm') {
      return { resolvedModule: { resolvedFileName: DECORATORS_FILE, extension: ts.Extension.Dts } };
    }
    const { options, disk, resolutions } = this;
    const mode = ts.getModeForUsageLocation(from, name, options);
    return ts.resolveModuleName(name.text, from.fileName, options, disk, resolutions, undefined, mode);
  }

  private program(
    rootNames: readonly string[],
    options: ts.CompilerOptions,
    skips: (resolution: ts.ResolvedModuleWithFailedLookupLocations) => boolean,
  ): ts.Program {
    return ts.createProgram(rootNames, options, {
      ...this.disk,
      getSourceFile: (fileName) => this.sourceFile(fileName),
      getDefaultLibFileName: () => `${LIB_FOLDER}/${ts.getDefaultLibFileName(options)}`,
      getCurrentDirectory: () => process.cwd(),
      getCanonicalFileName: (fileName) => fileName,
      useCaseSensitiveFileNames: () => true,
      getNewLine: () => '\n',
      writeFile() {},
      resolveModuleNameLiterals: (names, _path, _reference, _options, from) =>
        names
          .map((name) => this.resolve(name, from))
          .map((resolution) => (skips(resolution) ? { resolvedModule: undefined } : resolution)),
    });
  }
}
