import { setTimeout as sleep } from 'node:timers/promises';
import { throwIfAborted } from '../core/abort.js';
import { IoTDBError } from '../core/errors.js';
import { PendingWork } from '../core/pending-work.js';
import { Cluster } from './cluster.js';
import type { PagedCursor } from './cursor.js';
import { SoleLender, type Lender } from './lender.js';
import { closedError } from './link.js';
import type { CallReport } from './observer.js';
import { PoolLender } from './pool-lender.js';
import { retryDelay } from './retry.js';
import { Seat } from './seat.js';
import type { Settings } from './settings.js';
import { settlesWithin } from './waiting.js';
import type { WriteLedger } from './write-ledger.js';

export interface Call extends CallReport {
  readonly signal?: AbortSignal;
  /** Whether doing it twice does no harm. Otherwise it is redone only while the ledger shows nothing. */
  readonly repeatable: boolean;
  /** Present when the call changes something. */
  readonly ledger?: WriteLedger;
  /** Whether its result will hold the session. */
  readonly keeps?: boolean;
}

/** How long closing waits for the writes that are under way. */
const CLOSING_GRACE_MS = 5_000;

/** Runs calls: gets each a seat, tries it again when that is safe and may help, and reports it. */
export class Driver<L extends Lender = Lender> {
  readonly cluster: Cluster;
  readonly lender: L;
  readonly work = new PendingWork();
  readonly cursors = new Set<PagedCursor>();
  /** Hands a borrowed seat back. Without it, the cluster is this driver's own to close. */
  readonly #giveUpSeat: (() => void) | undefined;
  readonly #borrowers = new Set<Driver>();
  readonly #closing = new AbortController();
  #running = 0;
  #writing = 0;
  #lastCallEnd = performance.now();
  #onIdle: (() => void) | undefined;
  #closed: Promise<void> | undefined;

  constructor(cluster: Cluster, lender: L, giveUpSeat?: () => void) {
    this.cluster = cluster;
    this.lender = lender;
    this.#giveUpSeat = giveUpSeat;
  }

  static forSession(settings: Settings): Driver {
    const cluster = new Cluster(settings);
    return new Driver(cluster, new SoleLender(new Seat(cluster)));
  }

  static forPool(settings: Settings): Driver<PoolLender> {
    const cluster = new Cluster(settings);
    return new Driver(cluster, new PoolLender(cluster));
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

  run<T>(call: Call, attempt: (seat: Seat) => Promise<T>): Promise<T> {
    return this.work.track(this.cluster.observer.watch(call, () => this.#run(call, attempt)));
  }

  /** A driver for one borrowed seat. Closing it gives the seat back. */
  async lend(signal: AbortSignal | undefined): Promise<Driver> {
    this.#checkAlive(signal);
    const seat = await this.lender.borrow('session', signal);
    const borrower: Driver = new Driver(this.cluster, new SoleLender(seat), () => {
      this.#borrowers.delete(borrower);
      this.lender.unpark(seat, borrower);
      this.lender.giveBack(seat);
    });
    this.lender.park(seat, borrower);
    this.#borrowers.add(borrower);
    if (this.#closed) await borrower.close();
    return borrower;
  }

  /** Rejects waiting calls and open results at once, lets writes finish for a while, then frees everything. */
  close(): Promise<void> {
    return (this.#closed ??= this.#close());
  }

  async #run<T>(call: Call, attempt: (seat: Seat) => Promise<T>): Promise<T> {
    const { signal, ledger } = call;
    let seat: Seat | undefined;
    this.#running++;
    if (ledger) this.#writing++;
    try {
      this.#checkAlive(signal);
      seat = await this.lender.borrow(call.keeps ? 'cursor' : 'call', signal);
      for (let tries = 1; ; tries++) {
        // A write that was given its seat before closing began still gets one try.
        if (tries > 1 || !ledger) this.#checkAlive(signal);
        else throwIfAborted(signal);
        try {
          return await attempt(seat);
        } catch (error) {
          const safe = call.repeatable || ledger?.outcome === 'none';
          const delay = safe ? retryDelay(error, tries, this.cluster.settings) : undefined;
          if (delay === undefined) throw error;
          call.attempts = tries + 1;
          if (delay > 0 && !this.#closed) await this.#pause(delay, signal);
        }
      }
    } catch (error) {
      if (ledger && error instanceof IoTDBError) error.outcome = ledger.outcome;
      throw error;
    } finally {
      if (seat) this.lender.giveBack(seat);
      if (ledger) this.#writing--;
      if (this.#giveUpSeat) this.#lastCallEnd = performance.now();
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
    this.lender.close();
    this.#closing.abort();
    for (const cursor of this.cursors) cursor.fail(closedError());
    const idle = new Promise<void>((resolve) => (this.#running === 0 ? resolve() : (this.#onIdle = resolve)));
    if (this.#giveUpSeat) return idle.then(this.#giveUpSeat);
    const borrowers = [...this.#borrowers].map((borrower) => borrower.close());
    this.cluster.interrupt({ logins: this.#writing === 0 && borrowers.length === 0 });
    await settlesWithin(Promise.all([idle, ...borrowers]), CLOSING_GRACE_MS);
    // The calls that were just failed have yet to report the queries that they leave behind.
    await new Promise(setImmediate);
    await this.cluster.close();
  }
}
