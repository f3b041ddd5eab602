import type { ByteWriter } from './byte-writer.js';

/** The size of a column's bitmap: a byte more than needed when the rows are a multiple of 8. */
export const bitmapBytes = (rows: number): number => (rows >> 3) + 1;

/** A tablet's bitmaps count from the lowest bit, unlike those of a result. */
export function isNullAt(bitmap: Uint8Array, row: number): boolean {
  return (bitmap[row >> 3]! & (1 << (row & 7))) !== 0;
}

/** Ends a tablet's values, given the null rows of each column. The length must be exact (quirk:long-bitmap). */
export function writeNullBitmaps(
  out: ByteWriter,
  nullRows: readonly (readonly number[])[],
  rowCount: number,
): void {
  if (nullRows.every((rows) => rows.length === 0)) return;
  for (const rows of nullRows) {
    out.writeByte(rows.length === 0 ? 0 : 1);
    if (rows.length === 0) continue;
    const bitmap = new Uint8Array(bitmapBytes(rowCount));
    for (const row of rows) bitmap[row >> 3]! |= 1 << (row & 7);
    out.write(bitmap);
  }
}
