import type { RowBuffer } from '../../model/record/row-buffer.js';
import type { Slot } from '../../model/record/row-layout.js';
import type { EncodedTablet } from '../../wire/encoded-tablet.js';
import { bitmapBytes } from '../../wire/tablet-nulls.js';
import { gatherNumbers, gatherTexts } from './record-columns.js';
import type { RequestMemory } from './request-memory.js';
import type { TabletShape } from './tablet-shape.js';
import { isAscending, sortRows } from './time-order.js';

/** Some rows of one device. */
export interface RowRange {
  readonly deviceName: string;
  /** Positions in the buffer. Building a tablet sorts them. */
  readonly rows: Int32Array;
  /** The attributes that the device's rows give a value. */
  readonly attributes: readonly Slot[];
  /** The cell of each column that is the same for the whole device: keys, then `attributes`. */
  readonly cells: readonly Buffer[];
}

/** A flag for the column and, if it has a null, one bit a row, lowest first. Gives the position after them. */
function writeBitmap(
  buffer: RowBuffer,
  spans: readonly RowRange[],
  slot: Slot,
  total: number,
  bytes: Buffer,
  at: number,
): number {
  const { i32 } = buffer;
  const { words, nullWord } = buffer.model.layout;
  const word = nullWord + (slot.index >> 5);
  const end = at + 1 + bitmapBytes(total);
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
  spans: readonly RowRange[],
  memory: RequestMemory,
): EncodedTablet {
  const { definition, dialect, layout } = shape.model;
  const { bytes, words, start } = memory;
  const total = spans.reduce((sum, { rows }) => sum + rows.length, 0);

  let first = 0;
  for (const { rows } of spans) {
    // The order is checked after gathering, when the times are adjacent in memory.
    gatherNumbers(buffer, rows, memory, first, total);
    if (!isAscending(words, (start >> 2) + first * 2, rows.length)) {
      sortRows(buffer.i32, layout.words, rows);
      gatherNumbers(buffer, rows, memory, first, total);
    }
    first += rows.length;
  }
  memory.swapNumbers(total, layout.wide.length, layout.narrow.length);

  let at = start + total * shape.numberBytes;
  if (layout.texts.length > 0) {
    const rows = spans.map((span) => span.rows);
    at = gatherTexts(buffer, rows, bytes, at);
  }
  const { deviceName, attributes, cells } = spans[0]!;
  for (let column = 0; column < cells.length; column++) {
    for (const span of spans) at = memory.repeat(span.cells[column]!, span.rows.length, at);
  }
  if (buffer.hasNulls) {
    for (const slot of shape.columns) at = writeBitmap(buffer, spans, slot, total, bytes, at);
    bytes.fill(0, at, (at += cells.length));
  }
  const address = dialect.writes.address(definition, spans.length === 1 ? deviceName : undefined);
  return memory.finish(address, shape.schema(attributes), total, at);
}
