// What one character of a pattern matches is found by asking JavaScript's engine about every character. That keeps
// its meaning of `\s`, `\p`, the dot and the `i` flag, in each of which RE2 differs.
import { isUnicode } from './syntax.js';

/** The first and the last of some consecutive characters. */
export type Range = readonly [first: number, last: number];

const SURROGATES: Range = [0xd800, 0xdfff];
/** Without the `u` flag, each half of a surrogate pair is a character. RE2 gets those moved up by this much. */
const SURROGATE_SHIFT = 0x10000;

/** A text as RE2 must see it for a pattern without the `u` flag. */
export function withSurrogatesApart(text: string): string {
  return text.replace(/[\ud800-\udfff]/g, (half) =>
    String.fromCodePoint(half.charCodeAt(0) + SURROGATE_SHIFT),
  );
}

function textOf([first, last]: Range): string {
  const pieces: string[] = [];
  for (let from = first; from <= last; from += 4096) {
    const points: number[] = [];
    for (let point = from; point <= last && point < from + 4096; point++) points.push(point);
    pieces.push(String.fromCodePoint(...points));
  }
  return pieces.join('');
}

/** Gives a function from a character, class or escape of the pattern to what it matches. */
export function rangeFinder(pattern: RegExp): (character: string) => Range[] {
  const unicode = isUnicode(pattern);
  const blocks: Range[] = [[0, 0xd7ff], [0xe000, 0xffff], unicode ? [0x10000, 0x10ffff] : SURROGATES];
  let texts: string[] | undefined;
  return (character) => {
    const run = new RegExp(`(?:${character}){1,4096}`, `${pattern.flags}g`);
    return (texts ??= blocks.map(textOf)).flatMap((text, at) => {
      const [start] = blocks[at]!;
      const [width, shift] = [start > 0xffff ? 2 : 1, blocks[at] === SURROGATES ? SURROGATE_SHIFT : 0];
      const ranges: [number, number][] = [];
      for (const { index, 0: found } of text.matchAll(run)) {
        const first = start + shift + index / width;
        const last = first + found.length / width - 1;
        if (ranges.at(-1)?.[1] === first - 1) ranges.at(-1)![1] = last;
        else ranges.push([first, last]);
      }
      return ranges;
    });
  };
}
