import type { Pool } from 'generic-pool';
import { TimeoutError } from '../../core/errors.js';
import type { Cluster } from '../cluster/cluster.js';
import {
  type Holder,
  type ConnectionProvider,
  type Purpose,
  type Waiter,
  waitForSession,
} from './connection-provider.js';
import { closedError } from '../cluster/node-connection.js';
import { LinkedQueue } from '../../core/async/linked-queue.js';
import type { PoolStats } from '../config/pool-stats.js';
import { PooledSession } from './pooled-session.js';

const LONG_WAIT_MS = 60_000;
/** When every holder has been idle this long, they may all be awaiting a query that is queued behind them. */
const STALL_MS = 500;

/**
 * generic-pool makes the sessions, keeps the idle ones, enforces the limit and blocks at it. It cannot withdraw a
 * request, which an abort, a timeout and a shared session all need. So its requests belong to no caller: each session
 * that it grants goes to the first call still waiting.
 */
export class PoolConnectionProvider implements ConnectionProvider {
  readonly #cluster: Cluster;
  #pool: Pool<PooledSession> | undefined;
  #loading: Promise<Pool<PooledSession>> | undefined;
  /** Requests to generic-pool that it has not granted yet. */
  #requests = 0;
  readonly #queue = new LinkedQueue<Waiter>();
  /** The waiters that can share a pinned session, by purpose. */
  readonly #sharers = {
    call: new LinkedQueue<Waiter>(),
    cursor: new LinkedQueue<Waiter>(),
    session: undefined,
  };
  /** Sessions that run a call or are pinned. */
  readonly #inUse = new Set<PooledSession>();
  readonly #busy = new Set<PooledSession>();
  readonly #pinned = new Map<PooledSession, Set<Holder>>();
  /** Pinned sessions on which a further result is being opened. */
  readonly #opening = new Set<PooledSession>();
  /** How many results may be open on sessions that are pinned already. Each stall raises it. */
  #extraCursors = 0;
  #stallCheck: NodeJS.Timeout | undefined;
  readonly #stopObserving: () => void;
  #closed = false;

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
    this.#stopObserving = cluster.observer.observePool(() => this.stats());
  }

  stats(): PoolStats {
    const { maxSize } = this.#cluster.settings;
    const demand = this.#inUse.size + this.#queue.size;
    const borrowed = Math.min(demand, maxSize);
    const size = this.#closed ? borrowed : Math.max(this.#pool?.size ?? 0, borrowed);
    return { maxSize, size, borrowed, idle: size - borrowed, waiting: demand - borrowed };
  }

  async acquire(purpose: Purpose, signal: AbortSignal | undefined): Promise<PooledSession> {
    const started = performance.now();
    const granted = waitForSession(signal, (waiter) => this.#enqueue(waiter, purpose));
    if (this.#requests < this.#queue.size)
      this.#request().catch((error: Error) => this.#queue.first?.reject(error));
    this.#share();
    const session = await granted;
    this.#cluster.observer.acquired(started);
    session.database = this.#cluster.settings.database;
    return session;
  }

  release(session: PooledSession): void {
    this.#busy.delete(session);
    this.#opening.delete(session);
    if (this.#pinned.has(session)) return this.#share();
    if (this.#queue.size === 0) this.#extraCursors = 0;
    this.#inUse.delete(session);
    void this.#pool!.release(session);
  }

  pin(session: PooledSession, holder: Holder): void {
    this.#pinned.set(session, (this.#pinned.get(session) ?? new Set<Holder>()).add(holder));
    this.#share();
  }

  unpin(session: PooledSession, holder: Holder): void {
    const holders = this.#pinned.get(session);
    if (!holders?.delete(holder)) return;
    if (holders.size === 0) this.#pinned.delete(session);
    if (!this.#busy.has(session)) this.release(session);
  }

  close(): void {
    this.#closed = true;
    this.#stopObserving();
    clearTimeout(this.#stallCheck);
    while (this.stats().waiting > 0) this.#queue.last!.reject(closedError());
  }

  async #request(): Promise<void> {
    this.#requests++;
    let session: PooledSession;
    try {
      this.#pool ??= await (this.#loading ??= this.#createPool());
      session = await this.#pool.acquire();
    } finally {
      this.#requests--;
    }
    if (this.#queue.first) this.#grant(session, this.#queue.first);
    else void this.#pool.release(session);
  }

  /** The library is loaded on first use, to keep importing quick. */
  async #createPool(): Promise<Pool<PooledSession>> {
    const { createPool } = await import('../../rpc/libraries.js');
    // A session connects when it is used, so creating one cannot fail. Last in, first out keeps few sockets open.
    return createPool(
      { create: async () => new PooledSession(this.#cluster), destroy: async () => {} },
      { max: this.#cluster.settings.maxSize, fifo: false },
    );
  }

  #grant(session: PooledSession, waiter: Waiter): void {
    this.#inUse.add(session);
    this.#busy.add(session);
    waiter.resolve(session);
  }

  /**
   * Prevents deadlock: if every session is pinned, the holders may be awaiting the queued calls. Short calls share
   * those sessions at once. Queries do so only after a stall, so that the pool still limits how many run.
   */
  #share(): void {
    const { maxSize, acquireTimeout } = this.#cluster.settings;
    if (this.#pinned.size < maxSize || this.#queue.size === 0) return;
    const { call, cursor } = this.#sharers;
    let extra = this.#opening.size - maxSize;
    for (const holders of this.#pinned.values()) extra += holders.size;
    for (const session of this.#pinned.keys()) {
      if (this.#busy.has(session)) continue;
      if (call.first) this.#grant(session, call.first);
      else if (cursor.first && extra++ < this.#extraCursors) {
        this.#opening.add(session);
        this.#grant(session, cursor.first);
      }
    }
    // With `acquireTimeout` the user has chosen an error over a longer wait.
    if (cursor.size === 0 || acquireTimeout > 0) return;
    this.#stallCheck ??= setTimeout(() => {
      this.#stallCheck = undefined;
      const canShare = this.#busy.size < maxSize && cursor.size > 0;
      if (canShare && this.#isStalled(STALL_MS)) this.#extraCursors = this.#extraCursors * 2 + 1;
      this.#share();
    }, STALL_MS / 5);
  }

  #isStalled(millis: number): boolean {
    if (this.#pinned.size < this.#cluster.settings.maxSize || this.#opening.size > 0) return false;
    return [...this.#pinned.values()].every((holders) => [...holders].every((it) => it.idleMillis >= millis));
  }

  #enqueue(waiter: Waiter, purpose: Purpose): () => void {
    const removals = [this.#queue.add(waiter), this.#sharers[purpose]?.add(waiter)];
    if (this.stats().waiting > 0) removals.push(this.#limitWait(waiter));
    return () => removals.forEach((remove) => remove?.());
  }

  /** Warns of a long wait, and ends one that passes `acquireTimeout` or that nothing is going to end. */
  #limitWait(waiter: Waiter): () => void {
    const { observer, settings } = this.#cluster;
    const { acquireTimeout, maxSize } = settings;
    const hint = (): string =>
      `all ${maxSize} are in use, ${this.#pinned.size} by open results or borrowed sessions. ` +
      'Read or close every result, or raise maxSize (pool.max in connect).';
    const giveUp = (millis: number): void => {
      observer.acquireTimedOut();
      waiter.reject(new TimeoutError(`No session became free within ${millis} ms: ${hint()}`));
    };
    let minutes = 0;
    const review = (): void => {
      if (++minutes === 1)
        observer.warn(this.stats(), `A call has waited 60 s for an IoTDB session: ${hint()}`);
      if (acquireTimeout === 0 && this.#isStalled(LONG_WAIT_MS - STALL_MS)) giveUp(minutes * LONG_WAIT_MS);
      else nextReview = setTimeout(review, LONG_WAIT_MS);
    };
    let nextReview = setTimeout(review, LONG_WAIT_MS);
    const limit = acquireTimeout > 0 ? setTimeout(giveUp, acquireTimeout, acquireTimeout) : undefined;
    return () => {
      clearTimeout(nextReview);
      clearTimeout(limit);
    };
  }
}
