import { DATA_TYPES, expected } from '../core/data-type.js';
import { QueryError } from '../core/errors.js';
import type { BoundModel } from '../dialect/bound-model.js';
import {
  type Comparison,
  type Condition,
  junction,
  type Operand,
  type Verdicts,
} from '../dialect/condition.js';
import { isFloat } from '../dialect/operands.js';
import { type Bound, boundOf } from './bound.js';
import { type Properties, type Property, refuseTransformed } from './properties.js';
import { earlier, later } from './time-range.js';

/** Also stops a filter that contains itself. */
const MAX_DEPTH = 64;

const OPPOSITE = { eq: 'ne', ne: 'eq', gt: 'lte', gte: 'lt', lt: 'gte', lte: 'gt' } as const;
const OPERATORS = [...Object.keys(OPPOSITE), 'in', 'notIn', 'like', 'regexp'];

/** Not a `Date`, a `Map` or the like, whose lack of entries would pass for a filter without tests. */
function hasEntries(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

function hasValue(operand: Operand): Condition {
  return operand.role === 'time' || { op: 'null', operand, negated: true };
}

function comparison(operand: Operand, op: Comparison, { value, side }: Bound): Condition {
  if (side === 'on') return { op, operand, value };
  if (op === 'eq' || op === 'ne') return op === 'ne' && hasValue(operand);
  if (op === 'gt' || op === 'gte') return { op: side === 'above' ? 'gt' : 'gte', operand, value };
  return { op: side === 'above' ? 'lte' : 'lt', operand, value };
}

function compiled(pattern: unknown, label: string): RegExp {
  // These two flags would make one row's match depend on the row before.
  if (pattern instanceof RegExp) return new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''));
  try {
    return new RegExp(pattern as string, 'u');
  } catch (error) {
    throw new QueryError(`${label}: regexp is not a valid JavaScript regular expression.`, { cause: error });
  }
}

function patternTest(
  property: Property,
  op: 'like' | 'regexp',
  pattern: unknown,
  negated: boolean,
): Condition {
  const { operand, label, type } = property;
  refuseTransformed(property, op);
  if (type !== 'TEXT' && type !== 'STRING') throw new QueryError(`${label}: ${op} is for text only.`);
  const problem = DATA_TYPES.TEXT.check(
    op === 'regexp' && pattern instanceof RegExp ? pattern.source : pattern,
  );
  if (problem) throw new QueryError(`${label}, ${op}: ${problem}.`);
  if (op === 'regexp') return { op, operand, negated, pattern: compiled(pattern, label) };
  if ((pattern as string).replace(/\\[%_\\]/g, '').includes('\\')) {
    throw new QueryError(`${label}: in like, a backslash must come before %, _ or another backslash.`);
  }
  return { op, operand, negated, pattern: pattern as string };
}

function listTest(model: BoundModel, property: Property, list: unknown, negated: boolean): Condition {
  const { operand, label } = property;
  if (!Array.isArray(list)) throw new QueryError(`${label}, in or notIn: ${expected('an array', list)}.`);
  if (list.length === 0) return negated;
  const bounds = Array.from(list, (value: unknown) => {
    if (value !== null && value !== undefined) return boundOf(model, property, value);
    throw new QueryError(
      `${label}: a list holds ${value}, which equals nothing. Test for null apart, with OR.`,
    );
  });
  const values = [...new Set(bounds.filter(({ side }) => side === 'on').map(({ value }) => value))];
  if (values.length === 0) return negated && hasValue(operand);
  if (values.length === 1 && !isFloat(operand))
    return { op: negated ? 'ne' : 'eq', operand, value: values[0]! };
  const test: Condition = { op: 'in', operand, negated, values };
  if (negated || operand.role !== 'time') return test;
  // The server gets these bounds even when the list is too long for it.
  const [first, last] = [earlier, later].map((pick) => (values as bigint[]).reduce(pick));
  return junction('and', [{ op: 'gte', operand, value: first! }, { op: 'lte', operand, value: last! }, test]);
}

function operatorTest(
  model: BoundModel,
  property: Property,
  op: string,
  value: unknown,
  negated: boolean,
): Condition {
  const { operand, label } = property;
  if (!OPERATORS.includes(op)) {
    throw new QueryError(`${label}: there is no operator '${op}'. They are ${OPERATORS.join(', ')}.`);
  }
  if (value === undefined) {
    throw new QueryError(`${label}: the filter is undefined. Leave it out, or use null for a missing value.`);
  }
  if (op === 'in' || op === 'notIn') return listTest(model, property, value, negated !== (op === 'notIn'));
  if (op === 'like' || op === 'regexp') return patternTest(property, op, value, negated);

  const wanted = negated ? OPPOSITE[op as Comparison] : (op as Comparison);
  if (op !== 'eq' && op !== 'ne') {
    refuseTransformed(property, op);
    if (value === null) throw new QueryError(`${label}: ${op} needs a value; only eq and ne take null.`);
    if (property.held === 'boolean' || property.held === 'bytes') {
      throw new QueryError(`${label}: ${op} is for numbers, times and text.`);
    }
  }
  if (value !== null) return comparison(operand, wanted, boundOf(model, property, value));
  return wanted === 'ne'
    ? hasValue(operand)
    : operand.role !== 'time' && { op: 'null', operand, negated: false };
}

/**
 * Checks a filter and copies it into a condition. With `negated`, the condition holds where the filter is
 * false, which leaves out the rows where it is unknown.
 */
export function parseWhere(
  model: BoundModel,
  properties: Properties,
  where: unknown,
  call: string,
  negated = false,
): Condition {
  const refuse = (problem: string): never => {
    throw new QueryError(`${model.definition.name}, ${call}: ${problem}.`);
  };
  const entry = (name: string, value: unknown, not: boolean, depth: number): Condition => {
    if (name === 'NOT') return parse(value, !not, depth + 1);
    if (name === 'AND' || name === 'OR') {
      if (!Array.isArray(value)) return refuse(`${name}: ${expected('an array of filters', value)}`);
      const parts = Array.from(value, (part: unknown) => parse(part, not, depth + 1));
      return junction((name === 'AND') === not ? 'or' : 'and', parts);
    }
    const property = properties.named(name, call);
    const tests = hasEntries(value) ? Object.entries(value) : [['eq', value] as const];
    if (tests.length === 0) refuse(`the filter on ${name} has no operator`);
    return junction(
      not ? 'or' : 'and',
      tests.map(([op, operand]) => operatorTest(model, property, op, operand, not)),
    );
  };
  const parse = (filter: unknown, not: boolean, depth: number): Condition => {
    if (!hasEntries(filter)) return refuse(expected('a filter such as { id: 1 }', filter));
    if (depth > MAX_DEPTH) refuse(`the filter is nested more than ${MAX_DEPTH} deep`);
    return junction(
      not ? 'or' : 'and',
      Object.entries(filter).map(([name, value]) => entry(name, value, not, depth)),
    );
  };
  return parse(where, negated, 0);
}

export function parseVerdicts(
  model: BoundModel,
  properties: Properties,
  where: unknown,
  call: string,
): Verdicts {
  return {
    holds: parseWhere(model, properties, where, call),
    fails: parseWhere(model, properties, where, call, true),
  };
}
