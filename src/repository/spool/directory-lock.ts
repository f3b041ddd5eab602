// Lock libraries judge by age alone, so after a kill -9 they keep the next writer out for seconds, and they let a
// second one in while the first is merely busy. Here the operating system is asked whether the owner lives.
import { createHash, randomBytes } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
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
/** A process in another container cannot be looked up, so the owner rewrites its file as a heartbeat. */
const SILENCE_MS = 10_000;

/** No less than a lock file takes. */
export const LOCK_BYTES = 64;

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

const bootId = (): string | undefined =>
  attempt(() => readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim());

/** Counts from the machine's start, alike in all its containers, and does not jump when the date is set. */
const monotonicMillis = (): number => Number(process.hrtime.bigint() / 1_000_000n);

function liveOwner(file: string, [, scope, pid, start]: RegExpExecArray): string | undefined {
  const [, boot, renewed] = /^(\S+) (\d+)$/.exec(attempt(() => readFileSync(file, 'latin1')) ?? '') ?? [];
  const isThisBoot = boot !== undefined && boot === bootId();
  const age = isThisBoot
    ? monotonicMillis() - Number(renewed)
    : Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity);
  if (scope !== processScope()) {
    // A time far ahead is no sign of life: the clock has been set back since.
    return Math.abs(age) < SILENCE_MS
      ? 'a process in another container or machine; if that has ended, try again in 10 s'
      : undefined;
  }
  // A machine that boots the same way each time can give a new process the same id and start time.
  const fromOtherBoot = boot === undefined ? age > uptime() * 1000 || age < -SILENCE_MS : !isThisBoot;
  return !fromOtherBoot && isRunning(Number(pid), start!) ? `process ${pid}` : undefined;
}

/** One writer's claim on a directory. */
export class DirectoryLock {
  private readonly name = `${processScope()}-${process.pid}-${startOf(process.pid)}-${randomBytes(4).toString('hex')}.lock`;
  private readonly file: string;
  private readonly boot = bootId();

  constructor(private readonly directory: string) {
    this.file = join(directory, this.name);
  }

  /**
   * Makes the directory and claims it, unless the claim still stands. Each claimant makes its own file and then looks
   * for others, so two at once may both be refused but never both let in.
   */
  acquire(): void {
    const { directory, file } = this;
    if (existsSync(file)) return;
    mkdirSync(directory, { recursive: true });
    writeFileSync(file, '', { flag: 'wx' });
    this.renew();
    for (const name of readdirSync(directory)) {
      const parts = name === this.name ? null : LOCK_NAME.exec(name);
      if (!parts) continue;
      const owner = liveOwner(join(directory, name), parts);
      rmSync(owner ? file : join(directory, name), { force: true });
      if (owner) {
        throw new SpoolError(
          'SPOOL_LOCKED',
          `Each writer needs a spool directory of its own, and ${directory} is in use by ${owner}.`,
        );
      }
    }
  }

  /** The heartbeat. On a full disk the file may stay empty, and its modification time counts instead. */
  renew(): void {
    const { boot, file } = this;
    if (boot) attempt(() => writeFileSync(file, `${boot} ${monotonicMillis()}`, { flag: 'r+' }));
    attempt(() => utimesSync(file, new Date(), new Date()));
  }

  release(): void {
    attempt(() => rmSync(this.file));
  }
}
