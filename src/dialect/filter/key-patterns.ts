import { type Condition, isJunction, membersOf } from './condition.js';

/** For each key, the text that it must have, or `undefined` for any. */
export type KeyPattern = readonly (string | undefined)[];

export interface KeyPatterns {
  /** Every device that can pass fits at least one. */
  readonly patterns: readonly KeyPattern[];
  /** Whether every device that fits one passes. */
  readonly exact: boolean;
}

/** Bounds the size of a statement. */
export const MAX_PATTERNS = 1000;

function intersect(a: KeyPattern, b: KeyPattern): KeyPattern[] {
  const clash = a.some((text, at) => text !== undefined && b[at] !== undefined && b[at] !== text);
  return clash ? [] : [a.map((text, at) => text ?? b[at])];
}

/** What the equalities and lists on keys in a condition say about the devices that can pass it. */
export function keyPatterns(condition: Condition, keyCount: number): KeyPatterns {
  const any: KeyPattern = Array.from({ length: keyCount }, () => undefined);
  const unknown = { patterns: [any], exact: false };
  if (typeof condition === 'boolean') return { patterns: condition ? [any] : [], exact: true };

  if (!isJunction(condition)) {
    const { operand } = condition;
    const values = membersOf(condition);
    if (operand.role !== 'key' || !values || values.length > MAX_PATTERNS) return unknown;
    return { patterns: values.map((value) => any.with(operand.index, String(value))), exact: true };
  }

  const parts = condition.parts.map((part) => keyPatterns(part, keyCount));
  if (condition.op === 'or') {
    const patterns = parts.flatMap((part) => part.patterns);
    return patterns.length > MAX_PATTERNS ? unknown : { patterns, exact: parts.every((part) => part.exact) };
  }
  return parts.reduce((all, part) => {
    if (all.patterns.length * part.patterns.length > MAX_PATTERNS) return { ...all, exact: false };
    const patterns = all.patterns.flatMap((a) => part.patterns.flatMap((b) => intersect(a, b)));
    return { patterns, exact: all.exact && part.exact };
  });
}

/** The narrowest single pattern that covers them all. */
export function coveringPattern(patterns: readonly KeyPattern[], keyCount: number): KeyPattern {
  return Array.from({ length: keyCount }, (_, at) => {
    const text = patterns[0]?.[at];
    return patterns.every((pattern) => pattern[at] === text) ? text : undefined;
  });
}

/** The keys that have the same value in every row that passes. */
export function pinnedKeys(condition: Condition, keyCount: number): KeyPattern {
  return coveringPattern(keyPatterns(condition, keyCount).patterns, keyCount);
}
