// The aggregates that the server lacks. To add one: write its accumulator and a function that returns a
// `SeriesAggregate` in a file of its own, then name it in series-factories.ts, aggregates.ts and aggregator.ts.
import type { MemoryBudget } from '../rows/memory-budget.js';
import { type Samples, type SampleSource, SEGMENT_ROWS } from './samples.js';

/** Some steps of one device. A step is the span between two consecutive samples. The arrays are reused. */
export class Steps {
  count = 0;
  /** Identifies the device. */
  device = '';
  /** Each step's length in the server's ticks. */
  readonly ticks = new Float64Array(SEGMENT_ROWS);
  readonly before = new Float64Array(SEGMENT_ROWS);
  readonly after = new Float64Array(SEGMENT_ROWS);
  /** `after - before`, also exact for INT64 values beyond 2^53. Not set for a step that was cut. */
  readonly change = new Float64Array(SEGMENT_ROWS);
}

/** How a value moves during a step: it holds until the step ends, or follows a straight line. */
export type Interpolation = 'previous' | 'linear';

/** The running state of a measure for one group and bucket. It is created for the first input, which is not empty. */
export interface SeriesAccumulator<Input> {
  add(input: Input): void;
  /** Adds another bucket, for windows that overlap. */
  merge(other: this): void;
}

export interface StepRule {
  /** Longer steps are left out. In ticks. */
  readonly maxGap: number;
  /** With this, a step is cut at window borders. Without it, a step counts in the bucket of its later row. */
  readonly interpolation?: Interpolation;
}

/** A measure that the client computes from the samples of one source, or from the steps between them. */
export type SeriesMeasure<A = unknown> = {
  readonly kind: 'series';
  readonly source: SampleSource;
  /** Measures with the same id share one accumulator. */
  readonly id?: string;
  /** An accumulator's size, as a multiple of that of a sum. @default 2 */
  readonly weight?: number;
  /** Awaited before `create` is called. */
  load?(): Promise<void>;
} & (
  | { readonly steps?: undefined; create(budget: MemoryBudget): A & SeriesAccumulator<Samples> }
  | { readonly steps: StepRule; create(budget: MemoryBudget): A & SeriesAccumulator<Steps> }
);

/** An aggregate that is `null` where its measure had no input. */
export interface SeriesAggregate<A> {
  readonly measure: SeriesMeasure<A>;
  result(accumulator: A): number | null;
}
