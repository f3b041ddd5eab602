import { dataTypeById } from '../core/data/data-type.js';
import { ByteReader } from './byte-reader.js';
import { ColumnCategory, type EncodedTablet } from './encoded-tablet.js';
import { ByteWriter } from './byte-writer.js';
import { bitmapBytes, isNullAt, writeNullBitmaps } from './tablet-nulls.js';

interface ColumnLocation {
  /** Where a row's cell starts in `values`; the row after the last gives the column's end. */
  readonly offsetOf: (row: number) => number;
  bitmap?: Uint8Array;
}

function locateColumns({ schema, rowCount, values }: EncodedTablet): ColumnLocation[] {
  const input = new ByteReader(values);
  const columns = schema.types.map((type): ColumnLocation => {
    const { width } = dataTypeById(type)!;
    if (width > 0) {
      const start = input.advance(rowCount * width);
      return { offsetOf: (row) => start + row * width };
    }
    const offsets = new Uint32Array(rowCount + 1);
    for (let row = 0; row < rowCount; row++) offsets[row] = input.advance(input.readI32()) - 4;
    offsets[rowCount] = input.position;
    return { offsetOf: (row) => offsets[row]! };
  });
  if (input.remaining === 0) return columns;
  for (const column of columns) if (input.readByte() === 1) column.bitmap = input.read(bitmapBytes(rowCount));
  return columns;
}

/** Copies the cells of rising `rows`, neighbours in one piece. */
function copyCells(
  out: ByteWriter,
  bytes: Uint8Array,
  { offsetOf }: ColumnLocation,
  rows: readonly number[],
): void {
  for (let at = 0; at < rows.length;) {
    const first = rows[at]!;
    let end = first + 1;
    while (rows[++at] === end) end++;
    out.write(bytes.subarray(offsetOf(first), offsetOf(end)));
  }
}

/** One tablet for each list of rising row numbers. */
export function selectRows(
  tablet: EncodedTablet,
  selections: readonly (readonly number[])[],
): EncodedTablet[] {
  const columns = locateColumns(tablet);
  return selections.map((rows) => {
    const timestamps = new ByteWriter(1024);
    copyCells(timestamps, tablet.timestamps, { offsetOf: (row) => row * 8 }, rows);
    const values = new ByteWriter(1024);
    for (const column of columns) copyCells(values, tablet.values, column, rows);
    const nullRows = columns.map(({ bitmap }) =>
      bitmap ? rows.flatMap((row, at) => (isNullAt(bitmap, row) ? [at] : [])) : [],
    );
    writeNullBitmaps(values, nullRows, rows.length);
    return { ...tablet, rowCount: rows.length, timestamps: timestamps.toBytes(), values: values.toBytes() };
  });
}

/** The rows in order, as `count` tablets of about equal length. */
export function divideRows(tablet: EncodedTablet, count: number): EncodedTablet[] {
  const length = Math.ceil(tablet.rowCount / count);
  const selections: number[][] = [];
  for (let first = 0; first < tablet.rowCount; first += length) {
    selections.push(Array.from({ length: Math.min(length, tablet.rowCount - first) }, (_, at) => first + at));
  }
  return selectRows(tablet, selections);
}

/** Tablets of one target and schema as one, their rows in turn. No device may be in two of them. */
export function joinTablets(tablets: readonly EncodedTablet[]): EncodedTablet {
  const { target, schema } = tablets[0]!;
  const values = new ByteWriter(tablets.reduce((size, tablet) => size + tablet.values.length, 0));
  const locations = tablets.map(locateColumns);
  let rowCount = 0;
  const nullRows = schema.types.map((_, column) => {
    const nulls: number[] = [];
    rowCount = 0;
    tablets.forEach((tablet, at) => {
      const { offsetOf, bitmap } = locations[at]![column]!;
      values.write(tablet.values.subarray(offsetOf(0), offsetOf(tablet.rowCount)));
      for (let row = 0; bitmap && row < tablet.rowCount; row++)
        if (isNullAt(bitmap, row)) nulls.push(rowCount + row);
      rowCount += tablet.rowCount;
    });
    return nulls;
  });
  writeNullBitmaps(values, nullRows, rowCount);
  const timestamps = Buffer.concat(tablets.map((tablet) => tablet.timestamps));
  return { target, schema, rowCount, timestamps, values: values.toBytes() };
}

/** For each of the first `rows` rows of a table's tablet, text that is equal for the rows of one device. */
export function deviceKeys(tablet: EncodedTablet, rows: number): string[] {
  const { database, categories } = tablet.schema.table!;
  const { bytes } = new ByteReader(tablet.values);
  const tags = locateColumns(tablet)
    .map((location, at) => ({ ...location, name: tablet.schema.measurements[at]!.toLowerCase() }))
    .filter((_, at) => categories[at] === ColumnCategory.TAG)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const table = `${database}.${tablet.target}`.toLowerCase();
  return Array.from({ length: rows }, (_, row) => {
    let key = table;
    for (const { name, offsetOf, bitmap } of tags) {
      if (!bitmap || !isNullAt(bitmap, row))
        key += name + bytes.toString('latin1', offsetOf(row), offsetOf(row + 1));
    }
    return key;
  });
}
