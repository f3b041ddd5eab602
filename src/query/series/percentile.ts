import type { MemoryBudget } from '../rows/memory-budget.js';
import type { Samples, SampleSource } from './samples.js';
import type { SeriesAccumulator, SeriesAggregate } from './series-measure.js';

const CHUNK_BITS = 16;
const CHUNK_VALUES = 2 ** CHUNK_BITS;
/** A value takes 8 bytes, and as many again are charged for spare room and copies. The memory limit so allows 2^25 values. */
const BYTES_PER_VALUE = 16;

/** Values that can be looked up by their position in ascending order. */
export interface Ranked {
  readonly count: number;
  valueAt(rank: number): number;
}

/** SQL's `PERCENTILE_CONT`: the point on the line between the two nearest values. */
export function percentileOf(values: Ranked, fraction: number): number | null {
  if (values.count === 0) return null;
  const position = fraction * (values.count - 1);
  const rank = Math.floor(position);
  const [lower, share] = [values.valueAt(rank), position - rank];
  const upper = share === 0 ? lower : values.valueAt(rank + 1);
  if (lower === upper) return lower;
  return Number.isFinite(upper - lower)
    ? lower + (upper - lower) * share
    : lower * (1 - share) + upper * share;
}

/** Every value but NaN. They are kept in chunks, so that growing never needs a second copy of them all. */
class Values implements SeriesAccumulator<Samples>, Ranked {
  count = 0;
  private readonly chunks = [new Float64Array(8)];

  constructor(private readonly budget: MemoryBudget) {}

  add({ values, count }: Pick<Samples, 'values' | 'count'>): void {
    this.budget.charge(
      count * BYTES_PER_VALUE,
      'An exact percentile',
      'Use { approximate: true }, or shorten the range',
    );
    const { chunks } = this;
    let chunk = chunks[chunks.length - 1]!;
    let used = this.count - (chunks.length - 1) * CHUNK_VALUES;
    for (let at = 0; at < count; at++) {
      if (Number.isNaN(values[at])) continue;
      if (used === chunk.length) {
        chunk = this.grow(chunk, count - at);
        used %= CHUNK_VALUES;
      }
      chunk[used++] = values[at]!;
    }
    this.count = (chunks.length - 1) * CHUNK_VALUES + used;
  }

  merge({ chunks, count }: Values): void {
    chunks.forEach((values, at) =>
      this.add({ values, count: Math.min(CHUNK_VALUES, count - at * CHUNK_VALUES) }),
    );
  }

  /** Quickselect, which reorders the values in place. A random pivot keeps it linear on any input. */
  valueAt(rank: number): number {
    for (let low = 0, high = this.count - 1; low < high;) {
      const pivot = this.get(low + Math.floor(Math.random() * (high - low + 1)));
      let [left, right] = [low, high];
      while (left <= right) {
        while (this.get(left) < pivot) left++;
        while (this.get(right) > pivot) right--;
        if (left <= right) this.swap(left++, right--);
      }
      if (right < rank) low = left;
      if (rank < left) high = right;
    }
    return this.get(rank);
  }

  private grow(full: Float64Array, wanted: number): Float64Array<ArrayBuffer> {
    const chunk = new Float64Array(Math.min(full.length + Math.max(full.length >> 2, wanted), CHUNK_VALUES));
    if (full.length === CHUNK_VALUES) this.chunks.push(chunk);
    else (this.chunks[0] = chunk).set(full);
    return chunk;
  }

  private get(at: number): number {
    return this.chunks[at >>> CHUNK_BITS]![at & (CHUNK_VALUES - 1)]!;
  }

  private swap(a: number, b: number): void {
    const value = this.get(a);
    this.chunks[a >>> CHUNK_BITS]![a & (CHUNK_VALUES - 1)] = this.get(b);
    this.chunks[b >>> CHUNK_BITS]![b & (CHUNK_VALUES - 1)] = value;
  }
}

export function percentile(source: SampleSource, fraction: number): SeriesAggregate<Values> {
  const id = `values of ${JSON.stringify(source.operands)}`;
  return {
    measure: { kind: 'series', source, id, weight: 4, create: (budget) => new Values(budget) },
    result: (values) => percentileOf(values, fraction),
  };
}
