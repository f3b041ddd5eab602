import type { PropertyName } from '../input/properties.js';
import type { TimeInput } from '../time/time-input.js';

/** Tests that every type of property has. */
export interface EqualityFilter<V> {
  /** `null` asks for rows without a value. */
  readonly eq?: V | null;
  /** `null` asks for rows with a value. Any other operand, as in SQL, passes no row that lacks one. */
  readonly ne?: V | null;
  /** An empty list passes nothing. */
  readonly in?: readonly V[];
  /** An empty list passes everything. */
  readonly notIn?: readonly V[];
}

/** Tests of numbers, times and text. Text is ordered by code point. */
export interface RangeFilter<V> extends EqualityFilter<V> {
  readonly gt?: V;
  readonly gte?: V;
  readonly lt?: V;
  readonly lte?: V;
}

/** Tests of text. */
export interface TextFilter<V> extends EqualityFilter<V>, Omit<RangeFilter<string>, keyof EqualityFilter<V>> {
  /** The whole text, case and all: `%` is any run of characters, `_` is one, and a backslash escapes. */
  readonly like?: string;
  /** A JavaScript regular expression that must match somewhere. Text is compiled with the `u` flag. */
  readonly regexp?: string | RegExp;
}

type Ranged<V> = V | RangeFilter<V>;

/** What a filter may say of a property of type `V`: a value that it equals, `null`, or tests that all hold. */
export type PropertyFilter<V> =
  | null
  | ([V] extends [string]
      ? V | TextFilter<V>
      : [V] extends [number]
        ? Ranged<number>
        : [V] extends [bigint]
          ? Ranged<bigint | number>
          : [V] extends [Date]
            ? Ranged<TimeInput>
            : [V] extends [boolean | Uint8Array]
              ? V | EqualityFilter<V>
              : EqualityFilter<V>);

/** A filter on rows of type `T`, with SQL's logic of nulls. All its entries must hold; `undefined` is an error. */
export type Where<T> = {
  readonly [K in PropertyName<T>]?: K extends 'time'
    ? PropertyFilter<NonNullable<T[K]>> | Ranged<TimeInput>
    : PropertyFilter<NonNullable<T[K]>>;
} & {
  readonly AND?: readonly Where<T>[];
  /** An empty list passes nothing. */
  readonly OR?: readonly Where<T>[];
  readonly NOT?: Where<T>;
};
