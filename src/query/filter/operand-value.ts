import { DATA_TYPES, expected, INT64_MAX, INT64_MIN, type StoredValue } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { NANOS_PER_TICK } from '../../core/data/precision.js';
import { isThenable, isUint8Array } from '../../core/input/value-kind.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import { ValueError, storedField } from '../../model/record/property-value.js';
import type { Property } from '../input/properties.js';
import { SQL_TEXT } from './sql-text.js';
import { floorDivide, parseTime, resolveTime } from '../time/time-input.js';

/** The storable value nearest to a user's value, and whether the user's value is on, above or below it. */
export interface OperandValue {
  readonly value: StoredValue;
  readonly side: 'on' | 'above' | 'below';
}

function integerValue(floor: bigint, isWhole: boolean, type: string): OperandValue {
  const [least, most] = type === 'INT32' ? [-(2n ** 31n), 2n ** 31n - 1n] : [INT64_MIN, INT64_MAX];
  const stored = (value: bigint): StoredValue => (type === 'INT32' ? Number(value) : value);
  if (floor < least) return { value: stored(least), side: 'below' };
  if (floor > most) return { value: stored(most), side: 'above' };
  return { value: stored(floor), side: isWhole ? 'on' : 'above' };
}

function numberValue(value: number | bigint, type: string): OperandValue {
  if (type === 'DOUBLE') return { value: Number(value), side: 'on' };
  if (type === 'FLOAT') {
    // Rounded the same way as on insert, so that 1.1 finds what was written as 1.1.
    const rounded = Math.fround(Number(value));
    return { value: Number.isFinite(rounded) ? rounded : Number(value), side: 'on' };
  }
  if (typeof value === 'bigint') return integerValue(value, true, type);
  const finite = Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE));
  return integerValue(BigInt(Math.floor(finite)), Number.isInteger(finite), type);
}

/** Checks a value that is given for a property, and converts it to the stored type. */
export function operandValue(model: BoundModel, property: Property, value: unknown): OperandValue {
  const { type, time, label } = property;
  const refuse = (problem: string): never => {
    throw new QueryError(`${label}: ${problem}.`);
  };
  const copied = (stored: StoredValue): OperandValue => ({
    value: isUint8Array(stored) ? Uint8Array.from(stored) : stored,
    side: 'on',
  });

  if (property.jsType === 'custom') {
    // A transform such as JSON.stringify would turn these into a value that the caller never meant.
    if (isThenable(value) || typeof value === 'symbol' || SQL_TEXT in Object(value))
      refuse(expected('a value', value));
    const stored = storedField(model, property.field!, value);
    return stored instanceof ValueError ? refuse(stored.problem) : copied(stored);
  }
  if (time) {
    const nanos = resolveTime(parseTime(value, time.unit, label), model.zone, label);
    const tick = NANOS_PER_TICK[time.precision];
    return integerValue(floorDivide(nanos, tick), nanos % tick === 0n, type);
  }
  if (DATA_TYPES[type].numeric) {
    if (typeof value !== 'number' && typeof value !== 'bigint') return refuse(expected('a number', value));
    return Number.isNaN(value) ? refuse('NaN cannot be compared with anything') : numberValue(value, type);
  }
  const problem = DATA_TYPES[type].check(value);
  return problem ? refuse(problem) : copied(value as StoredValue);
}
