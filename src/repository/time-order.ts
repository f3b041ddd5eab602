import type { RowBuffer } from '../model/row-buffer.js';
import { HIGH_WORD, integerAt, LOW_WORD } from '../model/row-layout.js';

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

/** Sorts rows of a buffer by time, in place. Equal times keep their order, so that the later value still wins. */
export function sortByTime(buffer: RowBuffer, rows: Int32Array): void {
  const { words } = buffer.model.layout;
  const count = rows.length;
  const keys = new Float64Array(count);
  let [least, most] = [Infinity, -Infinity];
  for (let at = 0; at < count; at++) {
    const time = (keys[at] = integerAt(buffer.i32, rows[at]! * words));
    if (time < least) least = time;
    if (time > most) most = time;
  }

  const exact = Number.isSafeInteger(least) && Number.isSafeInteger(most);
  if (exact && Number.isSafeInteger((most - least + 1) * count)) {
    // Time and position fit in one number, so the engine's own numeric sort serves; it is ten times faster.
    for (let at = 0; at < count; at++) keys[at] = (keys[at]! - least) * count + at;
    const given = rows.slice();
    keys.sort();
    for (let at = 0; at < count; at++) rows[at] = given[keys[at]! % count]!;
    return;
  }
  const { i32 } = buffer;
  rows.sort(
    (a, b) =>
      i32[a * words + HIGH_WORD]! - i32[b * words + HIGH_WORD]! ||
      (i32[a * words + LOW_WORD]! >>> 0) - (i32[b * words + LOW_WORD]! >>> 0) ||
      a - b,
  );
}
