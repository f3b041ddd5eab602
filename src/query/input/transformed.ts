// The server sees only stored values, whose order and sums can differ from the transformed ones. So the client
// evaluates whatever depends on the order or size of a transformed value.
import { DATA_TYPES, type StoredValue } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { describeValue } from '../../core/input/describe-value.js';
import { isDate } from '../../core/input/value-kind.js';
import type { CellReader } from '../../dialect/filter/condition-test.js';
import { type Condition, isJunction, junction, type Operand } from '../../dialect/filter/condition.js';
import type { Cell } from '../../wire/column.js';
import type { Property } from './properties.js';

/** An operand that is computed from a stored one. It must never reach a dialect. */
interface TransformedOperand extends Operand {
  readonly source: Operand;
  compute(stored: StoredValue): Cell;
}

export function isTransformed(operand: Operand): operand is TransformedOperand {
  return 'source' in operand;
}

export function storedOperand(operand: Operand): Operand {
  return isTransformed(operand) ? operand.source : operand;
}

/** An operand whose value is `convert` of the property's value. `convert` gives `undefined` for what is not `wanted`. */
export function transformedOperand(
  { operand, label, read }: Property,
  wanted: string,
  convert: (value: unknown) => StoredValue | undefined,
): Operand {
  const transformed: TransformedOperand = {
    ...operand,
    // The server's list of devices cannot test it, so it does not count as an attribute.
    role: operand.role === 'attribute' ? 'field' : operand.role,
    name: `${operand.name} as ${wanted}`,
    source: operand,
    compute(stored) {
      const value = read(stored);
      const cell = value == null ? null : convert(value);
      if (cell !== undefined) return cell;
      throw new QueryError(
        `${label}: the query needs ${wanted}, but its transform gave ${describeValue(value)}.`,
      );
    },
  };
  return transformed;
}

export function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** The operand by which a property is added up. `call` is named if the property is no number. */
export function numericOperand(property: Property, call: string): Operand {
  const { jsType, type, label, operand } = property;
  if (jsType === 'custom')
    return transformedOperand(property, 'a number', (value) => (isNumeric(value) ? value : undefined));
  if (DATA_TYPES[type].numeric) return operand;
  throw new QueryError(`${label}: ${call} is for numbers, and this is a ${type}.`);
}

/** The operand by which a property is sorted. */
export function orderedOperand(property: Property): Operand {
  if (property.jsType !== 'custom') return property.operand;
  return transformedOperand(property, 'a value with an order', (value) => {
    if (isDate(value)) return value.getTime();
    return isNumeric(value) || typeof value === 'string' || typeof value === 'boolean' ? value : undefined;
  });
}

/** Extends a reader of stored operands to transformed ones. */
export function withTransforms<Row>(
  readerOf: (operand: Operand) => CellReader<Row>,
): (operand: Operand) => CellReader<Row> {
  return (operand) => {
    if (!isTransformed(operand)) return readerOf(operand);
    const read = readerOf(operand.source);
    return (row) => {
      const stored = read(row);
      return stored === null ? null : operand.compute(stored);
    };
  };
}

/** A condition for the server that holds wherever the given one does. */
export function storedCondition(condition: Condition): Condition {
  if (typeof condition === 'boolean') return condition;
  if (isJunction(condition)) return junction(condition.op, condition.parts.map(storedCondition));
  const { operand } = condition;
  if (!isTransformed(operand)) return condition;
  return (
    (condition.op === 'null' && !condition.negated) || { op: 'null', operand: operand.source, negated: true }
  );
}
