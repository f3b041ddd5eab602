// Jest has a module loader of its own, which cannot `require` an ES module, so it gets a CommonJS copy of the library.
// Node and bundlers never load that copy: the "module-sync" and "module" conditions of package.json lead their
// `require` to the ES modules too, so that a program has one set of classes.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { build } from 'esbuild';
import { bundleOnlyThrift } from './bundled-packages.mjs';

const FOLDER = 'dist/cjs';

/** Converts the built entry points and all that they import. `metafile` is esbuild's account of that build. */
export async function buildCommonJs(root, exports, metafile) {
  const entries = Object.values(exports).filter((entry) => entry.require);
  const modules = new Set(entries.map((entry) => posix.normalize(entry.default)));
  for (const module of modules) {
    for (const { path, external } of metafile.outputs[module].imports) if (!external) modules.add(path);
  }

  rmSync(join(root, FOLDER), { recursive: true, force: true });
  mkdirSync(join(root, FOLDER));
  writeFileSync(join(root, FOLDER, 'package.json'), '{ "type": "commonjs" }\n');
  const converted = await build({
    bundle: true,
    plugins: [bundleOnlyThrift],
    metafile: true,
    absWorkingDir: root,
    entryPoints: [...modules],
    outbase: 'dist',
    outdir: FOLDER,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    // Jest has no `import()` either, unless Node is started with a flag.
    supported: { 'dynamic-import': false },
    logOverride: { 'empty-import-meta': 'error' },
    logLevel: 'warning',
  });
  // One set of declarations serves both, since classes with private members are compatible only with themselves.
  for (const { types, default: module } of entries) {
    const specifier = posix.relative(posix.dirname(types.require), module);
    writeFileSync(join(root, types.require), `export * from '${specifier}';\n`);
  }
  return converted.metafile;
}
