import type { DDSketch } from '@datadog/sketches-js';
import { percentileOf, type Ranked } from './percentile.js';
import type { Samples, SampleSource } from './samples.js';
import type { SeriesAccumulator, SeriesAggregate } from './series-measure.js';

/** Below the promised 1%, to leave room for rounding. */
const RELATIVE_ACCURACY = 0.009;

let SketchClass: typeof DDSketch;

async function load(): Promise<void> {
  SketchClass ??= (await import('@datadog/sketches-js')).DDSketch;
}

/** A DDSketch of the finite values. It cannot hold infinities, so those are counted beside it. NaN is skipped. */
class Sketch implements SeriesAccumulator<Samples>, Ranked {
  private readonly finite = new SketchClass({ relativeAccuracy: RELATIVE_ACCURACY });
  private below = 0;
  private above = 0;
  /** Kept exactly: between estimates of these two, a result near 0 could be wrong by far more than 1%. */
  private highestNegative = -Infinity;
  private lowestPositive = Infinity;

  get count(): number {
    return this.below + this.finite.count + this.above;
  }

  add({ values, count }: Samples): void {
    for (let at = 0; at < count; at++) {
      const value = values[at]!;
      if (Number.isFinite(value)) this.finite.accept(value);
      else if (value > 0) this.above++;
      else if (value < 0) this.below++;
      if (value > 0 && value < this.lowestPositive) this.lowestPositive = value;
      if (value < 0 && value > this.highestNegative) this.highestNegative = value;
    }
  }

  /** The library's own `merge` (2.1.1) drops the negative values, so the bins are added one by one. */
  merge({ finite: other, below, above, highestNegative, lowestPositive }: Sketch): void {
    const { finite } = this;
    for (const side of ['store', 'negativeStore'] as const) {
      const { bins, offset } = other[side];
      bins.forEach((count, at) => count > 0 && finite[side].add(offset + at, count));
    }
    finite.zeroCount += other.zeroCount;
    finite.count += other.count;
    finite.min = Math.min(finite.min, other.min);
    finite.max = Math.max(finite.max, other.max);
    this.below += below;
    this.above += above;
    this.highestNegative = Math.max(this.highestNegative, highestNegative);
    this.lowestPositive = Math.min(this.lowestPositive, lowestPositive);
  }

  valueAt(rank: number): number {
    const { count, min, max, negativeStore, zeroCount } = this.finite;
    const position = rank - this.below;
    if (position < 0) return -Infinity;
    if (position >= count) return Infinity;
    if (position === 0) return min;
    if (position === count - 1) return max;
    if (position === negativeStore.count - 1) return this.highestNegative;
    if (position === negativeStore.count + zeroCount) return this.lowestPositive;
    // The half keeps a rounding error from selecting the rank below.
    return Math.max(min, Math.min(this.finite.getValueAtQuantile((position + 0.5) / (count - 1)), max));
  }
}

export function approximatePercentile(source: SampleSource, fraction: number): SeriesAggregate<Sketch> {
  const id = `sketch of ${JSON.stringify(source.operands)}`;
  return {
    measure: { kind: 'series', source, id, weight: 32, load, create: () => new Sketch() },
    result: (sketch) => percentileOf(sketch, fraction),
  };
}
