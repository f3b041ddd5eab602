const SYNTAX = /[\\^$.*+?()[\]{}|]/;

/**
 * A LIKE pattern as a regular expression in which the dot must match line breaks. Each piece between two `%`
 * is taken at its first place, through a lookahead, so that no pattern makes the match backtrack.
 */
export function likeSource(pattern: string, end: '$' | '\\z'): string {
  const pieces = [''];
  for (const [token] of pattern.matchAll(/\\?./gsu)) {
    const character = token.length > 1 && token[0] === '\\' ? token.slice(1) : token;
    if (token === '%') pieces.push('');
    else pieces[pieces.length - 1] += token === '_' ? '.' : character.replace(SYNTAX, '\\$&');
  }
  const [first, ...middle] = pieces;
  const last = middle.pop();
  const inner = middle.map((piece, at) => `(?=(.*?${piece}))(?:\\${at + 1})`).join('');
  return `^${first}${inner}${last === undefined ? '' : `.*${last}`}${end}`;
}

// Escaped punctuation, \d \w and their opposites, plain classes, counts, groups, or one ordinary character.
const PORTABLE_TOKEN =
  /\\[dDwWnrt\\^$.*+?()[\]{}|/]|\[\^?(?:[^\\[\]&^]|\\[dw\\\].-])+\]|\{\d{1,4}(?:,\d{0,4})?\}|\((?:\?:|(?!\?))|[^\\[\]{}(]/guy;

/** The same expression for the server's Java, or `undefined` where the two languages might disagree. */
export function javaSource({ source, flags }: RegExp): string | undefined {
  if (flags !== 'u') return undefined;
  const tokens = source.match(PORTABLE_TOKEN) ?? [];
  if (tokens.join('') !== source) return undefined;
  const differing: Record<string, string> = { $: '\\z', '.': '[^\\n\\r\\u2028\\u2029]' };
  return tokens.map((token) => differing[token] ?? token).join('');
}
