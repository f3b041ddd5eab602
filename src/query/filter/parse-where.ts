import { DATA_TYPES, expected } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { dataEntries } from '../../core/input/options.js';
import { didYouMean } from '../../core/input/similar-name.js';
import { isRegExp } from '../../core/input/value-kind.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import {
  type Comparison,
  type Condition,
  junction,
  type Operand,
  type ThreeValuedPredicate,
} from '../../dialect/filter/condition.js';
import { isFloat } from '../../dialect/filter/operands.js';
import { textPattern } from '../../dialect/patterns/text-pattern.js';
import { type OperandValue, operandValue } from './operand-value.js';
import { FilterSize } from './filter-size.js';
import { type Properties, type Property } from '../input/properties.js';
import { SQL_TEXT } from './sql-text.js';
import { earlier, later } from '../time/time-range.js';
import { transformedOperand } from '../input/transformed.js';
import { transformedComparison } from './transformed-comparison.js';

const MAX_PATTERN_LENGTH = 10_000;

const OPPOSITE = { eq: 'ne', ne: 'eq', gt: 'lte', gte: 'lt', lt: 'gte', lte: 'gt' } as const;
const OPERATORS = [...Object.keys(OPPOSITE), 'in', 'notIn', 'like', 'regexp'];

/**
 * The entries of a filter, or of one property's tests. `undefined` for objects that are not plain
 * data: a `Date`, a `Map`, a promise, a query, or anything with a symbol for a key, such as a piece of SQL.
 */
function filterEntries(value: unknown, known: readonly string[]): [string, unknown][] | undefined {
  if (Object.prototype.toString.call(value) !== '[object Object]') return undefined;
  return Object.getOwnPropertySymbols({ ...(value as object) }).length > 0
    ? undefined
    : dataEntries(value, known);
}

function hasValue(operand: Operand): Condition {
  return operand.role === 'time' || { op: 'null', operand, negated: true };
}

function comparison(operand: Operand, op: Comparison, { value, side }: OperandValue): Condition {
  if (side === 'on') return { op, operand, value };
  if (op === 'eq' || op === 'ne') return op === 'ne' && hasValue(operand);
  if (op === 'gt' || op === 'gte') return { op: side === 'above' ? 'gt' : 'gte', operand, value };
  return { op: side === 'above' ? 'lte' : 'lt', operand, value };
}

function compiled(pattern: unknown, label: string): RegExp {
  // These two flags would make one row's match depend on the row before.
  if (isRegExp(pattern)) return new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ''));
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
  const { label, type, jsType } = property;
  const operand =
    jsType === 'custom'
      ? transformedOperand(property, 'text', (value) => (typeof value === 'string' ? value : undefined))
      : property.operand;
  if (jsType !== 'custom' && type !== 'TEXT' && type !== 'STRING')
    throw new QueryError(`${label}: ${op} is for text only.`);
  const text = op === 'regexp' && isRegExp(pattern) ? pattern.source : pattern;
  const problem = DATA_TYPES.TEXT.check(text);
  if (problem) throw new QueryError(`${label}, ${op}: ${problem}.`);
  if ((text as string).length > MAX_PATTERN_LENGTH) {
    throw new QueryError(`${label}, ${op}: the pattern is longer than ${MAX_PATTERN_LENGTH} characters.`);
  }
  if (op === 'regexp') return { op, operand, negated, pattern: textPattern(compiled(pattern, label), label) };
  if ((pattern as string).replace(/\\[%_\\]/g, '').includes('\\')) {
    throw new QueryError(`${label}: in like, a backslash must come before %, _ or another backslash.`);
  }
  return { op, operand, negated, pattern: pattern as string };
}

function listTest(model: BoundModel, property: Property, list: unknown, negated: boolean): Condition {
  const { operand, label } = property;
  if (!Array.isArray(list)) throw new QueryError(`${label}, in or notIn: ${expected('an array', list)}.`);
  if (list.length === 0) return negated;
  const given = Array.from(list, (value: unknown) => {
    if (value !== null && value !== undefined) return operandValue(model, property, value);
    throw new QueryError(
      `${label}: a list holds ${value}, which equals nothing. Test for null apart, with OR.`,
    );
  });
  const values = [...new Set(given.filter(({ side }) => side === 'on').map(({ value }) => value))];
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
    throw new QueryError(
      `${label}: there is no operator '${op}'${didYouMean(op, OPERATORS)}. They are ${OPERATORS.join(', ')}.`,
    );
  }
  if (value === undefined) {
    throw new QueryError(`${label}: the filter is undefined. Leave it out, or use null for a missing value.`);
  }
  if (op === 'in' || op === 'notIn') return listTest(model, property, value, negated !== (op === 'notIn'));
  if (op === 'like' || op === 'regexp') return patternTest(property, op, value, negated);

  const wanted = negated ? OPPOSITE[op as Comparison] : (op as Comparison);
  if (op !== 'eq' && op !== 'ne') {
    if (value === null) throw new QueryError(`${label}: ${op} needs a value; only eq and ne take null.`);
    if (property.jsType === 'custom') return transformedComparison(model, property, wanted, value);
    if (property.jsType === 'boolean' || property.jsType === 'bytes') {
      throw new QueryError(`${label}: ${op} is for numbers, times and text.`);
    }
  }
  if (value !== null) return comparison(operand, wanted, operandValue(model, property, value));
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
  const size = new FilterSize(`${model.definition.name}, ${call}`);
  const names = [...properties.all.map(({ property }) => property), 'AND', 'OR', 'NOT'];
  const nested = (filters: readonly unknown[], not: boolean, depth: number): Condition[] => {
    size.checkDepth(depth + 1);
    size.addParts(filters.length);
    return Array.from(filters, (filter) => parse(filter, not, depth + 1));
  };
  const entry = (name: string, value: unknown, not: boolean, depth: number): Condition => {
    if (name === 'NOT') return nested([value], !not, depth)[0]!;
    if (name === 'AND' || name === 'OR') {
      if (!Array.isArray(value)) return refuse(`${name}: ${expected('an array of filters', value)}`);
      return junction((name === 'AND') === not ? 'or' : 'and', nested(value, not, depth));
    }
    const property = properties.named(name, call);
    const tests = filterEntries(value, OPERATORS) ?? [['eq', value] as const];
    if (tests.length === 0) refuse(`the filter on ${name} has no operator`);
    size.addParts(tests.length);
    return junction(
      not ? 'or' : 'and',
      tests.map(([op, operand]) => {
        if (Array.isArray(operand)) size.addListValues(operand.length);
        return operatorTest(model, property, op, operand, not);
      }),
    );
  };
  const parse = (filter: unknown, not: boolean, depth: number): Condition => {
    if (SQL_TEXT in Object(filter))
      refuse('expected a filter such as { id: 1 }, got SQL, which cannot be part of one');
    const entries =
      filterEntries(filter, names) ??
      refuse(expected('a filter of plain data with text for keys, such as { id: 1 }', filter));
    return junction(
      not ? 'or' : 'and',
      entries.map(([name, value]) => entry(name, value, not, depth)),
    );
  };
  return parse(where, negated, 0);
}

export function parsePredicate(
  model: BoundModel,
  properties: Properties,
  where: unknown,
  call: string,
): ThreeValuedPredicate {
  return {
    holds: parseWhere(model, properties, where, call),
    fails: parseWhere(model, properties, where, call, true),
  };
}
