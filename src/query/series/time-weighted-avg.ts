import { type Area, areaMeasure } from './integral.js';
import type { SampleSource } from './samples.js';
import type { SeriesAggregate, StepRule } from './series-measure.js';

/** The area under the steps, divided by the time that they cover. */
export function timeWeightedAvg(source: SampleSource, steps: Required<StepRule>): SeriesAggregate<Area> {
  return { measure: areaMeasure(source, steps), result: ({ area, ticks }) => area / ticks };
}
