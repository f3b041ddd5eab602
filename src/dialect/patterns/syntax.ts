/** One element of a regular expression, repeated `min` to `max` times. */
export interface Term {
  /**
   * A `character` matches exactly one. A `group` only groups or captures. A `lookaround` is any other bracket, and a
   * `reference` any escape that can be a back-reference.
   */
  readonly kind: 'character' | 'assertion' | 'group' | 'lookaround' | 'reference';
  readonly text: string;
  /** Empty unless the term is a bracket. */
  readonly branches: Branches;
  readonly min: number;
  readonly max: number;
}

/** Alternatives, each a sequence of terms. */
export type Branches = readonly (readonly Term[])[];

const MAX_DEPTH = 100;

const QUANTIFIER = /(?:([*+?])|\{(\d+)(,?)(\d*)\})\??/y;
const BRACKET = String.raw`\((?:\?(?:<?[=!]|<[^>]*>|[a-z-]*:))?`;
const CLASS = String.raw`\[(?:\\.|[^\]\\])*\]`;
const ESCAPE = String.raw`\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|\d+|.)`;
const UNICODE_ESCAPE = String.raw`\\[upP]\{[^}]*\}|\\u[dD][89abAB]..\\u[dD][c-fC-F]..`;

function kindOf(text: string): Term['kind'] {
  if (text[0] === '(') return /^\((?:\?:|\?<.+>)?$/s.test(text) ? 'group' : 'lookaround';
  if (/^(?:[$^]|\\[bB])$/.test(text)) return 'assertion';
  return /^\\(?:[1-9]|\d\d|[kc]$)/.test(text) ? 'reference' : 'character';
}

export function isUnicode({ flags }: RegExp): boolean {
  return /[uv]/.test(flags);
}

/** The structure of a valid expression; `undefined` if it is nested too deep or needs the syntax of the `v` flag. */
export function parseRegExp(pattern: RegExp): Branches | undefined {
  const { source, flags } = pattern;
  try {
    if (flags.includes('v')) new RegExp(source, 'u');
  } catch {
    return undefined;
  }
  const token = isUnicode(pattern)
    ? new RegExp(`${BRACKET}|${CLASS}|${UNICODE_ESCAPE}|${ESCAPE}|.`, 'suy')
    : new RegExp(`${BRACKET}|${CLASS}|${ESCAPE}|.`, 'sy');
  const counts = (): Pick<Term, 'min' | 'max'> => {
    QUANTIFIER.lastIndex = token.lastIndex;
    const [quantifier, sign, least, comma, most] = QUANTIFIER.exec(source) ?? [''];
    token.lastIndex += quantifier.length;
    if (sign) return { min: sign === '+' ? 1 : 0, max: sign === '?' ? 1 : Infinity };
    const min = Number(least ?? 1);
    return { min, max: comma ? Number(most || Infinity) : min };
  };

  const open: { text: string; branches: Term[][] }[] = [{ text: '', branches: [[]] }];
  while (token.lastIndex < source.length) {
    const [text] = token.exec(source)!;
    if (text === '|') open.at(-1)!.branches.push([]);
    else if (text[0] === '(') open.push({ text, branches: [[]] });
    else {
      const term = text === ')' ? open.pop()! : { text, branches: [] };
      open
        .at(-1)!
        .branches.at(-1)!
        .push({ ...term, kind: kindOf(term.text), ...counts() });
    }
    if (open.length > MAX_DEPTH) return undefined;
  }
  return open[0]!.branches;
}

/** The terms at every depth. */
export function termsOf(branches: Branches): Term[] {
  return branches.flat().flatMap((term) => [term, ...termsOf(term.branches)]);
}

/** The number of terms once every counted repetition is written out. */
export function expandedSize(branches: Branches): number {
  const sizeOf = ({ branches, min, max }: Term): number =>
    (1 + expandedSize(branches)) * Math.max(1, max < Infinity ? max : min);
  return branches.flat().reduce((sum, term) => sum + sizeOf(term), 0);
}
