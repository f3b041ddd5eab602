import type { Duration } from '../../core/data/duration.js';
import type { CallOptions } from '../../session/executor.js';
import type { PropertyHolding, PropertyName } from '../input/properties.js';
import type { Pageable } from '../page/page-types.js';
import type { Columns } from '../result/columns.js';
import type { Result } from '../result/result.js';

/** Options of `asOf`. */
export interface AsOfOptions<N extends string = string, K extends string = string> {
  /** The new property, which holds the other query's row, or `null`. */
  readonly as: N;
  /**
   * Properties that must be equal in both rows. With the keys that its `where` fixes, they must name one device or
   * group of the other query. @default none
   */
  readonly on?: readonly K[];
  /** How much older than a row the other row may be. 0 takes only equal times. @default any age */
  readonly within?: Duration;
}

/** Only in types: it lets `asOf` infer the model and rows of the other query. */
declare const QUERY_TYPES: unique symbol;

interface TypedQuery<T = unknown, R = unknown> {
  readonly [QUERY_TYPES]: { readonly model: T; readonly row: R };
}

type RowOf<Q extends TypedQuery> = Q[typeof QUERY_TYPES]['row'];

/** What a query can be joined by: a summary's own properties, or else its model's, selected or not. */
type JoinedBy<Q extends TypedQuery> = Q extends { having: unknown }
  ? RowOf<Q>
  : Q[typeof QUERY_TYPES]['model'];

/** Refuses a summary without windows. */
type Timed<Q extends TypedQuery> = Q extends { having: unknown }
  ? 'time' extends keyof RowOf<Q>
    ? unknown
    : { 'needs a window, to have a time': never }
  : unknown;

type SharedProperty<A, B> =
  | (PropertyHolding<A, string> & PropertyHolding<B, string>)
  | (PropertyHolding<A, number> & PropertyHolding<B, number>);

type Unused<N, R> = N extends keyof R ? { 'is a property already': N } : unknown;

type WithRow<R, N extends string, S> = R & { [P in N]: S | null };

type WithColumns<C, N extends string, S> = C & { [P in PropertyName<S> as `${N}.${P}`]: S[P] | null };

/** A query on a model `T`, with rows of type `R`, that can be either side of a join. */
export interface Joinable<T, R> extends TypedQuery<T, R> {
  /** Gives each row, under `as`, the other query's newest row at or before its time; or `null`. */
  asOf<Self extends TypedQuery, Q extends TypedQuery, N extends string>(
    this: Self & Timed<Self>,
    other: Q & Timed<Q>,
    options: AsOfOptions<N, SharedProperty<JoinedBy<Self>, JoinedBy<Q>>> & Unused<N, R>,
  ): Joined<JoinedBy<Self>, WithRow<R, N, RowOf<Q>>, WithColumns<R, N, RowOf<Q>>>;
}

/** The result of `asOf`, with rows of type `R` and the flat properties `C`. It can join again by the properties of `T`. */
export interface Joined<T, R, C> extends Omit<Result<R>, 'columns'>, Pageable<R> {
  /** One array for each property. Those of a joined row are named like `'weather.temperature'`. */
  columns(options?: CallOptions): Promise<Columns<C>>;
  /** Joins one more query. */
  asOf<Q extends TypedQuery, N extends string>(
    other: Q & Timed<Q>,
    options: AsOfOptions<N, SharedProperty<T, JoinedBy<Q>>> & Unused<N, R>,
  ): Joined<T, WithRow<R, N, RowOf<Q>>, WithColumns<C, N, RowOf<Q>>>;
}
