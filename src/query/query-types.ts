import type { Duration } from '../core/data/duration.js';
import type { TimeUnit } from '../model/declare/definition.js';
import type { ModelClass } from '../model/declare/declaration.js';
import type { CallOptions } from '../session/executor.js';
import type { Aggregate, AggregateValues, Aggregator, TimeOf } from './aggregate/aggregator.js';
import type { FillOptions, FillValue } from './aggregate/fill.js';
import type { PropertyHolding, PropertyName } from './input/properties.js';
import type { Joinable } from './join/join-types.js';
import type { Pageable } from './page/page-types.js';
import type { Result } from './result/result.js';
import type { TimeInput } from './time/time-input.js';
import type { Where } from './filter/where.js';
import type { RowWindow, WindowOptions, WindowUnitOption } from './aggregate/window-spec.js';

type Flat<T> = { [K in keyof T]: T[K] } & {};

type WindowTime<T, U> = U extends TimeUnit
  ? { date: Date; ms: number; us: bigint; ns: bigint }[U]
  : TimeOf<T>;

/** Any property but the row's time. A key may be called `time` if the time has another name. */
type Groupable<T> = PropertyHolding<T, string> | Exclude<PropertyName<T>, 'time'>;

/** In a summary a missing value is `null`, also for an optional field. */
type GroupValues<T, K extends keyof T> = {
  [P in K as undefined extends T[P] ? never : P]: T[P];
} & { [P in K as undefined extends T[P] ? P : never]-?: Exclude<T[P], undefined> | null };

/** `V` if rows of type `R` come from windows on the clock. */
type OnClock<R, V> = R extends { time: unknown }
  ? R extends { endTime: Date | number | bigint }
    ? never
    : V
  : never;

type Filled<R, V> = {
  [K in keyof R]: V extends NonNullable<R[K]> ? NonNullable<R[K]> : R[K];
};

/** The properties of `R` that a model of type `U` has no place for. A window's `time` always has one. */
type Misplaced<R, U> = {
  [K in Exclude<PropertyName<R>, 'time'>]: K extends keyof U
    ? NonNullable<R[K]> extends U[K]
      ? never
      : K
    : K;
}[Exclude<PropertyName<R>, 'time'>];

type Fitting<R, U> = [Misplaced<R, U>] extends [never] ? unknown : { 'has no place for': Misplaced<R, U> };

/** Options of `downsample`. */
export interface DownsampleOptions<U extends TimeUnit | undefined = TimeUnit> extends WindowUnitOption<U> {
  /** Into how many equal parts the range is cut: the chart's width in pixels. Each gives up to four rows. */
  readonly buckets: number;
}

/** The calls that every query on a model `T` has, when its rows are of type `R`. Each returns a new query. */
export interface Refinable<T, R> extends Result<R>, Pageable<R>, Joinable<T, R> {
  /** Keeps the stored rows that pass. Several calls must all hold. */
  where(filter: Where<T>): this;
  /** Keeps the stored rows in `[from, to)`. `null` leaves an end open. Several calls must all hold. */
  range(from: TimeInput | null, to: TimeInput | null): this;
  /** Sorts, with nulls last in both directions. A later call breaks the ties of an earlier one. */
  orderBy(property: PropertyName<R>, direction?: 'asc' | 'desc'): this;
  /** Gives at most this many rows, over all devices. */
  limit(count: number): this;
  /** Skips this many rows first. */
  offset(count: number): this;
  /**
   * Stores the result in another model of the same client, matching properties by name, and says how many
   * values that was. A roll-up from one tree model into another stays on the server where it can.
   */
  into<U extends object>(
    target: ModelClass<U> & Fitting<R, U>,
    options?: CallOptions,
  ): Promise<{ points: number }>;
}

/** The calls that make a summary of a model `T`, or add to one whose rows are so far of type `G`. */
export interface Summarizing<T, G> {
  /** One summary for each combination of values of these keys, attributes or fields, in their order. `null` is a group. */
  groupBy<K extends Groupable<T>>(...properties: [K, ...K[]]): Summary<T, Flat<G & GroupValues<T, K>>>;
  /**
   * One summary for each window of the range that has rows; `time` is its start. The first starts with the
   * range, unless `align` is set. Besides durations, the size may be months or years: `'1mo'`, `'1y'`.
   */
  window<U extends TimeUnit | undefined = undefined>(
    size: Duration,
    options?: WindowOptions<U>,
  ): Summary<T, Flat<G & { time: WindowTime<T, U> }>>;
  /** One summary for each window that a device's rows cut; `time` and `endTime` are its first and last row's. */
  window<U extends TimeUnit | undefined = undefined>(
    rule: RowWindow<T>,
    options?: WindowUnitOption<U>,
  ): Summary<T, Flat<G & { time: WindowTime<T, U>; endTime: WindowTime<T, U> }>>;
  /** Names what to compute, as in `(a) => ({ mean: a.avg('power') })`. */
  aggregate<A extends Record<string, Aggregate<unknown>>>(
    build: (a: Aggregator<T>) => A,
  ): Summary<T, Flat<G & AggregateValues<A>>>;
  /** For charts: the first, last, lowest and highest point of each part of the range (M4), for each group. */
  downsample<K extends PropertyHolding<T, number | bigint>, U extends TimeUnit | undefined = undefined>(
    property: K,
    options: DownsampleOptions<U>,
  ): Refinable<T, Flat<G & { time: WindowTime<T, U> } & { [P in K]: NonNullable<T[P]> }>>;
}

/** A summary of a model `T`, with rows of type `R`. */
export interface Summary<T, R> extends Refinable<T, R>, Summarizing<T, R> {
  /** Keeps the summary's rows that pass, after any `fill`. */
  having(filter: Where<R>): this;
  /** Adds the windows without rows, and fills null aggregates from within the same group. */
  fill(method: 'previous' | 'linear' | 'null'): this;
  /** The same; with `lookBack`, leading gaps take the last aggregate from before the range. It follows `window`. */
  fill(method: 'previous', options: OnClock<R, FillOptions>): this;
  /** Adds the windows without rows, and puts a constant in the null aggregates of its type. */
  fill<V extends FillValue>(constant: { readonly value: V }): Summary<T, Filled<R, V>>;
}

/** A query on a model. Its rows are instances of the class, each device's in time order. */
export interface Query<T> extends Refinable<T, T>, Summarizing<T, unknown> {
  /** Gives plain objects with only these properties. The rows stay the same, even where all are null. */
  select<K extends PropertyName<T>>(...properties: [K, ...K[]]): Selection<T, Flat<Pick<T, K>>>;
}

/** A query whose rows, of type `R`, have some of the properties of a model `T`. It can sort by any of them. */
export interface Selection<T, R> extends Refinable<T, R> {
  orderBy(property: PropertyName<T> | PropertyName<R>, direction?: 'asc' | 'desc'): this;
}
