/** The calls that have begun and not settled, so that closing can wait for them. */
export class PendingWork {
  readonly #calls = new Set<Promise<unknown>>();

  /** Gives a promise that settles like `work`. If the caller drops it, a failure is still an unhandled rejection. */
  async track<T>(work: Promise<T>): Promise<T> {
    this.#calls.add(work);
    try {
      return await work;
    } finally {
      this.#calls.delete(work);
    }
  }

  /** Resolves when the calls pending now have settled. Later ones do not prolong the wait. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.#calls);
  }
}
