import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

/** With forward slashes, as the compiler spells paths on every system. */
export const ROOT = fileURLToPath(new URL('../..', import.meta.url)).replaceAll('\\', '/');

const FOLDER = posix.join(ROOT, 'unwritten/');

/** The package's entry points, led to their sources. */
function entryPoints(): Record<string, string[]> {
  const { name, exports } = JSON.parse(readFileSync(posix.join(ROOT, 'package.json'), 'utf8'));
  const entries = Object.entries<{ default?: string }>(exports).filter(([, target]) => target.default);
  return Object.fromEntries(
    entries.map(([path, target]) => [
      name + path.slice(1),
      [posix.join(ROOT, target.default!.replace('dist/', '').replace(/js$/, 'ts'))],
    ]),
  );
}

/**
 * Type-checks files that exist only in memory, as a strict user's project would. Each is named `folder/name.ts`;
 * a relative import that finds nothing in its own folder is looked for in the others, in their order.
 */
export function typeErrors(files: Record<string, string>, isChecked: (file: string) => boolean = () => true) {
  const texts = new Map(Object.entries(files).map(([name, text]) => [FOLDER + name, text]));
  const options: ts.CompilerOptions = {
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es2024.d.ts', 'lib.esnext.disposable.d.ts', 'lib.esnext.decorators.d.ts'],
    module: ts.ModuleKind.NodeNext,
    types: ['node'],
    strict: true,
    experimentalDecorators: true,
    skipLibCheck: true,
    noEmit: true,
    paths: entryPoints(),
    rootDirs: [...new Set(Object.keys(files).map((name) => FOLDER + name.split('/')[0]))],
  };
  const disk = ts.createCompilerHost(options);
  const host = Object.assign(ts.createCompilerHost(options), {
    getCurrentDirectory: () => ROOT,
    directoryExists: (path: string) => `${path}/`.startsWith(FOLDER) || ts.sys.directoryExists(path),
    fileExists: (path: string) => texts.has(path) || disk.fileExists(path),
    readFile: (path: string) => texts.get(path) ?? disk.readFile(path),
  });
  const program = ts.createProgram([...texts.keys()], options, host);

  return Object.keys(files)
    .filter(isChecked)
    .flatMap((file) => {
      const source = program.getSourceFile(FOLDER + file)!;
      return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
        (found) => ({
          file,
          line: source.getLineAndCharacterOfPosition(found.start ?? 0).line + 1,
          message: ts.flattenDiagnosticMessageText(found.messageText, '\n'),
        }),
      );
    });
}
