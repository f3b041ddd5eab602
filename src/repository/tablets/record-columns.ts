// Turns records into a tablet's columns. One device's records lie far apart, so they are taken a block at a time: a
// short loop has the processor fetch many of them at once, and the loops after it find them in its cache.
import type { RowBuffer } from '../../model/record/row-buffer.js';
import type { RequestMemory } from './request-memory.js';

const BLOCK_ROWS = 64;
/** Up to this length, a loop copies bytes faster than a call into Node does. */
const SHORT_COPY = 48;

/** The first word of each record of the block. */
const RECORDS = new Int32Array(BLOCK_ROWS);

/** Notes the block that starts at `rows[from]`, and gives its length. */
function openBlock({ model }: RowBuffer, rows: Int32Array, from: number): number {
  const { words } = model.layout;
  const count = Math.min(BLOCK_ROWS, rows.length - from);
  for (let row = 0; row < count; row++) RECORDS[row] = rows[from + row]! * words;
  return count;
}

/**
 * Copies the time and the values of fixed width of `rows`, which become rows `first` onwards of the memory's next
 * tablet, of `total` rows. Records and tablets both have their columns by width, so each kind is one run.
 */
export function gatherNumbers(
  buffer: RowBuffer,
  rows: Int32Array,
  { bytes, words, longs, start }: RequestMemory,
  first: number,
  total: number,
): void {
  const { i32, i64, u8 } = buffer;
  const { layout } = buffer.model;
  const wide = 1 + layout.wide.length;
  const narrowEnd = wide * 2 + layout.narrow.length;
  const firstFlag = (layout.nullWord + layout.nullWords) * 4;
  const flags = layout.flags.length;
  for (let from = 0; from < rows.length; from += BLOCK_ROWS) {
    const count = openBlock(buffer, rows, from);
    for (let column = 0; column < wide; column++) {
      const to = (start >> 3) + column * total + first + from;
      for (let row = 0; row < count; row++) longs[(to + row) | 0] = i64[((RECORDS[row]! >> 1) + column) | 0]!;
    }
    for (let word = wide * 2; word < narrowEnd; word++) {
      const to = (start >> 2) + word * total + first + from;
      for (let row = 0; row < count; row++) words[(to + row) | 0] = i32[(RECORDS[row]! + word) | 0]!;
    }
    for (let flag = 0; flag < flags; flag++) {
      const to = start + (narrowEnd * 4 + flag) * total + first + from;
      for (let row = 0; row < count; row++)
        bytes[(to + row) | 0] = u8[((RECORDS[row]! << 2) + firstFlag + flag) | 0]!;
    }
  }
}

/** Writes the text columns of the rows of all `spans` at `at`, each text behind its length. Gives the position after them. */
export function gatherTexts(
  { i32, heap: { bytes: heap }, model }: RowBuffer,
  spans: readonly Int32Array[],
  bytes: Buffer,
  at: number,
): number {
  const { words, texts } = model.layout;
  let to = at;
  for (const { offset } of texts) {
    for (const rows of spans) {
      for (const row of rows) {
        const word = row * words + (offset >> 2);
        const from = i32[word]!;
        const length = i32[word + 1]!;
        to = bytes.writeInt32BE(length, to);
        if (length > SHORT_COPY) heap.copy(bytes, to, from, from + length);
        else for (let byte = 0; byte < length; byte++) bytes[to + byte] = heap[from + byte]!;
        to += length;
      }
    }
  }
  return to;
}
