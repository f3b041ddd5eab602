import { unpackDate } from '../core/data/calendar-date.js';
import type { DataTypeName, StoredValue } from '../core/data/data-type.js';

/**
 * One slot a row, by physical type: BOOLEAN is a `Uint8Array` of 0 and 1; INT32 and DATE (yyyymmdd) an
 * `Int32Array`; INT64 and TIMESTAMP a `BigInt64Array`; TEXT and STRING strings; BLOB `Buffer`s.
 * A null row holds zero, `''` or no bytes. Nothing here shares memory with a socket's buffer.
 */
export type ColumnValues =
  Uint8Array | Int32Array | BigInt64Array | Float32Array | Float64Array | string[] | Uint8Array[];

export type Cell = StoredValue | null;

/** The decoded cells of one column of one block. */
export interface Column {
  readonly values: ColumnValues;
  /** One byte a row, 1 where it is null; `null` when no row is. */
  readonly nulls: Uint8Array | null;
  /** True when the server sent one cell for all rows. `values` and `nulls` are still filled for each. */
  readonly constant: boolean;
}

/** Some rows of a result, by column. */
export interface ResultBlock {
  readonly length: number;
  /** In the server's precision. Meaningless in a result without a time column. */
  readonly times: BigInt64Array;
  readonly columns: readonly Column[];
  /** Lets a later block have this one's memory. Its typed arrays must not be read afterwards. */
  readonly release?: () => void;
}

/** One cell of a column whose logical type is `type`. */
export function storedCell(type: DataTypeName, column: Column, row: number): StoredValue | null {
  if (column.nulls !== null && column.nulls[row] === 1) return null;
  const value = column.values[row]!;
  if (type === 'BOOLEAN') return value === 1;
  return type === 'DATE' ? unpackDate(value as number) : value;
}
