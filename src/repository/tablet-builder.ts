import type { RowBuffer } from '../model/row-buffer.js';
import type { Slot } from '../model/row-layout.js';
import type { EncodedTablet } from '../wire/encoded-tablet.js';
import type { RequestMemory } from './request-memory.js';
import type { TabletShape } from './tablet-shape.js';
import { isAscending, sortByTime } from './time-order.js';

/** Some rows of one device. */
export interface Span {
  /** The device's position in the buffer's `deviceKeys`. */
  readonly device: number;
  readonly deviceName: string;
  /** Positions in the buffer. Building a tablet sorts them. */
  readonly rows: Int32Array;
  /** The attributes that the device's rows give a value. */
  readonly attributes: readonly Slot[];
  /** The cell of each column that is the same for the whole device: keys, then `attributes`. */
  readonly cells: readonly Buffer[];
}

export function rowsIn(spans: readonly Span[]): number {
  return spans.reduce((sum, { rows }) => sum + rows.length, 0);
}

/** Up to this length, a loop copies bytes faster than a call into Node does. */
const SHORT_COPY = 160;

/**
 * Copies the time and the values of fixed width of `rows`, which become rows `first` onwards of the tablet of
 * `total` rows at byte `start`. Records and tablets both have their columns by width, so each kind is one run.
 */
function gatherNumbers(
  buffer: RowBuffer,
  rows: Int32Array,
  bytes: Uint8Array,
  words: Int32Array,
  longs: BigInt64Array,
  start: number,
  first: number,
  total: number,
): void {
  const { i32, i64, u8 } = buffer;
  const { layout } = buffer.model;
  const recordWords = layout.words;
  const wide = 1 + layout.wide.length;
  const narrow = layout.narrow.length;
  const flags = layout.flags.length;
  const firstFlag = (layout.nullWord + layout.nullWords) * 4;
  const wideAt = (start >> 3) + first;
  const narrowAt = (start >> 2) + wide * total * 2 + first;
  const flagsAt = start + (wide * 8 + narrow * 4) * total + first;
  for (let row = 0; row < rows.length; row++) {
    const record = rows[row]! * recordWords;
    for (let from = record >> 1, end = from + wide, to = wideAt + row; from < end; to += total)
      longs[to] = i64[from++]!;
    for (let from = record + wide * 2, end = from + narrow, to = narrowAt + row; from < end; to += total)
      words[to] = i32[from++]!;
    for (let from = record * 4 + firstFlag, end = from + flags, to = flagsAt + row; from < end; to += total)
      bytes[to] = u8[from++]!;
  }
}

/** Where each text column of a tablet starts, the first at `at`, and after them where the last ends. */
function textStarts(
  buffer: RowBuffer,
  spans: readonly Span[],
  lengthWords: Int32Array,
  at: number,
): Int32Array {
  const { i32 } = buffer;
  const { words } = buffer.model.layout;
  const starts = new Int32Array(lengthWords.length + 1);
  for (const { rows } of spans) {
    for (let row = 0; row < rows.length; row++) {
      const record = rows[row]! * words;
      for (let column = 0; column < lengthWords.length; column++)
        starts[column + 1]! += 4 + i32[record + lengthWords[column]!]!;
    }
  }
  starts[0] = at;
  for (let column = 1; column < starts.length; column++) starts[column]! += starts[column - 1]!;
  return starts;
}

