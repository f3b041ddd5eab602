// When the server refuses a query part-way, for lack of memory, it can keep the memory of the parts that it had started
// until the query's time limit. Streams are sent without a limit, since their reader may take any time. A result that is
// read at once gets one, so that the server recovers by itself (quirk:refused-query-memory).
import { TimeoutError } from '../core/errors.js';
import type { CallOptions, StatementOptions } from './executor.js';

const LIFE_MS = 300_000;

class ResultExpired extends TimeoutError {}

/** Gives a check that throws once a result that starts now has outlived `life`. */
export function expiryCheck(life: number): () => void {
  const end = performance.now() + life;
  return () => {
    if (performance.now() > end) throw new ResultExpired(`The result was not read within ${life} ms.`);
  };
}

/** Runs `read` with a limit on the life of its results. If one outlives that, `read` runs again without it. */
export async function readAtOnce<T>(
  options: CallOptions,
  read: (options: StatementOptions) => Promise<T>,
  life = LIFE_MS,
): Promise<T> {
  try {
    return await read({ ...options, life });
  } catch (error) {
    if (!(error instanceof ResultExpired)) throw error;
    return read(options);
  }
}
