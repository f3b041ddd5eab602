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

/** Whether the server's LIKE could take long (quirk:slow-like). */
export function isCostlyLike(pattern: string): boolean {
  const wildcards = pattern.replace(/\\./gs, 'x').replace(/%$/, '');
  const [, afterFirst = '', ...more] = wildcards.split('%');
  return more.length > 0 || afterFirst.split('_').length > 8;
}
