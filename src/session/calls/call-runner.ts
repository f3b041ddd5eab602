import { setTimeout as sleep } from 'node:timers/promises';
import { throwIfAborted } from '../../core/async/abort.js';
import { IoTDBError } from '../../core/errors.js';
import { PendingWork } from '../../core/async/pending-work.js';
import { Cluster } from '../cluster/cluster.js';
import type { PagedCursor } from '../cluster/cursor.js';
import { SingleConnectionProvider, type ConnectionProvider } from '../pool/connection-provider.js';
import { closedError } from '../cluster/node-connection.js';
import type { CallReport } from '../observe/observer.js';
import { PoolConnectionProvider } from '../pool/pool-provider.js';
import { retryDelay } from '../status/retry.js';
import { PooledSession } from '../pool/pooled-session.js';
import type { Settings } from '../config/settings.js';
import { settlesWithin } from '../../core/async/settles-within.js';
import type { OutcomeTracker } from '../status/outcome-tracker.js';

export interface Call extends CallReport {
  readonly signal?: AbortSignal;
  /** Whether doing it twice does no harm. Otherwise it is retried only while its outcome is `none`. */
  readonly repeatable: boolean;
  /** Present when the call changes something. */
  readonly tracker?: OutcomeTracker;
  /** Whether its result will hold the session. */
  readonly pins?: boolean;
  /** Whether the reader of an open result is waiting for it. */
  readonly nested?: boolean;
}

/** How long closing waits for the writes that are under way. */
const CLOSING_GRACE_MS = 5_000;

/** Runs calls: gets each a session, tries it again when that is safe and may help, and reports it. */
export class CallRunner<L extends ConnectionProvider = ConnectionProvider> {
  readonly cluster: Cluster;
  readonly provider: L;
  readonly work = new PendingWork();
  readonly cursors = new Set<PagedCursor>();
  /** Set for a session borrowed from a pool. Otherwise this runner owns the cluster and closes it. */
  readonly #releaseSession: (() => void) | undefined;
  readonly #borrowers = new Set<CallRunner>();
  readonly #closing = new AbortController();
  #running = 0;
  #writing = 0;
  #lastCallEnd = performance.now();
  #onIdle: (() => void) | undefined;
  #closed: Promise<void> | undefined;

  constructor(cluster: Cluster, provider: L, releaseSession?: () => void) {
    this.cluster = cluster;
    this.provider = provider;
    this.#releaseSession = releaseSession;
  }

  static forSession(settings: Settings): CallRunner {
    const cluster = new Cluster(settings);
    return new CallRunner(cluster, new SingleConnectionProvider(new PooledSession(cluster)));
  }

  static forPool(settings: Settings): CallRunner<PoolConnectionProvider> {
    const cluster = new Cluster(settings);
    return new CallRunner(cluster, new PoolConnectionProvider(cluster));
  }

  get isClosed(): boolean {
    return this.#closed !== undefined;
  }

  /** How long it has had no call running and no result being read. */
  get idleMillis(): number {
    if (this.#running > 0) return 0;
    return Math.min(
      performance.now() - this.#lastCallEnd,
      ...Array.from(this.cursors, (cursor) => cursor.idleMillis),
    );
  }

  run<T>(call: Call, attempt: (session: PooledSession) => Promise<T>): Promise<T> {
    return this.work.track(this.cluster.observer.watch(call, () => this.#run(call, attempt)));
  }

  /** A runner for one borrowed session. Closing it gives the session back. */
  async lend(signal: AbortSignal | undefined): Promise<CallRunner> {
    this.#checkAlive(signal);
    const session = await this.provider.acquire('session', signal);
    const borrower: CallRunner = new CallRunner(this.cluster, new SingleConnectionProvider(session), () => {
      this.#borrowers.delete(borrower);
      this.provider.unpin(session, borrower);
      this.provider.release(session);
    });
    this.provider.pin(session, borrower);
    this.#borrowers.add(borrower);
    if (this.#closed) await borrower.close();
    return borrower;
  }

  /** Rejects waiting calls and open results at once, lets writes finish for a while, then frees everything. */
  close(): Promise<void> {
    return (this.#closed ??= this.#close());
  }

  async #run<T>(call: Call, attempt: (session: PooledSession) => Promise<T>): Promise<T> {
    const { signal, tracker } = call;
    let session: PooledSession | undefined;
    this.#running++;
    if (tracker) this.#writing++;
    try {
      this.#checkAlive(signal);
      session = await this.provider.acquire(call.pins && !call.nested ? 'cursor' : 'call', signal);
      for (let tries = 1; ; tries++) {
        // A write that was given its session before closing began still gets one try.
        if (tries > 1 || !tracker) this.#checkAlive(signal);
        else throwIfAborted(signal);
        try {
          return await attempt(session);
        } catch (error) {
          const safe = call.repeatable || tracker?.outcome === 'none';
          const delay = safe ? retryDelay(error, tries, this.cluster.settings) : undefined;
          if (delay === undefined) throw error;
          call.attempts = tries + 1;
          if (delay > 0 && !this.#closed) await this.#pause(delay, signal);
        }
      }
    } catch (error) {
      if (tracker && error instanceof IoTDBError) error.outcome = tracker.outcome;
      throw error;
    } finally {
      if (session) this.provider.release(session);
      if (tracker) this.#writing--;
      if (this.#releaseSession) this.#lastCallEnd = performance.now();
      if (--this.#running === 0) this.#onIdle?.();
    }
  }

  /** Ends early if the call is aborted or the client closes. */
  async #pause(millis: number, signal: AbortSignal | undefined): Promise<void> {
    const either = AbortSignal.any([
      this.#closing.signal,
      ...(signal instanceof AbortSignal ? [signal] : []),
    ]);
    await sleep(millis, undefined, { signal: either }).catch(() => {});
  }

  #checkAlive(signal: AbortSignal | undefined): void {
    if (this.#closed) throw closedError();
    throwIfAborted(signal);
  }

  async #close(): Promise<void> {
    this.provider.close();
    this.#closing.abort();
    for (const cursor of this.cursors) cursor.fail(closedError());
    const idle = new Promise<void>((resolve) => (this.#running === 0 ? resolve() : (this.#onIdle = resolve)));
    if (this.#releaseSession) return idle.then(this.#releaseSession);
    const borrowers = [...this.#borrowers].map((borrower) => borrower.close());
    this.cluster.interrupt({ logins: this.#writing === 0 && borrowers.length === 0 });
    await settlesWithin(Promise.all([idle, ...borrowers]), CLOSING_GRACE_MS);
    // Lets the calls that were just rejected report their running queries, so that those are killed.
    await new Promise(setImmediate);
    await this.cluster.close();
  }
}
