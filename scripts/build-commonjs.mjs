// Jest has a module loader of its own, which cannot `require` an ES module, so it gets a CommonJS copy of the library.
// Node and bundlers never load that copy: the "module-sync" and "module" conditions of package.json lead their
// `require` to the ES modules too, so that a program has one set of classes.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { build } from 'esbuild';

const FOLDER = 'dist/cjs';

/** thrift requires uuid, which is only an ES module, so the parts that we use are bundled. Other imports stay. */
const bundleOnlyThrift = {
  name: 'bundle-only-thrift',
  setup(builder) {
    builder.onResolve({ filter: /./ }, ({ path, importer, kind }) => {
      const isOurs = importer.startsWith(join(builder.initialOptions.absWorkingDir, 'dist'));
      return kind !== 'entry-point' && isOurs && !path.startsWith('thrift/') ? { external: true } : undefined;
    });
  },
};

/** The licences and notices of the packages that some bundled files come from. */
function licencesOf(root, files) {
  const packages = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  return [...packages].map((folder) => {
    const names = readdirSync(join(root, folder)).filter((name) => /^(?:licen[cs]e|notice)/i.test(name));
    const texts = names.map((name) => readFileSync(join(root, folder, name), 'utf8'));
    return [`# ${posix.basename(folder)}`, ...texts].join('\n\n');
  });
}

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
  const licences = licencesOf(root, Object.keys(converted.metafile.inputs));
  writeFileSync(join(root, FOLDER, 'LICENSES.md'), licences.join('\n\n'));
  // One set of declarations serves both, since classes with private members are compatible only with themselves.
  for (const { types, default: module } of entries) {
    const specifier = posix.relative(posix.dirname(types.require), module);
    writeFileSync(join(root, types.require), `export * from '${specifier}';\n`);
  }
}
