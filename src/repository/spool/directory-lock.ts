// Lock libraries judge by age alone, so after a kill -9 they keep the next writer out for seconds, and they let a
// second one in while the first is merely busy. Here the operating system is asked whether the owner lives.
import { createHash, randomBytes } from 'node:crypto';
import {
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname, uptime } from 'node:os';
import { join } from 'node:path';
import { SpoolError } from '../../core/errors.js';

const LOCK_NAME = /^(\w+)-(\d+)-(\d+)-\w+\.lock$/;
/** An owner in another container cannot be asked after, so it shows that it lives by touching its file. */
const HEARTBEAT_MS = 2_000;
const SILENCE_MS = 10_000;

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Names the set of processes within which an id means one process. */
function processScope(): string {
  const namespace = attempt(() => readlinkSync('/proc/self/ns/pid'));
  return createHash('sha256').update(`${hostname()} ${namespace}`).digest('hex').slice(0, 12);
}

/** When a process started, which tells it from a later one of the same id; '0' where the system does not say. */
function startOf(pid: number): string {
  const stat = attempt(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const [state, ...rest] = stat?.slice(stat.lastIndexOf(')') + 2).split(' ') ?? [];
  return state === 'Z' ? 'ended' : (rest[18] ?? '0');
}

function isRunning(pid: number, start: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
  return startOf(pid) === start;
}

function liveOwner(file: string, [, scope, pid, start]: RegExpExecArray): string | undefined {
  const age = Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  if (scope !== processScope()) {
    return age < SILENCE_MS
      ? 'a process in another container or machine; if that has ended, try again in 10 s'
      : undefined;
  }
  const fromEarlierBoot = start === '0' && age > uptime() * 1000;
  return !fromEarlierBoot && isRunning(Number(pid), start!) ? `process ${pid}` : undefined;
}

/**
 * Claims a directory for one writer, and gives the function that frees it. Each claimant makes its own file and
 * then looks for others, so two at once may both be refused but never both let in.
 */
export function lockDirectory(directory: string): () => void {
  const ownName = `${processScope()}-${process.pid}-${startOf(process.pid)}-${randomBytes(4).toString('hex')}.lock`;
  const own = join(directory, ownName);
  writeFileSync(own, '', { flag: 'wx' });
  for (const name of readdirSync(directory)) {
    const parts = name === ownName ? null : LOCK_NAME.exec(name);
    if (!parts) continue;
    const owner = liveOwner(join(directory, name), parts);
    rmSync(owner ? own : join(directory, name), { force: true });
    if (owner) {
      throw new SpoolError(
        'SPOOL_LOCKED',
        `Each writer needs a spool directory of its own, and ${directory} is in use by ${owner}.`,
      );
    }
  }
  const heartbeat = setInterval(
    () => attempt(() => utimesSync(own, new Date(), new Date())),
    HEARTBEAT_MS,
  ).unref();
  return () => {
    clearInterval(heartbeat);
    rmSync(own, { force: true });
  };
}
