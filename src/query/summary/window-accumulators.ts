import { type ClockWindows, countUpTo } from './clock-windows.js';
import type { Group } from '../aggregate/groups.js';
import {
  type AnyMeasure,
  mergeAccumulator,
  newAccumulators,
  type Accumulator,
} from '../aggregate/accumulators.js';

/** A group's windows that have rows, in time order, each as its start and its accumulators. */
export function* windowAccumulators(
  group: Group,
  { starts, firstBucket, endBucket }: ClockWindows,
  measures: readonly AnyMeasure[],
): Generator<[bigint, readonly Accumulator[]]> {
  const buckets = Int32Array.from(group.buckets.keys()).sort();
  for (let window = 0; window < starts.length; window++) {
    const [from, to] = [
      countUpTo(buckets, firstBucket[window]! - 1),
      countUpTo(buckets, endBucket[window]! - 1),
    ];
    if (to - from === 1) yield [starts[window]!, group.bucket(buckets[from]!)];
    else if (to > from) {
      const merged = newAccumulators(measures);
      for (const bucket of buckets.subarray(from, to)) {
        group
          .bucket(bucket)
          .forEach((accumulator, at) => mergeAccumulator(measures[at]!, merged[at]!, accumulator));
      }
      yield [starts[window]!, merged];
    } else if (from === buckets.length) return;
    // Skip to the first window that reaches the next bucket with rows.
    else window = Math.max(window, countUpTo(endBucket, buckets[from]!) - 1);
  }
}
