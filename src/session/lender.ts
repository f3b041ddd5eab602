import type { Pool } from 'generic-pool';
import { abortError } from '../core/abort.js';
import { TimeoutError } from '../core/errors.js';
import type { Cluster } from './cluster.js';
import { closedError } from './link.js';
import { Seat } from './seat.js';
import { WaitingLine } from './waiting-line.js';

/** How a pool's sessions are used at this moment. */
export interface PoolStats {
  /** The most sessions that the pool will open. */
  readonly maxSize: number;
  /** Sessions in the pool. Each connects when it is first used. */
  readonly size: number;
  /** Sessions that run a call or hold an open result. */
  readonly borrowed: number;
  /** Sessions that are free. */
  readonly idle: number;
  /** Calls that wait for a session. */
  readonly waiting: number;
}

/** What a seat is wanted for: one short call, a result that stays open, or a session of the caller's own. */
export type Purpose = 'call' | 'cursor' | 'session';

/** An open result or a borrowed session, which keeps its seat for as long as the user's code likes. */
export interface Holder {
  readonly idleMillis: number;
}

/** Hands out seats, each to one call at a time. */
export interface Lender {
  borrow(purpose: Purpose, signal: AbortSignal | undefined): Seat | Promise<Seat>;
  giveBack(seat: Seat): void;
  /** Keeps a borrowed seat for its holder until `unpark`. Once given back, it can still be shared. */
  park(seat: Seat, holder: Holder): void;
  unpark(seat: Seat, holder: Holder): void;
  /** Rejects those who wait. */
  close(): void;
}

interface Waiter {
  readonly resolve: (seat: Seat) => void;
  readonly reject: (error: Error) => void;
}

/** Waits until someone settles the waiter that `join` is given. `join` returns how to leave the line. */
function waitInLine(signal: AbortSignal | undefined, join: (waiter: Waiter) => () => void): Promise<Seat> {
  return new Promise((resolve, reject) => {
    const abort = (): void => waiter.reject(abortError(signal!));
    const leaving =
      <T>(settle: (value: T) => void) =>
      (value: T): void => {
        signal?.removeEventListener('abort', abort);
        leave();
        settle(value);
      };
    const waiter = { resolve: leaving<Seat>(resolve), reject: leaving<Error>(reject) };
    const leave = join(waiter);
    signal?.addEventListener('abort', abort);
  });
}

/** One seat, whose calls run in the order they were made, retries included. Open results do not block it. */
export class SoleLender implements Lender {
  readonly #seat: Seat;
  readonly #line = new WaitingLine<Waiter>();
  #busy = false;

  constructor(seat: Seat) {
    this.#seat = seat;
  }

