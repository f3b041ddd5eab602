import { setImmediate } from 'node:timers/promises';
import { throwIfAborted } from '../../core/async/abort.js';

const SLICE_MS = 10;
/** Reading the clock costs more than most steps. */
const STEPS_PER_READING = 64;

/** Yields to the event loop during a long computation: `if (pacer.isDue()) await pacer.pause()` at each step. */
export class Pacer {
  private steps = 0;
  private since = performance.now();

  constructor(private readonly signal: AbortSignal | undefined) {}

  isDue(): boolean {
    return ++this.steps % STEPS_PER_READING === 0 && performance.now() - this.since > SLICE_MS;
  }

  async pause(): Promise<void> {
    await setImmediate();
    throwIfAborted(this.signal);
    this.since = performance.now();
  }
}
