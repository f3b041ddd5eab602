import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const folder = new URL('tools/', import.meta.url);

function readJson(path) {
  const file = new URL(path, folder);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}

/** Installs the packages of scripts/tools unless all are there as locked, and gives a `require` that finds them. */
export function installTools() {
  const isInstalled = Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) =>
      !path || optional || readJson(`${path}/package.json`)?.version === version,
  );
  if (!isInstalled) execSync('npm ci --include=dev --no-audit --no-fund', { cwd: folder, stdio: 'inherit' });
  return createRequire(folder);
}
