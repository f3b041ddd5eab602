import { DATA_TYPES, expected, INT64_MAX, INT64_MIN, type StoredValue } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { LATEST_TICK, type Precision, rescale } from '../../core/data/precision.js';
import { shortestFloat } from '../../core/data/shortest-float.js';
import { isDate, isThenable } from '../../core/input/value-kind.js';
import { storageRules } from '../declare/define-storage.js';
import type { FieldDefinition, KeyDefinition, ModelDefinition, TimeUnit } from '../declare/definition.js';
import type { Transform } from '../declare/declaration.js';

/** The most milliseconds, either side of 1970, that a `Date` holds. */
export const LATEST_DATE = 8.64e15;

/** The part of a model that converting single values needs. */
export interface ValueContext {
  readonly definition: ModelDefinition;
  readonly precision: Precision;
  /** By property. */
  readonly transforms: ReadonlyMap<string, Transform>;
}

/** Why a value cannot be stored. Returned, not thrown, so that all faults of a row can be listed. */
export class ValueError {
  constructor(readonly problem: string) {}
}

function instantTicks(value: unknown, unit: TimeUnit, precision: Precision): bigint | ValueError {
  let count: bigint;
  if (unit === 'date') {
    if (!isDate(value) || Number.isNaN(value.getTime()))
      return new ValueError(expected('a valid Date', value));
    count = BigInt(value.getTime());
  } else if (unit === 'ms') {
    if (typeof value !== 'number') return new ValueError(expected('epoch milliseconds as a number', value));
    if (!Number.isSafeInteger(value)) return new ValueError('expected a whole number of milliseconds');
    count = BigInt(value);
  } else {
    if (typeof value !== 'bigint') return new ValueError(expected(`epoch ${unit} as a bigint`, value));
    count = value;
  }
  const ticks = rescale(count, unit === 'date' ? 'ms' : unit, precision);
  if (ticks === undefined) {
    return new ValueError(`the time is finer than the server's precision (${precision}); round it first`);
  }
  const fits = ticks > INT64_MIN && ticks < INT64_MAX;
  return fits
    ? ticks
    : new ValueError(`the time is outside what a server with precision ${precision} can hold`);
}

/** A row's time in the server's ticks. */
export function storedTime({ definition, precision }: ValueContext, value: unknown): bigint | ValueError {
  const ticks = instantTicks(value, definition.time.unit, precision);
  if (ticks instanceof ValueError || ticks <= LATEST_TICK[precision]) return ticks;
  return new ValueError('the time is past the year 2286, which the server refuses; is it in the wrong unit?');
}

/** A key as the text of its path node or tag. */
export function storedKey(
  { definition }: ValueContext,
  key: KeyDefinition,
  value: unknown,
): string | ValueError {
  if (key.type === 'number') {
    if (typeof value !== 'number') return new ValueError(expected('a number', value));
    return Number.isSafeInteger(value)
      ? String(value)
      : new ValueError('expected a whole number within 2^53');
  }
  const problem =
    DATA_TYPES.TEXT.check(value) ?? storageRules(definition.storage).keyProblem(value as string);
  return problem ? new ValueError(problem) : (value as string);
}

/** A field's value, neither null nor undefined, in the server's terms. It is transformed and checked. */
export function storedField(
  model: ValueContext,
  field: FieldDefinition,
  given: unknown,
): StoredValue | ValueError {
  if (isThenable(given)) return new ValueError(expected('a value', given));
  let value = given;
  try {
    if (field.transformed) value = model.transforms.get(field.property)!.to(given as never);
  } catch (error) {
    return new ValueError(`its transform failed: ${error instanceof Error ? error.message : String(error)}`);
  }
  if (field.type === 'TIMESTAMP') return instantTicks(value, 'date', model.precision);
  if (field.asNumber && typeof value !== 'number') return new ValueError(expected('a number', value));
  const problem = DATA_TYPES[field.type].check(value);
  if (problem) return new ValueError(problem);
  if (field.type === 'FLOAT') return Math.fround(value as number);
  return field.type === 'INT64' ? BigInt(value as number | bigint) : (value as StoredValue);
}

/** The server's ticks in `unit`. `where` names the property in the error for a time that it cannot hold. */
export function readInstant(
  ticks: bigint,
  precision: Precision,
  unit: TimeUnit,
  where: string,
): Date | number | bigint {
  const count = rescale(ticks, precision, unit === 'date' ? 'ms' : unit);
  if (count === undefined) {
    throw new QueryError(
      `${where}: the stored time ${ticks} ${precision} is finer than the property can hold. ` +
        `Use @Time('${precision}') for a row's time, or db.sql.`,
    );
  }
  if (unit === 'us' || unit === 'ns') return count;
  const millis = Number(count);
  if (Math.abs(millis) > LATEST_DATE) {
    throw new QueryError(`${where}: the stored time ${ticks} ${precision} is outside the range of a Date.`);
  }
  return unit === 'date' ? new Date(millis) : millis;
}

/** The value of the time property, from the server's ticks. */
export function readTime({ definition, precision }: ValueContext, ticks: bigint): Date | number | bigint {
  return readInstant(
    ticks,
    precision,
    definition.time.unit,
    `${definition.name}.${definition.time.property}`,
  );
}

/** The value of a key, from the text of its path node or tag. */
export function readKey({ definition }: ValueContext, key: KeyDefinition, text: string): string | number {
  if (key.type === 'string') return text;
  const value = Number(text);
  if (Number.isSafeInteger(value) && String(value) === text) return value;
  throw new QueryError(
    `${definition.name}.${key.property} is a number, but the server has a device where it is '${text}'. ` +
      'Make it a string key, or remove that device.',
  );
}

/** The value of a field's property, from the server's. */
export function readField(model: ValueContext, field: FieldDefinition, stored: StoredValue | null): unknown {
  if (stored === null) return field.presence === 'optional' ? undefined : null;
  let value: unknown = stored;
  if (field.type === 'TIMESTAMP') {
    value = readInstant(
      stored as bigint,
      model.precision,
      'date',
      `${model.definition.name}.${field.property}`,
    );
  } else if (field.asDecimal) {
    value = shortestFloat(stored as number);
  } else if (field.asNumber) {
    value = Number(stored);
    if (!Number.isSafeInteger(value)) {
      throw new QueryError(
        `${model.definition.name}.${field.property}: a stored value is beyond 2^53, so no number holds it exactly. ` +
          "Remove as: 'number' to read bigints.",
      );
    }
  }
  return field.transformed ? model.transforms.get(field.property)!.from(value as never) : value;
}
