import { untilAborted } from './abort.js';

/** A fixed number of permits, granted first come, first served. */
export class Semaphore {
  private readonly waiting = new Set<() => void>();

  constructor(private free: number) {}

  async acquire(signal: AbortSignal | undefined): Promise<void> {
    if (this.free > 0) return void this.free--;
    let admit!: () => void;
    try {
      await untilAborted(new Promise<void>((resolve) => this.waiting.add((admit = resolve))), signal);
    } catch (error) {
      if (!this.waiting.delete(admit)) this.release();
      throw error;
    }
  }

  readonly release = (): void => {
    const [admit] = this.waiting;
    if (!admit) return void this.free++;
    this.waiting.delete(admit);
    admit();
  };
}
