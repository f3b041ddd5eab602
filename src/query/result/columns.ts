import { QueryError } from '../../core/errors.js';
import { isDate } from '../../core/input/value-kind.js';
import { LATEST_DATE } from '../../model/record/property-value.js';
import { integerAt } from '../../model/record/row-layout.js';
import { type Column, storedCell } from '../../wire/column.js';
import type { Page, WritableValues } from './page.js';
import type { JsType, Output, PropertyName } from '../input/properties.js';

/** The array that holds a property of type `V`. A `Date` becomes epoch milliseconds, a boolean 0 or 1. */
export type ColumnOf<V> = [NonNullable<V>] extends [number] | [Date]
  ? Float64Array
  : [NonNullable<V>] extends [bigint]
    ? BigInt64Array
    : [NonNullable<V>] extends [boolean]
      ? Uint8Array
      : V[];

/** The columns of rows of type `R`. */
export type Columns<R> = { [K in PropertyName<R>]: ColumnOf<R[K]> } & {
  /**
   * For each property, one byte a row that is 1 where the value is missing; `null` when none is. Such a row
   * holds NaN in a `Float64Array`, and 0 in the other typed arrays.
   */
  nulls: { [K in PropertyName<R>]: Uint8Array | null };
};

/** Converts without allocating a `bigint` for each row. Returns `false` if a value is outside a `Date`'s range. */
function copyWholeNumbers(source: BigInt64Array, target: Float64Array, at: number): boolean {
  const halves = new Int32Array(source.buffer, source.byteOffset, source.length * 2);
  for (let row = 0; row < source.length; row++) {
    const value = integerAt(halves, 2 * row);
    if (Math.abs(value) > LATEST_DATE) return false;
    target[at + row] = value;
  }
  return true;
}

function readEach(
  { type, read }: Output,
  piece: Column,
  target: WritableValues,
  at: number,
  asNumber: boolean,
): void {
  for (let row = 0; row < piece.values.length; row++) {
    const value = read(storedCell(type, piece, row));
    if (Array.isArray(target) || value != null) target[at + row] = asNumber ? Number(value) : value;
  }
}

type Typed = Float64Array | BigInt64Array | Uint8Array;

interface FinishedColumn {
  readonly values: unknown;
  readonly nulls: Uint8Array | null;
}

const ARRAY_FOR: Partial<Record<JsType, new (length: number) => Typed>> = {
  number: Float64Array,
  Date: Float64Array,
  bigint: BigInt64Array,
  boolean: Uint8Array,
};
/** Large steps save copies, and unwritten pages take no physical memory. */
const GROWTH = 4;
/** Up to this many rows, a finished array is always copied to free its unused capacity. */
const SHORT_ROWS = 65_536;
/** A longer result gets capacity for this many cells at once. */
const LONG_CELLS = 2 ** 24;

function withRoom<A extends Typed>(array: A, used: number, needed: number, longRows: number): A {
  if (needed <= array.length) return array;
  const wanted = Math.max(needed, used * GROWTH);
  const larger = new (array.constructor as new (length: number) => A)(
    wanted > SHORT_ROWS ? Math.max(wanted, longRows) : wanted,
  );
  larger.set(array.subarray(0, used) as never);
  return larger;
}

function trimmed(array: Typed, length: number): Typed {
  const isWasteful = length <= SHORT_ROWS ? length < array.length : length * GROWTH < array.length;
  return isWasteful ? array.slice(0, length) : array.subarray(0, length);
}

/** The kind of typed array that could hold a value. */
function jsTypeOf(value: unknown): JsType {
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value) return 'custom';
  return isDate(value) ? 'Date' : (typeof value as JsType);
}

