// Lets `npm start`, `npm test` and `npm run bench` each work alone in a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const options = { cwd: new URL('..', import.meta.url), stdio: 'inherit' };

if (!existsSync(new URL('../node_modules/.package-lock.json', import.meta.url))) {
  execSync('npm ci --include=dev', options);
}
execSync('npm run --silent build', options);
