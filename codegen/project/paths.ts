import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

/** The nearest file of that name in `folder` or above it. */
export function findUpwards(name: string, folder: string): string | undefined {
  const here = resolve(folder);
  if (existsSync(join(here, name))) return join(here, name);
  return dirname(here) === here ? undefined : findUpwards(name, dirname(here));
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  const relativePath = relative(folder, path);
  return relativePath.split(sep)[0] !== '..' && !isAbsolute(relativePath);
}

/** A path as messages show it: from the working directory. */
export function shownPath(path: string): string {
  return relative(process.cwd(), path) || '.';
}
