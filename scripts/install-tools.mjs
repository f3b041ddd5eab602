import { execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const folder = new URL('tools/', import.meta.url);
const stamp = new URL('node_modules/.installed-lock', folder);

/** Installs the packages of scripts/tools if their lock file is new, and gives a `require` that finds them. */
export function installTools() {
  const lock = readFileSync(new URL('package-lock.json', folder), 'utf8');
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lock) {
    execSync('npm ci --include=dev --no-audit --no-fund', { cwd: folder, stdio: 'inherit' });
    writeFileSync(stamp, lock);
  }
  return createRequire(folder);
}
