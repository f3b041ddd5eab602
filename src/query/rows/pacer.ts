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

  isDue(steps = 1): boolean {
    if ((this.steps += steps) < STEPS_PER_READING) return false;
    this.steps = 0;
    return performance.now() - this.since > SLICE_MS;
  }

  async pause(): Promise<void> {
    await setImmediate();
    throwIfAborted(this.signal);
    this.since = performance.now();
  }
}
