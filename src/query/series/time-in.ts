import type { Condition } from '../../dialect/filter/condition.js';
import { type Area, integral } from './integral.js';
import { conditionSamples } from './samples.js';
import type { SeriesAggregate } from './series-measure.js';

/** The integral, in milliseconds, of a series that is 1 from each row that passes to the next row, and else 0. */
export function timeIn(condition: Condition, maxGap: number, ticksPerMs: number): SeriesAggregate<Area> {
  return integral(conditionSamples(condition), { maxGap, interpolation: 'previous' }, ticksPerMs);
}
