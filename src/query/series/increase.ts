import type { SampleSource } from './samples.js';
import type { SeriesAccumulator, SeriesAggregate, Steps } from './series-measure.js';

/** The sum of a counter's rises. A fall is a restart from 0, so it adds the new value. */
export class Increase implements SeriesAccumulator<Steps> {
  rise = 0;
  ticks = 0;

  add({ count, ticks, after, change }: Steps): void {
    let [rise, length] = [0, 0];
    for (let at = 0; at < count; at++) {
      rise += change[at]! < 0 ? after[at]! : change[at]!;
      length += ticks[at]!;
    }
    this.rise += rise;
    this.ticks += length;
  }

  merge(other: Increase): void {
    this.rise += other.rise;
    this.ticks += other.ticks;
  }
}

export function increase(source: SampleSource, maxGap: number): SeriesAggregate<Increase> {
  return {
    measure: { kind: 'series', source, steps: { maxGap }, create: () => new Increase() },
    result: ({ rise }) => rise,
  };
}