/** Copies row by row, since a row's texts lie together, and gives the position after the columns. */
function gatherTexts(buffer: RowBuffer, spans: readonly Span[], bytes: Buffer, at: number): number {
  const { i32, heap } = buffer;
  const { words, texts } = buffer.model.layout;
  const lengthWords = Int32Array.from(texts, ({ offset }) => (offset >> 2) + 1);
  const next = textStarts(buffer, spans, lengthWords, at);
  const source = new DataView(heap.buffer, heap.byteOffset, heap.length);
  const target = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (const { rows } of spans) {
    for (let row = 0; row < rows.length; row++) {
      const record = rows[row]! * words;
      for (let column = 0; column < lengthWords.length; column++) {
        const from = i32[record + lengthWords[column]! - 1]!;
        const length = i32[record + lengthWords[column]!]!;
        const to = next[column]! + 4;
        target.setInt32(to - 4, length);
        next[column] = to + length;
        if (length > SHORT_COPY) heap.copy(bytes, to, from, from + length);
        else if (length < 4) for (let byte = 0; byte < length; byte++) bytes[to + byte] = heap[from + byte]!;
        else {
          const last = length - 4;
          for (let byte = 0; byte < last; byte += 4)
            target.setInt32(to + byte, source.getInt32(from + byte, true), true);
          target.setInt32(to + last, source.getInt32(from + last, true), true);
        }
      }
    }
  }
  return next[lengthWords.length]!;
}

/** A flag for the column and, if it has a null, one bit a row, lowest first. Gives the position after them. */
function writeBitmap(
  buffer: RowBuffer,
  spans: readonly Span[],
  slot: Slot,
  total: number,
  bytes: Buffer,
  at: number,
): number {
  const { i32 } = buffer;
  const { words, nullWord } = buffer.model.layout;
  const word = nullWord + (slot.index >> 5);
  const end = at + 2 + (total >> 3);
  bytes.fill(0, at, end);
  let position = 0;
  let any = 0;
  for (const { rows } of spans) {
    for (let row = 0; row < rows.length; row++, position++) {
      const bit = (i32[rows[row]! * words + word]! >>> slot.index) & 1;
      bytes[at + 1 + (position >> 3)]! |= bit << (position & 7);
      any |= bit;
    }
  }
  bytes[at] = any;
  return any ? end : at + 1;
}

/** Lays spans with the same attributes into `memory` as one tablet, each device's rows sorted by time. */
export function buildTablet(
  shape: TabletShape,
  buffer: RowBuffer,
  spans: readonly Span[],
  memory: RequestMemory,
): EncodedTablet {
  const { layout } = shape.model;
  const { bytes, words, longs, start } = memory;
  const total = rowsIn(spans);

  let first = 0;
  for (const { rows } of spans) {
    gatherNumbers(buffer, rows, bytes, words, longs, start, first, total);
    if (!isAscending(words, (start >> 2) + first * 2, rows.length)) {
      sortByTime(buffer, rows);
      gatherNumbers(buffer, rows, bytes, words, longs, start, first, total);
    }
    first += rows.length;
  }
  memory.swapNumbers(total, layout.wide.length, layout.narrow.length);

  let at = start + total * shape.numberBytes;
  if (layout.texts.length > 0) at = gatherTexts(buffer, spans, bytes, at);
  const bitmap: BitmapWriter = (slot, at) => writeBitmap(buffer, spans, slot, total, bytes, at);
  return finishTablet(shape, spans, total, memory, at, buffer.hasNulls ? bitmap : undefined);
}

/** Writes one column's part of a tablet's bitmaps at `at`, and gives the position after it. */
export type BitmapWriter = (slot: Slot, at: number) => number;

/** Completes a tablet whose fields end at `fieldsEnd`, with its devices' own columns and any bitmaps. */
export function finishTablet(
  shape: TabletShape,
  spans: readonly Span[],
  total: number,
  memory: RequestMemory,
  fieldsEnd: number,
  bitmap: BitmapWriter | undefined,
): EncodedTablet {
  const { definition, dialect } = shape.model;
  const { deviceName, attributes, cells } = spans[0]!;
  let at = fieldsEnd;
  for (let column = 0; column < cells.length; column++) {
    for (const span of spans) at = memory.repeat(span.cells[column]!, span.rows.length, at);
  }
  if (bitmap) {
    for (const slot of shape.columns) at = bitmap(slot, at);
    memory.bytes.fill(0, at, (at += cells.length));
  }
  const address = dialect.writes.address(definition, spans.length === 1 ? deviceName : undefined);
  return memory.finish(address, shape.schema(attributes), total, at);
}
