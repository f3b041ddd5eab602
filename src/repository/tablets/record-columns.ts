// Turns records into a tablet's columns. One device's records lie far apart, so they are taken a block at a time: a
// short loop has the processor fetch many of them at once, and the loops after it find them in its cache.
import type { RowBuffer } from '../../model/record/row-buffer.js';
import type { RequestMemory } from './request-memory.js';

const BLOCK_ROWS = 64;
/** Up to this length, a loop copies bytes faster than a call into Node does. */
const SHORT_COPY = 256;
const CACHE_LINE = 64;

/** The first word of each record of the block. */
const RECORDS = new Int32Array(BLOCK_ROWS);
/** Holds a result of the prefetch, so that V8 cannot optimise its reads away. */
const FETCHED = new Int32Array(1);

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

/** Where each text column starts, the first at `at`, and after them where the last ends. */
function textStarts(buffer: RowBuffer, spans: readonly Int32Array[], at: number): Int32Array {
  const { i32 } = buffer;
  const { words, texts } = buffer.model.layout;
  const starts = new Int32Array(texts.length + 1).fill(at, 0, 1);
  texts.forEach(({ offset }, column) => {
    const lengthWord = (offset >> 2) + 1;
    let end = starts[column]!;
    for (const rows of spans) {
      for (let row = 0; row < rows.length; row++) end += 4 + i32[rows[row]! * words + lengthWord]!;
    }
    starts[column + 1] = end;
  });
  return starts;
}

/** Prefetches the start of each of the block's texts at `word` into the processor's cache. */
function fetchTexts({ i32, heap: { bytes: heap } }: RowBuffer, count: number, word: number): void {
  let seen = 0;
  for (let row = 0; row < count; row++) {
    const from = i32[RECORDS[row]! + word]!;
    const length = i32[RECORDS[row]! + word + 1]!;
    if (length > 0) seen |= heap[from]! | heap[from + Math.min(length - 1, CACHE_LINE)]!;
  }
  FETCHED[0] = seen;
}

/** Copies eight bytes as one double, unless that is a NaN, whose bits JavaScript need not keep. UTF-8 never makes one. */
function copyEight(source: DataView, from: number, target: DataView, to: number): void {
  const bits = source.getFloat64(from, true);
  if (!Number.isNaN(bits)) return target.setFloat64(to, bits, true);
  target.setInt32(to, source.getInt32(from));
  target.setInt32(to + 4, source.getInt32(from + 4));
}

/** Copies the block's texts at `word`, each behind its length, to `at` onwards. Gives the position after them. */
function copyTexts(
  { i32, heap: { bytes: heap } }: RowBuffer,
  count: number,
  word: number,
  source: DataView,
  bytes: Buffer,
  target: DataView,
  at: number,
): number {
  let to = at;
  for (let row = 0; row < count; row++) {
    const from = i32[RECORDS[row]! + word]!;
    const length = i32[RECORDS[row]! + word + 1]!;
    target.setInt32(to, length);
    to += 4;
    if (length > SHORT_COPY) heap.copy(bytes, to, from, from + length);
    else if (length < 8) for (let byte = 0; byte < length; byte++) bytes[to + byte] = heap[from + byte]!;
    else {
      const last = length - 8;
      for (let byte = 0; byte < last; byte += 8)
        copyEight(source, (from + byte) | 0, target, (to + byte) | 0);
      copyEight(source, from + last, target, to + last);
    }
    to += length;
  }
  return to;
}

/** Writes the text columns of the rows of all `spans` at `at`, and gives the position after them. */
export function gatherTexts(
  buffer: RowBuffer,
  spans: readonly Int32Array[],
  bytes: Buffer,
  at: number,
): number {
  const heap = buffer.heap.bytes;
  const { texts } = buffer.model.layout;
  const next = textStarts(buffer, spans, at);
  const source = new DataView(heap.buffer, heap.byteOffset, heap.length);
  const target = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (const rows of spans) {
    for (let from = 0; from < rows.length; from += BLOCK_ROWS) {
      const count = openBlock(buffer, rows, from);
      for (let column = 0; column < texts.length; column++) {
        const word = texts[column]!.offset >> 2;
        fetchTexts(buffer, count, word);
        next[column] = copyTexts(buffer, count, word, source, bytes, target, next[column]!);
      }
    }
  }
  return next[texts.length]!;
}
