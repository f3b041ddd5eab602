import { basename, dirname } from 'node:path';
import { watch } from 'chokidar';
import { isWithin } from './paths.js';
import { type FileListener, findConfig } from './project.js';

/** Editors save in several steps, and a change of branch touches many files. */
const SETTLE_MILLIS = 100;
const SOURCE_FILE = /\.[cm]?[jt]sx?$/;
const READABLE_FILE = /\.(?:[cm]?[jt]sx?|json)$/;

/**
 * Calls `read` now, and again whenever a file that it reported changes or a source file appears beside or
 * below the project's config. It goes on until the process ends.
 */
export async function watchSources(
  project: string | undefined,
  read: (onFile: FileListener) => void,
  onError: (error: unknown) => void,
): Promise<void> {
  const configPath = findConfig(project);
  const root = dirname(configPath);
  const reported = new Set([configPath]);
  const watcher = watch(root, {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    ignored: (path, stats) =>
      stats?.isFile()
        ? !READABLE_FILE.test(path)
        : Boolean(stats) && path !== root && /^(?:\.|node_modules$)/.test(basename(path)),
  });

  const onFile: FileListener = (path) => {
    if (reported.has(path) || /[\\/]node_modules[\\/]/.test(path)) return;
    reported.add(path);
    if (!isWithin(root, path)) watcher.add(path);
  };
  let timer: NodeJS.Timeout | undefined;
  watcher.on('error', onError).on('all', (_event, path) => {
    if (!reported.has(path) && (!SOURCE_FILE.test(path) || path.endsWith('.d.ts'))) return;
    clearTimeout(timer);
    timer = setTimeout(() => read(onFile), SETTLE_MILLIS);
  });
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  read(onFile);
}