  borrow(_purpose: Purpose, signal: AbortSignal | undefined): Seat | Promise<Seat> {
    if (this.#busy) return waitInLine(signal, (waiter) => this.#line.join(waiter));
    this.#busy = true;
    return this.#seat;
  }

  giveBack(): void {
    this.#busy = this.#line.size > 0;
    this.#line.first?.resolve(this.#seat);
  }

  park(): void {}

  unpark(): void {}

  close(): void {
    while (this.#line.size > 0) this.#line.first!.reject(closedError());
  }
}

const LONG_WAIT_MS = 60_000;
/** When every holder has been idle this long, they may all be waiting for a query that is queued behind them. */
const STALL_MS = 500;

/** A pool of seats. The waiting is ours, since generic-pool cannot take a waiter out of its queue. */
export class PoolLender implements Lender {
  readonly #cluster: Cluster;
  #pool: Pool<Seat> | undefined;
  readonly #line = new WaitingLine<Waiter>();
  /** Those in the line who only need a seat for a moment. */
  readonly #riders = new WaitingLine<Waiter>();
  /** Those in the line who will open a result. */
  readonly #readers = new WaitingLine<Waiter>();
  /** The seat given back last. Calls that follow each other pass it on without the pool's bookkeeping. */
  #spare: Seat | undefined;
  readonly #parked = new Map<Seat, Set<Holder>>();
  /** Seats on which a result is being opened beside another. */
  readonly #opening = new Set<Seat>();
  /** How many results may be open on seats that hold one already. Each stall raises it. */
  #extraCursors = 0;
  #stallCheck: NodeJS.Timeout | undefined;
  /** Seats that run a call. */
  readonly #busy = new Set<Seat>();
  readonly #stopObserving: () => void;
  #lent = 0;
  #closed = false;

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
    this.#stopObserving = cluster.observer.observePool(() => this.stats());
  }

  stats(): PoolStats {
    const size = this.#closed ? this.#lent : Math.max(this.#pool?.size ?? 0, this.#lent);
    const borrowed = this.#lent;
    return {
      maxSize: this.#cluster.settings.maxSize,
      size,
      borrowed,
      idle: size - borrowed,
      waiting: this.#line.size,
    };
  }

  async borrow(purpose: Purpose, signal: AbortSignal | undefined): Promise<Seat> {
    const { observer, settings } = this.#cluster;
    const started = performance.now();
    let seat: Seat;
    if (this.#lent < settings.maxSize) {
      this.#lent++;
      const spare = this.#spare;
      this.#spare = undefined;
      seat = spare ?? (await (this.#pool ?? (await this.#createPool())).acquire());
      this.#busy.add(seat);
    } else {
      const turn = waitInLine(signal, (waiter) => this.#join(waiter, purpose));
      this.#offerRides();
      seat = await turn;
    }
    observer.acquired(started);
    seat.database = settings.database;
    return seat;
  }

  giveBack(seat: Seat): void {
    this.#busy.delete(seat);
    this.#opening.delete(seat);
    this.#passOn(seat);
  }

  park(seat: Seat, holder: Holder): void {
    this.#parked.set(seat, (this.#parked.get(seat) ?? new Set<Holder>()).add(holder));
    this.#offerRides();
  }

  unpark(seat: Seat, holder: Holder): void {
    const holders = this.#parked.get(seat);
    if (!holders?.delete(holder)) return;
    if (holders.size === 0) this.#parked.delete(seat);
    if (!this.#busy.has(seat)) this.#passOn(seat);
  }

  close(): void {
    this.#closed = true;
    this.#stopObserving();
    clearTimeout(this.#stallCheck);
    while (this.#line.size > 0) this.#line.first!.reject(closedError());
  }

  /** Loaded on first use, to keep importing quick. */
  async #createPool(): Promise<Pool<Seat>> {
    const { createPool } = await import('../rpc/libraries.js');
    // A seat connects when it is used, so making one cannot fail. Last in, first out keeps few sockets busy.
    return (this.#pool ??= createPool(
      { create: async () => new Seat(this.#cluster), destroy: async () => {} },
      { max: this.#cluster.settings.maxSize, fifo: false },
    ));
  }

  #passOn(seat: Seat): void {
    if (this.#parked.has(seat)) return this.#offerRides();
    const waiter = this.#line.first;
    if (waiter) return this.#hand(seat, waiter);
    this.#lent--;
    this.#extraCursors = 0;
    if (this.#spare) void this.#pool!.release(this.#spare);
    this.#spare = seat;
  }

  #isStalled(millis: number): boolean {
    if (this.#parked.size < this.#cluster.settings.maxSize || this.#opening.size > 0) return false;
    return [...this.#parked.values()].every((holders) => [...holders].every((it) => it.idleMillis >= millis));
  }

  /**
   * Prevents deadlock: if every seat is held, the holders may be awaiting the calls in the line. Short calls share
   * those seats at once. Queries do so only after a stall, so that the pool still limits how many run.
   */
  #offerRides(): void {
    const { maxSize, acquireTimeout } = this.#cluster.settings;
    if (this.#parked.size < maxSize || this.#line.size === 0) return;
    let shared = this.#opening.size - maxSize;
    for (const holders of this.#parked.values()) shared += holders.size;
    for (const seat of this.#parked.keys()) {
      if (this.#busy.has(seat)) continue;
      if (this.#riders.first) this.#hand(seat, this.#riders.first);
      else if (this.#readers.first && shared++ < this.#extraCursors) {
        this.#opening.add(seat);
        this.#hand(seat, this.#readers.first);
      }
    }
    // With `acquireTimeout` the user has chosen an error over a longer wait.
    if (this.#readers.size > 0 && acquireTimeout === 0)
      this.#stallCheck ??= setTimeout(() => this.#checkForStall(), STALL_MS / 5);
  }

  #checkForStall(): void {
    this.#stallCheck = undefined;
    const canShare = [...this.#parked.keys()].some((seat) => !this.#busy.has(seat));
    if (canShare && this.#readers.size > 0 && this.#isStalled(STALL_MS))
      this.#extraCursors = this.#extraCursors * 2 + 1;
    this.#offerRides();
  }

  #hand(seat: Seat, waiter: Waiter): void {
    this.#busy.add(seat);
    waiter.resolve(seat);
  }

  #join(waiter: Waiter, purpose: Purpose): () => void {
    const { observer, settings } = this.#cluster;
    const cure = (): string =>
      `all ${settings.maxSize} are in use, ${this.#parked.size} by open results or borrowed sessions. ` +
      'Read or close every result, or raise maxSize (pool.max in connect).';
    const giveUp = (millis: number): void => {
      observer.acquireTimedOut();
      waiter.reject(new TimeoutError(`No session became free within ${millis} ms: ${cure()}`));
    };
    const { acquireTimeout } = settings;
    let minutes = 0;
    const review = (): void => {
      if (++minutes === 1)
        observer.warn(this.stats(), `A call has waited 60 s for an IoTDB session: ${cure()}`);
      if (acquireTimeout === 0 && this.#isStalled(LONG_WAIT_MS - STALL_MS)) giveUp(minutes * LONG_WAIT_MS);
      else warning = setTimeout(review, LONG_WAIT_MS);
    };
    let warning = setTimeout(review, LONG_WAIT_MS);
    const limit = acquireTimeout > 0 ? setTimeout(giveUp, acquireTimeout, acquireTimeout) : undefined;
    const leaveLine = this.#line.join(waiter);
    const leaveRiders = { call: this.#riders, cursor: this.#readers, session: undefined }[purpose]?.join(
      waiter,
    );
    return () => {
      clearTimeout(warning);
      clearTimeout(limit);
      leaveLine();
      leaveRiders?.();
    };
  }
}
