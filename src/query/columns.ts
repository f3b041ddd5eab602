import { endianness } from 'node:os';
import { QueryError } from '../core/errors.js';
import { type Column, storedCell } from '../wire/column.js';
import { type Slots, wholeColumn } from './page.js';
import type { Held, Output, PropertyName } from './properties.js';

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

/** One output of a whole result, still in the pieces that it came in. */
export interface CollectedColumn {
  readonly output: Output;
  readonly pieces: readonly Column[];
}

const [LOW, HIGH] = endianness() === 'LE' ? [0, 1] : [1, 0];
const LATEST_DATE = 8.64e15;

/** Converts without a `bigint` for each row. `false` when a value is too large to be sure of. */
function copyWholeNumbers(source: BigInt64Array, target: Float64Array, at: number): boolean {
  const halves = new Int32Array(source.buffer, source.byteOffset, source.length * 2);
  for (let row = 0; row < source.length; row++) {
    const value = halves[2 * row + HIGH]! * 2 ** 32 + (halves[2 * row + LOW]! >>> 0);
    if (Math.abs(value) > LATEST_DATE) return false;
    target[at + row] = value;
  }
  return true;
}

function readEach({ type, read }: Output, piece: Column, target: Slots, at: number, asNumber: boolean): void {
  for (let row = 0; row < piece.values.length; row++) {
    const value = read(storedCell(type, piece, row));
    if (Array.isArray(target) || value != null) target[at + row] = asNumber ? Number(value) : value;
  }
}

/** A transform's type shows only in its values. */
function heldBy({ output, pieces }: CollectedColumn): Held {
  if (output.held !== 'custom') return output.held;
  for (const piece of pieces) {
    const row = piece.nulls?.indexOf(0) ?? 0;
    if (row < 0 || piece.values.length === 0) continue;
    const value = output.read(storedCell(output.type, piece, row));
    return value instanceof Date ? 'Date' : (typeof value as Held);
  }
  return 'custom';
}

function valuesOf(column: CollectedColumn, length: number): unknown {
  const { output, pieces } = column;
  const { type, time } = output;
  const held = heldBy(column);
  const isNumber = held === 'number' || held === 'Date';
  const asStored = output.held !== 'custom' && (!time || time.precision === (isNumber ? 'ms' : time.unit));
  if (asStored && (held === 'bigint' || held === 'boolean')) return wholeColumn(type, pieces).values;

  const typed = { number: Float64Array, Date: Float64Array, bigint: BigInt64Array, boolean: Uint8Array };
  const target = held in typed ? new typed[held as keyof typeof typed](length) : new Array<unknown>(length);
  let at = 0;
  for (const piece of pieces) {
    const { values, nulls } = piece;
    if (target instanceof Float64Array) {
      if (asStored && !(values instanceof BigInt64Array)) target.set(values as Float64Array, at);
      else if (!asStored || !copyWholeNumbers(values as BigInt64Array, target, at)) {
        readEach(output, piece, target, at, true);
      }
      if (nulls) for (let row = 0; row < nulls.length; row++) if (nulls[row] === 1) target[at + row] = NaN;
    } else if (piece.constant && held === 'string') {
      (target as unknown[]).fill(output.read(storedCell(type, piece, 0)), at, at + values.length);
    } else readEach(output, piece, target, at, false);
    at += values.length;
  }
  return target;
}

function nullsOf({ pieces }: CollectedColumn, length: number): Uint8Array | null {
  if (!pieces.some(({ nulls }) => nulls?.includes(1))) return null;
  const marks = new Uint8Array(length);
  let at = 0;
  for (const { nulls, values } of pieces) {
    if (nulls) marks.set(nulls, at);
    at += values.length;
  }
  return marks;
}

export function toColumns<R>(columns: readonly CollectedColumn[], length: number): Columns<R> {
  if (columns.some(({ output }) => output.property === 'nulls')) {
    throw new QueryError("columns() marks missing values under 'nulls', so no property may have that name.");
  }
  const each = (make: (column: CollectedColumn, length: number) => unknown): object =>
    Object.fromEntries(columns.map((column) => [column.output.property, make(column, length)]));
  return { ...each(valuesOf), nulls: each(nullsOf) } as Columns<R>;
}
