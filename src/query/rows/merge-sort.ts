import { inSlices } from '../../core/batches.js';
import type { Pacer } from './pacer.js';

/** The built-in sort blocks the event loop, so it gets only this many items at a time. */
const SORTED_AT_ONCE = 16_384;

async function merged<T>(a: T[], b: T[], compare: (a: T, b: T) => number, pacer: Pacer): Promise<T[]> {
  if (b.length === 0 || compare(a.at(-1)!, b[0]!) <= 0) return a.concat(b);
  const all: T[] = [];
  let [inA, inB] = [0, 0];
  while (inA < a.length && inB < b.length) {
    all.push(compare(a[inA]!, b[inB]!) <= 0 ? a[inA++]! : b[inB++]!);
    if (pacer.isDue()) await pacer.pause();
  }
  return all.concat(a.slice(inA), b.slice(inB));
}

/** A stable sort that yields to the event loop. */
export async function mergeSort<T>(
  items: readonly T[],
  compare: (a: T, b: T) => number,
  pacer: Pacer,
): Promise<T[]> {
  const runs = inSlices(items, SORTED_AT_ONCE);
  for (const run of runs) {
    run.sort(compare);
    if (runs.length > 1) await pacer.pause();
  }
  while (runs.length > 1) {
    for (let at = 0; at < runs.length; at++)
      runs.splice(at, 2, await merged(runs[at]!, runs[at + 1] ?? [], compare, pacer));
  }
  return runs[0] ?? [];
}
