/** Whether `work` settles within `millis`. Leaves no timer behind. */
export function settlesWithin(work: Promise<unknown>, millis: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, millis, false);
    const settled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(settled, settled);
  });
}

/** Pauses that can all be ended early, as when their owner closes. */
export class Pauses {
  readonly #wakers = new Set<() => void>();

  /** Resolves after `millis`, or as soon as the signal aborts. */
  take(millis: number, signal?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', wake);
        this.#wakers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, signal?.aborted ? 0 : millis);
      signal?.addEventListener('abort', wake);
      this.#wakers.add(wake);
    });
  }

  endAll(): void {
    for (const wake of this.#wakers) wake();
  }
}
