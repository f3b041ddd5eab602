import { expected } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { isDate } from '../../core/input/value-kind.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { Comparison, Condition } from '../../dialect/filter/condition.js';
import { compareValues } from '../../dialect/filter/value-order.js';
import type { Property } from '../input/properties.js';
import { isNumeric, transformedOperand } from '../input/transformed.js';
import { parseTime, resolveTime } from '../time/time-input.js';

function sign(a: number | bigint, b: number | bigint): number {
  return a < b ? -1 : a > b ? 1 : Number.isNaN(a) ? NaN : 0;
}

/** Compares a transformed value with `given`. Only the rows show whether the transform gives numbers, text or times. */
export function transformedComparison(
  model: BoundModel,
  property: Property,
  op: Comparison,
  given: unknown,
): Condition {
  const { label } = property;
  const limit = isDate(given) ? new Date(given) : given;
  if (Number.isNaN(limit)) throw new QueryError(`${label}: NaN cannot be compared with anything.`);
  if (!isNumeric(limit) && typeof limit !== 'string' && !isDate(limit))
    throw new QueryError(`${label}, ${op}: ${expected('a number, text or a Date', given)}.`);

  const asTime = (): bigint => resolveTime(parseTime(limit, 'date', label), model.zone, label);
  let nanos = isDate(limit) ? asTime() : undefined;
  const wanted = isDate(limit) ? 'a Date' : isNumeric(limit) ? 'a number' : 'text';
  const operand = transformedOperand(property, wanted, (value) => {
    if (isNumeric(value)) return isNumeric(limit) ? sign(value, limit) : undefined;
    if (typeof value === 'string') return typeof limit === 'string' ? compareValues(value, limit) : undefined;
    if (!isDate(value)) return undefined;
    return Number.isNaN(value.getTime())
      ? NaN
      : sign(BigInt(value.getTime()) * 1_000_000n, (nanos ??= asTime()));
  });
  return { op, operand, value: 0 };
}
