// Bundles the studio's page into dist/studio/page/. Its libraries are dev dependencies, so their licences go in with it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const LIBRARIES = ['preact', 'uplot'];

function notice(name) {
  const folder = dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
  return `/*! ${name}\n\n${readFileSync(join(folder, 'LICENSE'), 'utf8').trim()}\n*/`;
}

await build({
  absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
  entryPoints: ['main.tsx', 'index.html', 'icon.svg'].map((name) => `studio/page/${name}`),
  outdir: 'dist/studio/page',
  loader: { '.html': 'copy', '.svg': 'copy' },
  footer: { js: LIBRARIES.map(notice).join('\n'), css: notice('uplot') },
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
});
