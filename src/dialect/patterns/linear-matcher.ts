// Matches a JavaScript regular expression with RE2, which takes linear time whatever the pattern.
import type { RE2JS } from 're2js';
import { rangeFinder, withSurrogatesApart } from './character-ranges.js';
import { type Branches, expandedSize, isUnicode, type Term, termsOf } from './syntax.js';

const MAX_SIZE = 10_000;
/** RE2's own limit, which also holds for the product of nested counts. */
const MAX_COUNT = 1000;
/** Finding the ranges of one takes some milliseconds. */
const MAX_CLASSES = 128;
const LINE_ENDS = ['\n', '\r', '\u2028', '\u2029'];

let isEngineNeeded = false;
let engine: typeof RE2JS | undefined;

/** To be awaited before a filter is run. It loads RE2 only once some pattern needs it, as that takes time. */
export async function loadPatternEngine(): Promise<void> {
  if (isEngineNeeded) engine ??= (await import('re2js')).RE2JS;
}

function largestCount(branches: Branches): number {
  const countOf = ({ branches, min, max }: Term): number =>
    largestCount(branches) * Math.max(1, max < Infinity ? max : min);
  return branches.flat().reduce((most, term) => Math.max(most, countOf(term)), 1);
}

/** Whether a term's text matches itself and nothing else. */
function isLiteral(text: string, { ignoreCase }: RegExp): boolean {
  return /^[^.\ud800-\udfff]$/.test(text) && (!ignoreCase || /[ -@_]/.test(text));
}

function hasLineAnchors(terms: readonly Term[], { multiline }: RegExp): boolean {
  return multiline && terms.some(({ text }) => text === '^' || text === '$');
}

/** What RE2 cannot match as JavaScript does, or `undefined`. */
export function unsupportedFeature(branches: Branches, pattern: RegExp): string | undefined {
  const terms = termsOf(branches);
  if (terms.some(({ kind }) => kind === 'lookaround')) return 'a lookaround';
  if (terms.some(({ kind }) => kind === 'reference')) return 'a back-reference';
  if (largestCount(branches) > MAX_COUNT) return `a repetition of more than ${MAX_COUNT}`;
  if (expandedSize(branches) > MAX_SIZE) return `repetitions that add up to more than ${MAX_SIZE}`;
  if (pattern.ignoreCase && isUnicode(pattern) && terms.some(({ text }) => /^\\b$/i.test(text))) {
    return 'a word boundary under the flags i and u';
  }
  const characters = new Set(terms.flatMap(({ kind, text }) => (kind === 'character' ? [text] : [])));
  const classes = [...characters].filter((text) => !isLiteral(text, pattern));
  if (classes.length > MAX_CLASSES) return `more than ${MAX_CLASSES} different classes of characters`;
  // Each is written out as hundreds of ranges, every time that it occurs.
  if (terms.filter(({ text }) => /\\p\{/i.test(text)).length > MAX_CLASSES)
    return `more than ${MAX_CLASSES} Unicode properties`;
  // RE2 ends lines only at \n, so it is given that in place of the other line ends.
  const tellsApart = (text: string): boolean =>
    new Set(LINE_ENDS.map((end) => new RegExp(text, pattern.flags).test(end))).size > 1;
  return hasLineAnchors(terms, pattern) && [...characters].some(tellsApart)
    ? 'a particular line break under the flag m'
    : undefined;
}

function re2Source(root: Branches, pattern: RegExp): string {
  const rangesOf = rangeFinder(pattern);
  const classes = new Map<string, string>();
  const point = (code: number): string => `\\x{${code.toString(16)}}`;
  const character = (text: string): string => {
    if (isLiteral(text, pattern)) return point(text.charCodeAt(0));
    if (!classes.has(text)) {
      const ranges = rangesOf(text).map((range) => range.map(point).join('-'));
      classes.set(text, `[${ranges.join('') || `^${point(0)}-${point(0x10ffff)}`}]`);
    }
    return classes.get(text)!;
  };
  const term = ({ kind, text, branches, min, max }: Term): string => {
    const once =
      kind === 'group' ? `(?:${alternatives(branches)})` : kind === 'character' ? character(text) : text;
    return min === 1 && max === 1 ? once : `${once}{${min},${max < Infinity ? max : ''}}`;
  };
  const alternatives = (branches: Branches): string =>
    branches.map((terms) => terms.map(term).join('')).join('|');
  return `${pattern.multiline ? '(?m)' : ''}${alternatives(root)}`;
}

/** For a pattern without an `unsupportedFeature`. Call the result only after `loadPatternEngine`. */
export function linearMatcher(branches: Branches, pattern: RegExp): (text: string) => boolean {
  isEngineNeeded = true;
  const [byLines, unicode] = [hasLineAnchors(termsOf(branches), pattern), isUnicode(pattern)];
  let compiled: RE2JS | undefined;
  return (given) => {
    const text = byLines ? given.replace(/[\r\u2028\u2029]/g, '\n') : given;
    return (compiled ??= engine!.compile(re2Source(branches, pattern))).test(
      unicode ? text : withSurrogatesApart(text),
    );
  };
}
