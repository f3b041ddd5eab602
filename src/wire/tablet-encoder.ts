import { dataTypeById, TSDataType, type StoredValue } from '../core/data/data-type.js';
import { swapByteOrder } from './byte-order.js';
import { ByteWriter } from './byte-writer.js';
import { writeCell } from './cell.js';
import type { EncodedTablet, TabletSchema } from './encoded-tablet.js';
import { bitmapBytes, writeNullBitmaps } from './tablet-nulls.js';

/** The cells of one column, checked against its type. `null` and `undefined` are nulls. */
export interface TabletColumn {
  readonly cells: ArrayLike<unknown>;
  /** Makes a row null whatever its cell holds. */
  readonly isNull?: (row: number) => boolean;
}

type Times = ArrayLike<number | bigint>;

const NATIVE_ARRAYS: Partial<Record<TSDataType, abstract new () => ArrayBufferView>> = {
  [TSDataType.INT32]: Int32Array,
  [TSDataType.INT64]: BigInt64Array,
  [TSDataType.TIMESTAMP]: BigInt64Array,
  [TSDataType.FLOAT]: Float32Array,
  [TSDataType.DOUBLE]: Float64Array,
};

/** Whether the cells are the type's own typed array, which can hold nothing wrong. */
export function isNativeArray(type: TSDataType, cells: unknown): cells is ArrayBufferView {
  const Native = NATIVE_ARRAYS[type];
  return Native !== undefined && cells instanceof Native;
}

/** The rows in time order, equal times as given; `undefined` when they already are. */
function timeOrder(times: Times, rowCount: number): number[] | undefined {
  let sorted = true;
  for (let row = 1; sorted && row < rowCount; row++) sorted = times[row - 1]! <= times[row]!;
  if (sorted) return undefined;
  const rows = Array.from({ length: rowCount }, (_, row) => row);
  return rows.sort((a, b) => (times[a]! < times[b]! ? -1 : times[a]! > times[b]! ? 1 : 0));
}

/** Returns the positions of the null rows. */
function writeColumn(
  out: ByteWriter,
  type: TSDataType,
  { cells, isNull }: TabletColumn,
  rowCount: number,
  order: readonly number[] | undefined,
): number[] {
  const { width } = dataTypeById(type)!;
  const nulls: number[] = [];
  if (!order && isNativeArray(type, cells)) {
    const copy = Buffer.from(new Uint8Array(cells.buffer, cells.byteOffset, rowCount * width));
    out.write(swapByteOrder(copy, width));
    if (isNull) for (let row = 0; row < rowCount; row++) if (isNull(row)) nulls.push(row);
    return nulls;
  }
  // Zeros serve as a filler of any type, and as the length of an empty one.
  const filler = new Uint8Array(width || 4);
  for (let at = 0; at < rowCount; at++) {
    const row = order ? order[at]! : at;
    const cell = cells[row];
    if (cell === null || cell === undefined || isNull?.(row)) {
      nulls.push(at);
      out.write(filler);
    } else writeCell(out, type, cell as StoredValue);
  }
  return nulls;
}

/** Copies the first `rowCount` rows, sorted stably (quirk:unsorted-tablet). */
export function encodeTablet(
  target: string,
  schema: TabletSchema,
  rowCount: number,
  times: Times,
  columns: readonly TabletColumn[],
): EncodedTablet {
  const order = timeOrder(times, rowCount);
  const timestamps = new ByteWriter(rowCount * 8);
  writeColumn(timestamps, TSDataType.INT64, { cells: times }, rowCount, order);
  const rowWidth = schema.types.reduce((sum, type) => sum + (dataTypeById(type)!.width || 16), 0);
  const values = new ByteWriter(rowCount * rowWidth + columns.length * (1 + bitmapBytes(rowCount)));
  const nullRows = columns.map((column, at) =>
    writeColumn(values, schema.types[at]!, column, rowCount, order),
  );
  writeNullBitmaps(values, nullRows, rowCount);
  return { target, schema, rowCount, timestamps: timestamps.toBytes(), values: values.toBytes() };
}
