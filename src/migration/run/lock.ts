// IoTDB has no lock, but only one client can create a series. Claims are numbered series, and the highest holds the
// lock. Its owner keeps changing `beat`. The next number may be claimed once `beat` says `released`, or has stood
// still for the owner's `lease`, as measured by the one who waits; so no two clocks need to agree.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { untilAborted } from '../../core/async/abort.js';
import { formatDuration } from '../../core/data/duration.js';
import { MigrationError } from '../../core/errors.js';
import { type Entry, EntryStore } from '../../dialect/migration/history-store.js';
import { explainingDenial } from '../../schema/denial.js';
import { isRetryable } from '../../schema/push.js';
import type { MigrationContext } from '../context.js';
import type { MigrateSettings } from '../options.js';
import { guardedContext } from './guarded-context.js';

const RELEASED = 'released';
const MAX_POLL_MILLIS = 250;
/** Claims in a row that may fail, as they do while another runner creates the database. */
const MAX_FAILURES = 20;

function claimName(number: number): string {
  return `claim_${number}`;
}

/** 0 when there is none. */
function highest(claims: ReadonlyMap<string, Entry>): number {
  return [...claims.keys()].reduce((most, name) => Math.max(most, Number(/\d+$/.exec(name)?.[0] ?? 0)), 0);
}

class Lock {
  private readonly owner = randomUUID();
  private number = 0;
  private beat = 0;
  private renewedAt = -Infinity;
  private renewal: Promise<void> | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly store: EntryStore,
    private readonly settings: MigrateSettings,
  ) {}

  async acquire(): Promise<void> {
    const { lockLease, lockTimeout, onProgress, signal } = this.settings;
    const deadline = performance.now() + lockTimeout;
    let seen = { number: -1, beat: undefined as string | undefined, since: 0 };
    let [failures, hasWaited] = [0, false];
    for (;;) {
      const claims = await this.store.read();
      const number = highest(claims);
      const { owner, beat, lease = lockLease } = claims.get(claimName(number)) ?? { beat: RELEASED };
      if (owner === this.owner) {
        this.number = number;
        this.timer = setInterval(() => this.renew().catch(() => {}), lockLease / 4).unref();
        // The last owner may have renewed just before this claim, and then works on until it renews again.
        const last = claims.get(claimName(number - 1));
        if (last?.beat !== seen.beat && last?.lease) await untilAborted(sleep(Number(last.lease)), signal);
        return;
      }

      const now = performance.now();
      if (number !== seen.number || beat !== seen.beat) seen = { number, beat, since: now };
      if (beat === RELEASED || now - seen.since > Number(lease)) {
        try {
          if (number === 0) await this.store.prepare();
          await this.store.create(claimName(number + 1), {
            owner: this.owner,
            lease: String(lockLease),
            beat: '0',
          });
          // A user who cannot see the claims would try for ever.
          if (highest(await this.store.read()) > number) continue;
          throw new MigrationError(
            'MIGRATION_LOCK',
            'This user cannot see the migration history. That takes the privilege READ_SCHEMA.',
          );
        } catch (error) {
          if (!isRetryable(error) || ++failures === MAX_FAILURES) throw error;
        }
      } else if (now > deadline) {
        throw new MigrationError(
          'MIGRATION_LOCK',
          `Another runner still holds the migration lock after ${formatDuration(Math.ceil(lockTimeout))}. Wait for it, or raise lockTimeout.`,
        );
      } else if (!hasWaited) {
        hasWaited = true;
        onProgress({ message: 'Waiting for another runner' });
      }
      await untilAborted(sleep(Math.min(MAX_POLL_MILLIS, Number(lease) / 4)), signal);
    }
  }

  /** Resolves only while no other runner can have taken over. */
  async confirm(): Promise<void> {
    if (performance.now() - this.renewedAt > this.settings.lockLease / 2) await this.renew();
  }

  /** Never rejects: a claim that could not be released expires. */
  async release(): Promise<void> {
    clearInterval(this.timer);
    if (this.number === 0) return;
    await this.renewal?.catch(() => {});
    await this.store.update(claimName(this.number), { beat: RELEASED }).catch(() => {});
  }

  private renew(): Promise<void> {
    return (this.renewal ??= this.sendBeat().finally(() => (this.renewal = undefined)));
  }

  private async sendBeat(): Promise<void> {
    const start = performance.now();
    await this.store.update(claimName(this.number), { beat: String(++this.beat) });
    if (highest(await this.store.read()) !== this.number) {
      this.renewedAt = -Infinity;
      throw new MigrationError(
        'MIGRATION_LOCK',
        'This runner was silent for longer than lockLease, so another has taken over. Run the migrations again to wait for it.',
      );
    }
    this.renewedAt = start;
  }
}

/** Runs `work` while no other runner does. Each call through its context first confirms that this still holds. */
export async function withLock<T>(
  context: MigrationContext,
  settings: MigrateSettings,
  work: (locked: MigrationContext) => Promise<T>,
): Promise<T> {
  const lock = new Lock(new EntryStore(context.executorFor, context.namespace, 'lock'), settings);
  try {
    await lock.acquire().catch(explainingDenial('Cannot take the migration lock'));
    return await work(guardedContext(context, () => lock.confirm()));
  } finally {
    await lock.release();
  }
}
