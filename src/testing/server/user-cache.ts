import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, stat, utimes } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { explainFileError } from '../local-server-error.js';

const HEARTBEAT_MS = 1_000;
const ABANDONED_MS = 10_000;

function cacheDirectory(): string {
  const { IOTDB_ORM_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (IOTDB_ORM_CACHE) return resolve(IOTDB_ORM_CACHE);
  if (process.platform === 'win32' && LOCALAPPDATA) return join(LOCALAPPDATA, 'iotdb-orm', 'Cache');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'iotdb-orm');
  return resolve(XDG_CACHE_HOME || join(homedir(), '.cache'), 'iotdb-orm');
}

/** Takes the lock and keeps it fresh; one left by a killed process goes stale. Returns its release. */
async function takeLock(lock: string, onWait: () => void): Promise<() => Promise<void>> {
  for (let attempt = 0; ; attempt++) {
    try {
      await mkdir(lock);
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    if (attempt === 0) onWait();
    const held = await stat(lock).catch(() => undefined);
    if (held && Math.abs(Date.now() - held.mtimeMs) > ABANDONED_MS)
      await rm(lock, { recursive: true, force: true });
    else await sleep(200);
  }
  const heartbeat = setInterval(() => utimes(lock, new Date(), new Date()).catch(() => {}), HEARTBEAT_MS);
  return () => {
    clearInterval(heartbeat);
    return rm(lock, { recursive: true, force: true });
  };
}

/**
 * The cache's directory of that name, which `fill` makes when it is missing. It appears by a rename, so it is whole
 * or absent. The lock only spares a second process the same work.
 */
export async function cachedDirectory(
  name: string,
  fill: (directory: string) => Promise<void>,
  onWait: () => void,
): Promise<string> {
  const cache = cacheDirectory();
  const directory = join(cache, name);
  if (existsSync(directory)) return directory;

  let release: (() => Promise<void>) | undefined;
  let draft: string | undefined;
  try {
    await mkdir(cache, { recursive: true });
    release = await takeLock(`${directory}.lock`, onWait);
    if (existsSync(directory)) return directory;
    draft = await mkdtemp(`${directory}.draft-`);
    await fill(draft);
    await rename(draft, directory);
  } catch (error) {
    if (!existsSync(directory))
      throw explainFileError(error, cache, 'Set IOTDB_ORM_CACHE to another directory.');
  } finally {
    if (draft) await rm(draft, { recursive: true, force: true });
    await release?.();
  }
  return directory;
}
