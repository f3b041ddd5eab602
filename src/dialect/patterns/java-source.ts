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
