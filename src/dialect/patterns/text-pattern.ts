import { QueryError } from '../../core/errors.js';
import { backtracksLinearly } from './backtracking.js';
import { javaSource } from './java-source.js';
import { linearMatcher, unsupportedFeature } from './linear-matcher.js';
import { parseRegExp } from './syntax.js';

/** A regular expression that is matched in time proportional to the length of the text. */
export interface TextPattern {
  /** The expression with its flags, which tells one pattern from another. */
  readonly source: string;
  test(text: string): boolean;
  /** The same for the server; `undefined` where its Java could disagree or take longer. */
  readonly java: string | undefined;
}

/** Chooses the engine for an expression, or refuses it. `label` starts the message. */
export function textPattern(pattern: RegExp, label: string): TextPattern {
  const branches = parseRegExp(pattern);
  if (!branches) {
    throw new QueryError(
      `${label}: regexp nests its groups too deep, or has syntax that only the flag v allows.`,
    );
  }
  const source = String(pattern);
  if (backtracksLinearly(branches, pattern))
    return { source, test: (text) => pattern.test(text), java: javaSource(pattern) };
  const feature = unsupportedFeature(branches, pattern);
  if (!feature) return { source, test: linearMatcher(branches, pattern), java: undefined };
  throw new QueryError(
    `${label}: regexp has ${feature}, and could take too long on some text. ` +
      'Simplify it, or join several patterns with AND, OR and NOT.',
  );
}