/** A transform's type shows only in its values: they go into a typed array if all of them suit the same one. */
function transformedColumn(values: unknown[]): FinishedColumn {
  const jsType = jsTypeOf(values.find((value) => value != null));
  const nulls = values.some((value) => value == null)
    ? Uint8Array.from(values, (value) => Number(value == null))
    : null;
  const arrayClass = ARRAY_FOR[jsType];
  if (!arrayClass || values.some((value) => value != null && jsTypeOf(value) !== jsType))
    return { values, nulls };
  const typed: WritableValues = new arrayClass(values.length);
  values.forEach((value, row) => (typed[row] = jsType === 'bigint' ? (value ?? 0n) : Number(value ?? NaN)));
  return { values: typed, nulls };
}

/** One output's array. It is filled as the pieces arrive, while the server works on the next. */
class GrowingColumn {
  private values: Typed | unknown[];
  private nulls: Uint8Array | null = null;
  private length = 0;
  /** A repeated value not yet written to a plain array. This lets a key column grow once per device, not per block. */
  private repeated: unknown;

  constructor(
    readonly output: Output,
    private readonly longRows: number,
  ) {
    const arrayClass = ARRAY_FOR[output.jsType];
    this.values = arrayClass ? new arrayClass(0) : [];
  }

  finish(): FinishedColumn {
    const { values, nulls, length } = this;
    if (this.output.jsType === 'custom') return transformedColumn(values as unknown[]);
    if (Array.isArray(values)) this.repeatUpTo(values, length);
    return {
      values: Array.isArray(values) ? values : trimmed(values, length),
      nulls: nulls && (trimmed(nulls, length) as Uint8Array),
    };
  }

  private repeatUpTo(values: unknown[], end: number): void {
    const from = values.length;
    values.length = end;
    values.fill(this.repeated, from);
  }

  add(piece: Column): void {
    const { output, length: at } = this;
    const { values, nulls } = piece;
    const end = (this.length += values.length);
    if (this.nulls || nulls?.includes(1)) {
      this.nulls = withRoom(this.nulls ?? new Uint8Array(0), at, end, this.longRows);
      if (nulls) this.nulls.set(nulls, at);
    }
    if (Array.isArray(this.values)) {
      const repeats = piece.constant && output.jsType === 'string';
      const value = repeats ? output.read(storedCell(output.type, piece, 0)) : undefined;
      if (!repeats || value !== this.repeated) this.repeatUpTo(this.values, at);
      if (repeats) this.repeated = value;
      else readEach(output, piece, this.values, at, false);
      return;
    }

    const target = (this.values = withRoom(this.values, at, end, this.longRows));
    const isNumber = target instanceof Float64Array;
    const { time, field } = output;
    const asStored = time ? time.precision === (isNumber ? 'ms' : time.unit) : !field?.asDecimal;
    if (asStored && !(isNumber && values instanceof BigInt64Array)) target.set(values as never, at);
    else if (!asStored || !copyWholeNumbers(values as BigInt64Array, target as Float64Array, at)) {
      readEach(output, piece, target, at, isNumber);
    }
    if (isNumber && nulls)
      for (let row = 0; row < nulls.length; row++) if (nulls[row] === 1) target[at + row] = NaN;
  }
}

/** Reads a whole result into one array for each output. */
export async function toColumns<R>(pages: AsyncIterable<Page<R>>): Promise<Columns<R>> {
  let columns: GrowingColumn[] | undefined;
  for await (const page of pages) {
    if (page.outputs.some(({ property }) => property === 'nulls')) {
      throw new QueryError(
        "columns() marks missing values under 'nulls', so no property may have that name.",
      );
    }
    columns ??= page.outputs.map(
      (output) => new GrowingColumn(output, Math.floor(LONG_CELLS / page.outputs.length)),
    );
    if (page.length > 0) columns.forEach((column, at) => column.add(page.column(at)));
    page.release?.();
  }
  const finished = (columns ?? []).map((column) => ({
    property: column.output.property,
    ...column.finish(),
  }));
  const each = (part: 'values' | 'nulls'): object =>
    Object.fromEntries(finished.map((column) => [column.property, column[part]]));
  return { ...each('values'), nulls: each('nulls') } as Columns<R>;
}
