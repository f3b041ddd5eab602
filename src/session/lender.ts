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

/** Hands out seats, each to one call at a time. */
export interface Lender {
  /** `keeps` says that the call will keep the seat for an open result or a borrower. */
  borrow(keeps: boolean, signal: AbortSignal | undefined): Seat | Promise<Seat>;
  giveBack(seat: Seat): void;
  /** Keeps a borrowed seat for an open result after its call has ended, until `unpark`. */
  park(seat: Seat): void;
  unpark(seat: Seat): void;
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

  borrow(_keeps: boolean, signal: AbortSignal | undefined): Seat | Promise<Seat> {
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

/** A pool of seats. The waiting is ours, since generic-pool cannot take a waiter out of its queue. */
export class PoolLender implements Lender {
  readonly #cluster: Cluster;
  #pool: Pool<Seat> | undefined;
  readonly #line = new WaitingLine<Waiter>();
  /** Those in the line who only need a seat for a moment. */
  readonly #riders = new WaitingLine<Waiter>();
  /** The seat given back last. Calls that follow each other pass it on without the pool's bookkeeping. */
  #spare: Seat | undefined;
  readonly #parked = new Set<Seat>();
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

  async borrow(keeps: boolean, signal: AbortSignal | undefined): Promise<Seat> {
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
      const turn = waitInLine(signal, (waiter) => this.#join(waiter, keeps));
      this.#offerRides();
      seat = await turn;
    }
    observer.acquired(started);
    seat.database = settings.database;
    return seat;
  }

  giveBack(seat: Seat): void {
    this.#busy.delete(seat);
    this.#passOn(seat);
  }

  park(seat: Seat): void {
    this.#parked.add(seat);
  }

  unpark(seat: Seat): void {
    if (this.#parked.delete(seat) && !this.#busy.has(seat)) this.#passOn(seat);
  }

  close(): void {
    this.#closed = true;
    this.#stopObserving();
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
    if (this.#spare) void this.#pool!.release(this.#spare);
    this.#spare = seat;
  }

  /** When open results hold every seat, their readers may be waiting for these very calls: let them share. */
  #offerRides(): void {
    if (this.#parked.size < this.#cluster.settings.maxSize) return;
    for (const seat of this.#parked) {
      if (this.#riders.size > 0 && !this.#busy.has(seat)) this.#hand(seat, this.#riders.first!);
    }
  }

  #hand(seat: Seat, waiter: Waiter): void {
    this.#busy.add(seat);
    waiter.resolve(seat);
  }

  #join(waiter: Waiter, keeps: boolean): () => void {
    const { observer, settings } = this.#cluster;
    const cure = (): string =>
      `all ${settings.maxSize} are in use, ${this.#parked.size} by open results. ` +
      'Read or close every result, or raise maxSize (pool.max in connect).';
    const warn = (): void =>
      observer.warn(this.stats(), `A call has waited 60 s for an IoTDB session: ${cure()}`);
    const giveUp = (): void => {
      observer.acquireTimedOut();
      waiter.reject(
        new TimeoutError(`No session became free within ${settings.acquireTimeout} ms: ${cure()}`),
      );
    };
    const warning = setTimeout(warn, LONG_WAIT_MS);
    const limit = settings.acquireTimeout > 0 ? setTimeout(giveUp, settings.acquireTimeout) : undefined;
    const leaveLine = this.#line.join(waiter);
    const leaveRiders = keeps ? undefined : this.#riders.join(waiter);
    return () => {
      clearTimeout(warning);
      clearTimeout(limit);
      leaveLine();
      leaveRiders?.();
    };
  }
}
