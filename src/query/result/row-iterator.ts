import { abortError } from '../../core/async/abort.js';

/** Iterates over the rows of batches. Faster than an async generator: a buffered row costs one resolved promise. */
export function rowIterator<R>(
  batches: AsyncGenerator<R[], void>,
  signal: AbortSignal | undefined,
): AsyncIterableIterator<R> {
  let rows: R[] = [];
  let at = 0;
  /** The pending fetch. Concurrent calls of `next` wait for it. */
  let loading: Promise<void> | undefined;
  let ended = false;

  const load = async (): Promise<void> => {
    try {
      const batch = await batches.next();
      if (batch.done) ended = true;
      else if (!ended) [rows, at] = [batch.value, 0];
    } finally {
      loading = undefined;
    }
  };
  const iterator: Required<Pick<AsyncIterableIterator<R>, 'next' | 'return'>> & AsyncIterableIterator<R> = {
    next() {
      if (!ended && signal?.aborted) return iterator.return().then(() => Promise.reject(abortError(signal)));
      if (at < rows.length) return Promise.resolve({ done: false, value: rows[at++]! });
      if (ended) return Promise.resolve({ done: true, value: undefined });
      return (loading ??= load()).then(() => iterator.next());
    },
    async return() {
      [rows, ended] = [[], true];
      await batches.return();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]: () => iterator,
  };
  return iterator;
}
