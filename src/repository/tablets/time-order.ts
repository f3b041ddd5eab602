import { HIGH_WORD, LOW_WORD } from '../../model/record/row-layout.js';

const SIGN_BIT = 1 << 31;

/** For each value of a byte, where the next row with it goes. */
const BUCKET_STARTS = new Int32Array(256);

/** Whether `count` 64-bit times, from word `at` on, never go back. */
export function isAscending(words: Int32Array, at: number, count: number): boolean {
  for (let word = at + 2, end = at + count * 2; word < end; word += 2) {
    const high = words[word + HIGH_WORD]!;
    const highBefore = words[word - 2 + HIGH_WORD]!;
    if (high > highBefore) continue;
    if (high < highBefore || words[word + LOW_WORD]! >>> 0 < words[word - 2 + LOW_WORD]! >>> 0) return false;
  }
  return true;
}

/** Copies pairs of key and row, ordered by one byte of the key and otherwise as they are. */
function orderByByte(pairs: Int32Array, shift: number, target: Int32Array): void {
  BUCKET_STARTS.fill(0);
  for (let at = 0; at < pairs.length; at += 2) BUCKET_STARTS[(pairs[at]! >> shift) & 0xff]! += 2;
  for (let byte = 0, start = 0; byte < BUCKET_STARTS.length; byte++) {
    const size = BUCKET_STARTS[byte]!;
    BUCKET_STARTS[byte] = start;
    start += size;
  }
  for (let at = 0; at < pairs.length; at += 2) {
    const key = pairs[at]!;
    const byte = (key >> shift) & 0xff;
    const to = BUCKET_STARTS[byte]!;
    BUCKET_STARTS[byte] = to + 2;
    target[to] = key;
    target[to + 1] = pairs[at + 1]!;
  }
}

/** A stable radix sort by one half of the time, which passes over the bytes that all rows share. */
function sortByHalf(
  words: Int32Array,
  stride: number,
  half: number,
  rows: Int32Array,
  room: Int32Array,
): void {
  const sign = half === HIGH_WORD ? SIGN_BIT : 0;
  let pairs = room.subarray(0, rows.length * 2);
  let spare = room.subarray(rows.length * 2);
  let differing = 0;
  for (let at = 0; at < rows.length; at++) {
    const key = (pairs[at * 2] = words[rows[at]! * stride + half]! ^ sign);
    pairs[at * 2 + 1] = rows[at]!;
    differing |= key ^ pairs[0]!;
  }
  for (let shift = 0; shift < 32; shift += 8) {
    if (((differing >> shift) & 0xff) === 0) continue;
    orderByByte(pairs, shift, spare);
    [pairs, spare] = [spare, pairs];
  }
  for (let at = 0; at < rows.length; at++) rows[at] = pairs[at * 2 + 1]!;
}

/**
 * Sorts `rows` in place by their 64-bit times, which lie `stride` words apart. Equal times keep their order, so that
 * the later value still wins. A comparison sort makes the insert of shuffled rows much slower.
 */
export function sortRows(words: Int32Array, stride: number, rows: Int32Array): void {
  const room = new Int32Array(rows.length * 4);
  sortByHalf(words, stride, LOW_WORD, rows, room);
  sortByHalf(words, stride, HIGH_WORD, rows, room);
}
