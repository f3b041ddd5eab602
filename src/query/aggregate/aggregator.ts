import type { Duration } from '../../core/data/duration.js';
import type { PropertyHolding, PropertyName } from '../input/properties.js';
import type { Where } from '../filter/where.js';

declare const RESULT: unique symbol;

/** One aggregate of a summary, whose value is of type `V`. */
export interface Aggregate<V> {
  readonly [RESULT]: V;
}

/** The row type that some named aggregates make. */
export type AggregateValues<A> = { -readonly [K in keyof A]: A[K] extends Aggregate<infer V> ? V : never };

/** How a summary holds a row's time unless told otherwise: as the model's property `time`, or else a `Date`. */
export type TimeOf<T> = T extends { time: infer V } ? V : Date;

type Numeric<T> = PropertyHolding<T, number | bigint>;
type Measured<T> = Exclude<Numeric<T>, 'time'>;
type Ordered<T> = PropertyHolding<T, number | bigint | string | Date>;
type ValueOf<T, K extends keyof T> = Aggregate<NonNullable<T[K]> | null>;

/** Options of the aggregates over steps. A step is the span between two consecutive values of one device. */
export interface StepOptions {
  /** Longer steps are left out. @default none is */
  readonly maxGap?: Duration;
}

/** Options of `timeWeightedAvg`. */
export interface TimeWeightOptions extends StepOptions {
  /** Whether a value holds until the next, or moves to it on a straight line. @default 'previous' */
  readonly method?: 'previous' | 'linear';
}

/** Options of `integral`. */
export interface IntegralOptions extends TimeWeightOptions {
  /** The unit of time: `'1h'` turns kW into kWh. */
  readonly per: Duration;
}

/** Options of `percentile` and `median`. */
export interface PercentileOptions {
  /** Keeps a sketch instead of every value, so any number of values will do. It is within 1%. @default false */
  readonly approximate?: boolean;
}

/** Makes the aggregates of rows of type `T`. They skip nulls; with no value left, all but counts are `null`. */
export interface Aggregator<T> {
  /** The number of rows, or of those in which the property has a value. */
  count(property?: PropertyName<T>): Aggregate<number>;
  /** The number of rows that pass a filter. */
  countIf(where: Where<T>): Aggregate<number>;
  /** The number of different values. Computed from the rows, in the client. */
  countDistinct(property: PropertyName<T>): Aggregate<number>;
  /**
   * The number of runs of at least `minRows` (by default 1) rows of one device that pass a filter: IoTDB's
   * `count_if`. Rows for which the filter is unknown are skipped. Computed from the rows, in the client.
   */
  countRuns(where: Where<T>, options?: { readonly minRows?: number }): Aggregate<number>;
  /** A double, also for integers. */
  sum(property: Numeric<T>): Aggregate<number | null>;
  /** The mean. */
  avg(property: Numeric<T>): Aggregate<number | null>;
  /** The least value. NaN is skipped. */
  min<K extends Ordered<T>>(property: K): ValueOf<T, K>;
  /** The greatest value. NaN is skipped. */
  max<K extends Ordered<T>>(property: K): ValueOf<T, K>;
  /** The value furthest from 0, and of two the positive one. */
  extreme<K extends Numeric<T>>(property: K): ValueOf<T, K>;
  /** The earliest value; at one time, that of the device with the lowest keys. */
  first<K extends PropertyName<T>>(property: K): ValueOf<T, K>;
  /** The latest value; at one time, that of the device with the highest keys. */
  last<K extends PropertyName<T>>(property: K): ValueOf<T, K>;
  /** The property in a row where `by` is least. */
  minBy<K extends PropertyName<T>>(property: K, by: Ordered<T>): ValueOf<T, K>;
  /** The property in a row where `by` is greatest. */
  maxBy<K extends PropertyName<T>>(property: K, by: Ordered<T>): ValueOf<T, K>;
  /** The time of the property's earliest value, or of the earliest row. */
  minTime(property?: PropertyName<T>): Aggregate<TimeOf<T> | null>;
  /** The time of the property's latest value, or of the latest row. */
  maxTime(property?: PropertyName<T>): Aggregate<TimeOf<T> | null>;
  /** Milliseconds from `minTime` to `maxTime`. */
  timeDuration(property?: PropertyName<T>): Aggregate<number | null>;
  /** The most frequent value, and of several the least. Computed from the rows, in the client. */
  mode<K extends PropertyName<T>>(property: K): ValueOf<T, K>;
  /** The standard deviation of a sample; `null` for a single value. */
  stddev(property: Numeric<T>): Aggregate<number | null>;
  /** The standard deviation of a population. */
  stddevPop(property: Numeric<T>): Aggregate<number | null>;
  /** The variance of a sample; `null` for a single value. */
  variance(property: Numeric<T>): Aggregate<number | null>;
  /** The variance of a population. */
  variancePop(property: Numeric<T>): Aggregate<number | null>;
  /** The sum of a counter's rises. A fall is a restart from 0. A step counts in the window of its later row. */
  increase(property: Measured<T>, options?: StepOptions): Aggregate<number | null>;
  /** Each device's `increase` per second of its steps, summed over the devices. */
  rate(property: Measured<T>, options?: StepOptions): Aggregate<number | null>;
  /** The area under the curve, in value times `per`. A step is cut at window borders. */
  integral(property: Measured<T>, options: IntegralOptions): Aggregate<number | null>;
  /** The area under the curve, divided by the time that the steps cover. */
  timeWeightedAvg(property: Measured<T>, options?: TimeWeightOptions): Aggregate<number | null>;
  /** Milliseconds from each row that passes to its device's next row, cut at window borders. */
  timeIn(where: Where<T>, options?: StepOptions): Aggregate<number | null>;
  /** SQL's `PERCENTILE_CONT`, for a fraction from 0 to 1. NaN is skipped. Exact, up to 2^25 values in a query. */
  percentile(property: Measured<T>, fraction: number, options?: PercentileOptions): Aggregate<number | null>;
  /** The percentile at 0.5. */
  median(property: Measured<T>, options?: PercentileOptions): Aggregate<number | null>;
}
