// Dependencies stay out of dist/, except for these two, which some tools could not load as they are published.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, posix } from 'node:path';

/** sketches-js requires protobufjs without depending on it, which fails a bundler. We use none of that code. */
export const bundleSketches = {
  name: 'bundle-sketches',
  setup(builder) {
    const namespace = 'sketches';
    const main = createRequire(import.meta.url).resolve('@datadog/sketches-js');
    builder.onResolve({ filter: /^@datadog\/sketches-js$/ }, () => ({ path: 'sketches', namespace }));
    builder.onLoad({ filter: /./, namespace }, () => ({
      contents: `export { DDSketch } from ${JSON.stringify(main)};`,
      resolveDir: builder.initialOptions.absWorkingDir,
    }));
    builder.onLoad({ filter: /sketches-js.*proto.compiled\.js$/ }, () => ({ contents: '' }));
  },
};

/** For the CommonJS copy: thrift requires uuid, which is only an ES module. Other imports stay as they are. */
export const bundleOnlyThrift = {
  name: 'bundle-only-thrift',
  setup(builder) {
    builder.onResolve({ filter: /./ }, ({ path, importer }) => {
      const isOurs = importer.startsWith(join(builder.initialOptions.absWorkingDir, 'dist'));
      return isOurs && !path.startsWith('thrift/') ? { external: true } : undefined;
    });
  },
};

/** Collects the licences and notices of the packages that the builds took files from. */
export function writeLicences(root, metafiles) {
  const files = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const packages = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const sections = [...packages].flatMap((folder) => {
    const names = readdirSync(join(root, folder)).filter((name) => /^(?:licen[cs]e|notice)/i.test(name));
    const texts = names.map((name) => readFileSync(join(root, folder, name), 'utf8'));
    return [`# ${posix.basename(folder)}`, ...texts];
  });
  writeFileSync(join(root, 'dist', 'LICENSES.md'), sections.join('\n\n'));
}
