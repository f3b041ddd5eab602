// Sorts one device's rows inside a tablet that is already filled. Its part of a column fits the processor's cache,
// which makes this cheaper than fetching scattered rows in the order of time.
import { HIGH_WORD, LOW_WORD, type RowLayout } from '../../model/record/row-layout.js';
import { bitmapBytes } from '../../wire/tablet-nulls.js';
import { RequestMemory } from './request-memory.js';
import { isAscending, sortRows } from './time-order.js';

/** A tablet of `total` rows without texts. Its columns are big-endian and follow each other from byte `start` on. */
export interface FilledTablet {
  readonly view: DataView;
  readonly start: number;
  readonly total: number;
  /** From its first null on: a bitmap for each field, one after another. */
  readonly bitmaps: Uint8Array | undefined;
}

function timesAt(view: DataView, at: number, count: number): Int32Array {
  const times = new Int32Array(count * 2);
  for (let row = 0; row < count; row++) {
    times[row * 2 + HIGH_WORD] = view.getInt32(at + row * 8);
    times[row * 2 + LOW_WORD] = view.getInt32(at + row * 8 + 4);
  }
  return times;
}

/** Copies the first `order.length` cells of `room`, in that order, behind themselves. */
function reorderCells(room: RequestMemory, width: number, order: Int32Array): void {
  const { bytes, words, longs } = room;
  const count = order.length;
  if (width === 8) for (let row = 0; row < count; row++) longs[(count + row) | 0] = longs[order[row]!]!;
  else if (width === 4) for (let row = 0; row < count; row++) words[(count + row) | 0] = words[order[row]!]!;
  else for (let row = 0; row < count; row++) bytes[(count + row) | 0] = bytes[order[row]!]!;
}

function reorderBits(bytes: Uint8Array, first: number, order: Int32Array, spare: Int32Array): void {
  for (let row = 0; row < order.length; row++) {
    const bit = first + order[row]!;
    spare[row] = (bytes[bit >> 3]! >> (bit & 7)) & 1;
  }
  for (let row = 0, bit = first; row < order.length; row++, bit++) {
    bytes[bit >> 3] = (bytes[bit >> 3]! & ~(1 << (bit & 7))) | (spare[row]! << (bit & 7));
  }
}

/** Sorts `count` rows, from row `from` on, by time. Equal times keep their order. `bytes` is the memory of `view`. */
export function sortTabletRows(
  { wide, narrow, flags, slots }: RowLayout,
  { view, start, total, bitmaps }: FilledTablet,
  bytes: Buffer,
  from: number,
  count: number,
): void {
  const times = timesAt(view, start + from * 8, count);
  if (isAscending(times, 0, count)) return;
  const order = new Int32Array(count);
  for (let row = 0; row < count; row++) order[row] = row;
  sortRows(times, 2, order);

  const widths = [8, ...wide.map(() => 8), ...narrow.map(() => 4), ...flags.map(() => 1)];
  // The tablet's own columns need not be aligned, so each is reordered in a copy.
  const room = new RequestMemory(count * 16);
  let column = start;
  for (const width of widths) {
    const at = column + from * width;
    const size = count * width;
    bytes.copy(room.bytes, 0, at, at + size);
    reorderCells(room, width, order);
    room.bytes.copy(bytes, at, size, size * 2);
    column += total * width;
  }
  if (bitmaps)
    for (const { index } of slots)
      reorderBits(bitmaps, index * bitmapBytes(total) * 8 + from, order, room.words);
  room.release();
}
