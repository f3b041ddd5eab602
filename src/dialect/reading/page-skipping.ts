// A plain comparison lets the server skip pages and files by their minimum and maximum. A NaN at the start of a page hides
// that page's values from those figures (quirk:nan-hides-page), so floats are compared plainly only where there is none.
import type { Cell } from '../../wire/column.js';
import { type Atom, type Condition, conjuncts, type Operand } from '../filter/condition.js';
import { isFloat } from '../filter/operands.js';

/** A comparison of a float that every row must pass. */
export type FloatBound = Atom & { readonly value: number };

/** More would make the statement long, and skip little more. */
const MAX_BOUNDS = 8;
/** Above 0 as a FLOAT too. */
const MARGIN = 1e-30;

export function floatBounds(filter: Condition): FloatBound[] {
  const isBound = (part: Condition): part is FloatBound =>
    typeof part === 'object' &&
    'value' in part &&
    part.op !== 'ne' &&
    part.operand.role === 'field' &&
    isFloat(part.operand) &&
    Number.isFinite(part.value);
  return conjuncts(filter).filter(isBound).slice(0, MAX_BOUNDS);
}

/** Whether each sum is a number. One NaN among the values makes it NaN. */
export function areSound(sums: readonly Cell[]): boolean {
  return sums.every((sum) => typeof sum === 'number' && !Number.isNaN(sum));
}

/**
 * Plain conditions that hold wherever the bounds do, and perhaps elsewhere. The sums do not see a NaN before `start`, the
 * time of the first value in the range and within the TTL. So nothing that begins before it may be skipped.
 */
export function skippingSql(
  bounds: readonly FloatBound[],
  start: bigint,
  column: (operand: Operand) => string,
  time: string,
): string[] {
  return bounds.flatMap(({ op, operand, value }) => {
    // The server may order -0 before 0.
    const [low, high] = value === 0 ? [-MARGIN, MARGIN] : [value, value];
    const tests = [
      ...(op === 'lt' || op === 'lte' ? [] : [`>= ${low.toExponential()}`]),
      ...(op === 'gt' || op === 'gte' ? [] : [`<= ${high.toExponential()}`]),
    ];
    return tests.map((test) => `(${column(operand)} ${test} OR ${time} < ${start})`);
  });
}
