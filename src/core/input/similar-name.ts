import { distance } from 'fastest-levenshtein';

const MAX_NAME_LENGTH = 100;

/** The known name that `name` is probably a misspelling of, if there is one. */
export function similarName(name: string, known: Iterable<string>): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  let best: string | undefined;
  let bestDistance = Math.min(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

/** ` (did you mean 'x'?)`, or nothing, to follow an unknown name in a message. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const similar = similarName(name, known);
  return similar === undefined ? '' : ` (did you mean '${similar}'?)`;
}
