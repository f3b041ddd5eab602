import { untilAborted } from '../../core/async/abort.js';
import { withOutcome } from '../tablets/write-job.js';

/** Lets writes into the queue in the order in which they were made, although a long array is checked first. */
export class FifoGate {
  /** Set while some write is not yet in the queue; it settles when the newest of them is. */
  private newest: Promise<unknown> | undefined;

  /** Calls `start` once `ready` has resolved and every earlier write has started. */
  inTurn<R>(start: () => Promise<R>, signal: AbortSignal | undefined, ready?: Promise<void>): Promise<R> {
    if (!ready && !this.newest) return start();
    const started = untilAborted(Promise.all([this.newest, ready]), signal).then(
      () => ({ running: start() }),
      (error: unknown) => Promise.reject(withOutcome(error, false)),
    );
    const newest = (this.newest = Promise.allSettled([this.newest, started]).then(() => {
      if (this.newest === newest) this.newest = undefined;
    }));
    return started.then(({ running }) => running);
  }
}
