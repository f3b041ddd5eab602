import { abortError } from '../core/abort.js';
import { LinkedQueue } from './linked-queue.js';
import { closedError } from './link.js';
import type { Seat } from './seat.js';

/** What a session is wanted for: one short call, a result that stays open, or a `TableSession` of the caller's own. */
export type Purpose = 'call' | 'cursor' | 'session';

/** An open result or a borrowed `TableSession`. It keeps its session for as long as the user's code likes. */
export interface Holder {
  readonly idleMillis: number;
}

/** Hands out sessions, each to one call at a time. */
export interface Lender {
  borrow(purpose: Purpose, signal: AbortSignal | undefined): Seat | Promise<Seat>;
  giveBack(seat: Seat): void;
  /** Reserves an acquired session for a holder. After `release`, other calls get it only to prevent a deadlock. */
  park(seat: Seat, holder: Holder): void;
  unpark(seat: Seat, holder: Holder): void;
  /** Rejects the calls that are waiting. */
  close(): void;
}

export interface Waiter {
  readonly resolve: (seat: Seat) => void;
  readonly reject: (error: Error) => void;
}

/** Waits until the waiter is settled or the signal aborts. `enqueue` returns a function that removes the waiter. */
export function waitInLine(
  signal: AbortSignal | undefined,
  enqueue: (waiter: Waiter) => () => void,
): Promise<Seat> {
  return new Promise((resolve, reject) => {
    const abort = (): void => waiter.reject(abortError(signal!));
    const removing =
      <T>(settle: (value: T) => void) =>
      (value: T): void => {
        signal?.removeEventListener('abort', abort);
        remove();
        settle(value);
      };
    const waiter = { resolve: removing<Seat>(resolve), reject: removing<Error>(reject) };
    const remove = enqueue(waiter);
    signal?.addEventListener('abort', abort);
  });
}

/** One session, whose calls run in the order they were made, retries included. Open results do not block it. */
export class SoleLender implements Lender {
  readonly #seat: Seat;
  readonly #queue = new LinkedQueue<Waiter>();
  #busy = false;

  constructor(seat: Seat) {
    this.#seat = seat;
  }

  borrow(_purpose: Purpose, signal: AbortSignal | undefined): Seat | Promise<Seat> {
    if (this.#busy) return waitInLine(signal, (waiter) => this.#queue.add(waiter));
    this.#busy = true;
    return this.#seat;
  }

  giveBack(): void {
    this.#busy = this.#queue.size > 0;
    this.#queue.first?.resolve(this.#seat);
  }

  park(): void {}

  unpark(): void {}

  close(): void {
    while (this.#queue.size > 0) this.#queue.first!.reject(closedError());
  }
}
