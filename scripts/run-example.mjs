// Builds the examples with tsc, which alone emits the type metadata that NestJS needs, and runs one.
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const names = JSON.parse(readFileSync(new URL('examples/tsconfig.json', root), 'utf8')).include;
const name = process.argv[2];
if (!names.includes(name)) {
  console.error(`Name an example: npm run example ${names.join(' | ')}`);
  process.exit(2);
}
await import('./set-up.mjs');
execSync('tsc -p examples', { cwd: root, stdio: 'inherit' });
await import(new URL(`examples/dist/${name}/main.js`, root).href);
