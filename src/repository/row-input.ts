type DataKeys<T> = { [K in keyof T]-?: T[K] extends (...args: never[]) => unknown ? never : K }[keyof T];
type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
/** Nullable and optional properties, and read-only ones, which may be getters. */
type SpareKeys<T> = {
  [K in keyof T]-?: [Extract<T[K], null | undefined>] extends [never]
    ? Same<Pick<T, K>, Readonly<Pick<T, K>>> extends true
      ? K
      : never
    : K;
}[keyof T];

/** A row to write: an instance of the class, or a plain object, which may leave out what can be missing. */
export type RowInput<T> = Pick<T, Exclude<DataKeys<T>, SpareKeys<T>>> & {
  [K in keyof T & DataKeys<T> & SpareKeys<T>]?: T[K] | undefined;
};

type TypedArrayFor<V> = V extends number
  ? | Float64Array
    | Float32Array
    | Int32Array
    | Uint32Array
    | Int16Array
    | Uint16Array
    | Int8Array
    | Uint8Array
    | BigInt64Array
  : V extends bigint
    ? BigInt64Array
    : V extends boolean
      ? Uint8Array
      : V extends Date
        ? Float64Array | BigInt64Array
        : never;

/**
 * One device's rows by column: a single value for each key and attribute, an array for the time and each field.
 * In a typed array a `Date` is its epoch milliseconds and a boolean is 0 or 1.
 */
export type ColumnsInput<T> = {
  [K in keyof RowInput<T>]:
    | readonly RowInput<T>[K][]
    | TypedArrayFor<RowInput<T>[K]>
    | Extract<RowInput<T>[K], string | number | null | undefined>;
} & {
  /** For a field, one byte a row that is 1 where the value is missing, as `columns()` gives them. */
  nulls?: { [K in keyof T]?: Uint8Array | null };
};
