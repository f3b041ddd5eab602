import { abortError } from '../../core/async/abort.js';
import { LinkedQueue } from '../../core/async/linked-queue.js';
import { closedError } from '../cluster/node-connection.js';
import type { PooledSession } from './pooled-session.js';

/** What a session is wanted for: one short call, a result that stays open, or a `TableSession` of the caller's own. */
export type Purpose = 'call' | 'cursor' | 'session';

/** An open result or a borrowed `TableSession`. It keeps its session for as long as the user's code likes. */
export interface Holder {
  readonly idleMillis: number;
}

/** Hands out sessions, each to one call at a time. */
export interface ConnectionProvider {
  acquire(purpose: Purpose, signal: AbortSignal | undefined): PooledSession | Promise<PooledSession>;
  release(session: PooledSession): void;
  /** Reserves an acquired session for a holder. After `release`, other calls get it only to prevent a deadlock. */
  pin(session: PooledSession, holder: Holder): void;
  unpin(session: PooledSession, holder: Holder): void;
  /** Rejects the calls that are waiting. */
  close(): void;
}

export interface Waiter {
  readonly resolve: (session: PooledSession) => void;
  readonly reject: (error: Error) => void;
}

/** Waits until the waiter is settled or the signal aborts. `enqueue` returns a function that removes the waiter. */
export function waitForSession(
  signal: AbortSignal | undefined,
  enqueue: (waiter: Waiter) => () => void,
): Promise<PooledSession> {
  return new Promise((resolve, reject) => {
    const abort = (): void => waiter.reject(abortError(signal!));
    const removing =
      <T>(settle: (value: T) => void) =>
      (value: T): void => {
        signal?.removeEventListener('abort', abort);
        remove();
        settle(value);
      };
    const waiter = { resolve: removing<PooledSession>(resolve), reject: removing<Error>(reject) };
    const remove = enqueue(waiter);
    signal?.addEventListener('abort', abort);
  });
}

/** One session, whose calls run in the order they were made, retries included. Open results do not block it. */
export class SingleConnectionProvider implements ConnectionProvider {
  readonly #session: PooledSession;
  readonly #queue = new LinkedQueue<Waiter>();
  #busy = false;

  constructor(session: PooledSession) {
    this.#session = session;
  }

  acquire(_purpose: Purpose, signal: AbortSignal | undefined): PooledSession | Promise<PooledSession> {
    if (this.#busy) return waitForSession(signal, (waiter) => this.#queue.add(waiter));
    this.#busy = true;
    return this.#session;
  }

  release(): void {
    this.#busy = this.#queue.size > 0;
    this.#queue.first?.resolve(this.#session);
  }

  pin(): void {}

  unpin(): void {}

  close(): void {
    while (this.#queue.size > 0) this.#queue.first!.reject(closedError());
  }
}
