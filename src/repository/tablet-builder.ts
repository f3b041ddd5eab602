import type { RowBuffer } from '../model/row-buffer.js';
import type { Slot } from '../model/row-layout.js';
import type { EncodedTablet } from '../wire/encoded-tablet.js';
import type { RequestMemory } from './request-memory.js';
import type { TabletShape } from './tablet-shape.js';
import { isAscending, sortByTime } from './time-order.js';

/** Some rows of one device. */
export interface Span {
  readonly deviceName: string;
  /** Positions in the buffer. Building a tablet sorts them. */
  readonly rows: Int32Array;
  /** The attributes that the device's rows give a value. */
  readonly attributes: readonly Slot[];
  /** The cell of each column that is the same for the whole device: keys, then `attributes`. */
  readonly cells: readonly Buffer[];
}

/** Rows copied column by column before going on, few enough that their records stay in the nearest cache. */
const TILE = 128;
/** Up to this length, a loop copies bytes faster than a call into Node does. */
const SHORT_COPY = 48;

function gatherTimes(buffer: RowBuffer, rows: Int32Array, out: Int32Array, at: number): void {
  const { i32 } = buffer;
  const { words } = buffer.model.layout;
  for (let row = 0, to = at; row < rows.length; row++, to += 2) {
    const from = rows[row]! * words;
    out[to] = i32[from]!;
    out[to + 1] = i32[from + 1]!;
  }
}

/** Copies the values of fixed width for `rows`, which become rows `first` onwards of a tablet of `total`. */
function gatherNumbers(
  buffer: RowBuffer,
  rows: Int32Array,
  memory: RequestMemory,
  first: number,
  total: number,
): void {
  const { i32, u8 } = buffer;
  const { words, wide, narrow, flags } = buffer.model.layout;
  const { words: out, bytes } = memory;
  for (let start = 0; start < rows.length; start += TILE) {
    const end = Math.min(start + TILE, rows.length);
    let column = (memory.start >> 2) + total * 2;
    for (let at = 0; at < wide.length; at++, column += total * 2) {
      const word = wide[at]!.offset >> 2;
      for (let row = start, to = column + (first + start) * 2; row < end; row++, to += 2) {
        const from = rows[row]! * words + word;
        out[to] = i32[from]!;
        out[to + 1] = i32[from + 1]!;
      }
    }
    for (let at = 0; at < narrow.length; at++, column += total) {
      const word = narrow[at]!.offset >> 2;
      for (let row = start, to = column + first; row < end; row++)
        out[to + row] = i32[rows[row]! * words + word]!;
    }
    for (let at = 0, to = column * 4 + first; at < flags.length; at++, to += total) {
      const { offset } = flags[at]!;
      for (let row = start; row < end; row++) bytes[to + row] = u8[rows[row]! * words * 4 + offset]!;
    }
  }
}

function gatherTexts(
  buffer: RowBuffer,
  rows: Int32Array,
  { offset }: Slot,
  bytes: Buffer,
  at: number,
): number {
  const { i32, heap } = buffer;
  const { words } = buffer.model.layout;
  let to = at;
  for (let row = 0; row < rows.length; row++) {
    const word = rows[row]! * words + (offset >> 2);
    const from = i32[word]!;
    const length = i32[word + 1]!;
    bytes[to] = length >> 24;
    bytes[to + 1] = length >> 16;
    bytes[to + 2] = length >> 8;
    bytes[to + 3] = length;
    to += 4;
    if (length > SHORT_COPY) heap.copy(bytes, to, from, from + length);
    else for (let byte = 0; byte < length; byte++) bytes[to + byte] = heap[from + byte]!;
    to += length;
  }
  return to;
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
  const { definition, dialect, layout } = shape.model;
  const { bytes, words, start } = memory;
  const { deviceName, attributes, cells } = spans[0]!;
  const total = spans.reduce((sum, { rows }) => sum + rows.length, 0);

  let first = 0;
  for (const { rows } of spans) {
    const times = (start >> 2) + first * 2;
    gatherTimes(buffer, rows, words, times);
    if (!isAscending(words, times, rows.length)) {
      sortByTime(buffer, rows);
      gatherTimes(buffer, rows, words, times);
    }
    gatherNumbers(buffer, rows, memory, first, total);
    first += rows.length;
  }
  memory.swapNumbers(total, layout.wide.length, layout.narrow.length);

  let at = start + total * (8 + layout.wide.length * 8 + layout.narrow.length * 4 + layout.flags.length);
  for (const slot of layout.texts)
    for (const { rows } of spans) at = gatherTexts(buffer, rows, slot, bytes, at);
  for (let column = 0; column < cells.length; column++) {
    for (const span of spans) at = memory.repeat(span.cells[column]!, span.rows.length, at);
  }
  if (buffer.hasNulls) {
    for (const slot of shape.columns) at = writeBitmap(buffer, spans, slot, total, bytes, at);
    bytes.fill(0, at, (at += cells.length));
  }
  return {
    ...dialect.writes.address(definition, spans.length === 1 ? deviceName : undefined),
    schema: shape.schema(attributes),
    ...memory.finish(total, at),
  };
}
