// tsc checks the source and writes its declarations. The code is bundled, because Node takes several times longer
// to load 250 small modules than a few large ones.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildCommonJs } from './build-commonjs.mjs';
import { bundleSketches, writeLicences } from './bundled-packages.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const { exports, bin } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const outputs = [...Object.values(exports).flatMap((entry) => entry.default ?? []), ...Object.values(bin)];

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], {
  cwd: root,
  stdio: 'inherit',
});
if (status !== 0) process.exit(1);

await import('./build-studio-page.mjs');

rmSync(new URL('../dist/chunks', import.meta.url), { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: root,
  metafile: true,
  entryPoints: [
    ...outputs.map((output) => output.replace(/^(\.\/)?dist\//, '').replace(/\.js$/, '.ts')),
    // Stays a module of its own, since it must run before the imports that follow it.
    'src/rpc/lend-require.ts',
  ],
  outbase: '.',
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  packages: 'external',
  plugins: [bundleSketches],
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  sourcemap: true,
  logLevel: 'warning',
});
writeLicences(root, [metafile, await buildCommonJs(root, exports, metafile)]);
