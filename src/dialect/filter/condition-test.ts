import type { StoredValue } from '../../core/data/data-type.js';
import { type Atom, type Comparison, type Condition, isJunction, type Operand } from './condition.js';
import { likeSource } from '../patterns/like.js';
import { compareValues, identityOf } from './value-order.js';

/** Reads one operand of a row, whatever stands for a row. */
export type CellReader<Row> = (row: Row) => StoredValue | null;

const COMPARISONS: Readonly<Record<Comparison, (a: StoredValue, b: StoredValue) => boolean>> = {
  eq: (a, b) => a === b,
  ne: (a, b) => a < b || a > b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
};

function valueTest(atom: Atom): (value: StoredValue) => boolean {
  switch (atom.op) {
    case 'null':
      return () => atom.negated;
    case 'in': {
      const members = new Set(atom.values.map(identityOf));
      return (value) => !Number.isNaN(value) && members.has(identityOf(value)) !== atom.negated;
    }
    case 'like':
    case 'regexp': {
      const pattern = atom.op === 'like' ? new RegExp(likeSource(atom.pattern, '$'), 'su') : atom.pattern;
      return (value) => pattern.test(value as string) !== atom.negated;
    }
    default: {
      const [holds, bound] = [COMPARISONS[atom.op], atom.value];
      const isSequence = typeof bound === 'string' || typeof bound === 'object';
      return isSequence ? (value) => holds(compareValues(value, bound), 0) : (value) => holds(value, bound);
    }
  }
}

/** A condition as a function, for what the client has to test itself. */
export function conditionTest<Row>(
  condition: Condition,
  readerOf: (operand: Operand) => CellReader<Row>,
): (row: Row) => boolean {
  if (typeof condition === 'boolean') return () => condition;
  if (isJunction(condition)) {
    const tests = condition.parts.map((part) => conditionTest(part, readerOf));
    const decisive = condition.op === 'or';
    return (row) => {
      for (const test of tests) if (test(row) === decisive) return decisive;
      return !decisive;
    };
  }
  const [read, test] = [readerOf(condition.operand), valueTest(condition)];
  const holdsForNull = condition.op === 'null' && !condition.negated;
  return (row) => {
    const value = read(row);
    return value === null ? holdsForNull : test(value);
  };
}
