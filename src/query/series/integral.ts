import type { SampleSource } from './samples.js';
import type { SeriesAccumulator, SeriesAggregate, SeriesMeasure, StepRule, Steps } from './series-measure.js';

/** The area under the steps in value times ticks, and the ticks that they cover. */
export class Area implements SeriesAccumulator<Steps> {
  area = 0;
  ticks = 0;

  constructor(private readonly isLinear: boolean) {}

  add({ count, ticks, before, after }: Steps): void {
    const { isLinear } = this;
    let [area, length] = [0, 0];
    for (let at = 0; at < count; at++) {
      area += (isLinear ? (before[at]! + after[at]!) / 2 : before[at]!) * ticks[at]!;
      length += ticks[at]!;
    }
    this.area += area;
    this.ticks += length;
  }

  merge(other: Area): void {
    this.area += other.area;
    this.ticks += other.ticks;
  }
}

export function areaMeasure(source: SampleSource, steps: Required<StepRule>): SeriesMeasure<Area> {
  return { kind: 'series', source, steps, create: () => new Area(steps.interpolation === 'linear') };
}

export function integral(
  source: SampleSource,
  steps: Required<StepRule>,
  ticksPerUnit: number,
): SeriesAggregate<Area> {
  return { measure: areaMeasure(source, steps), result: ({ area }) => area / ticksPerUnit };
}
