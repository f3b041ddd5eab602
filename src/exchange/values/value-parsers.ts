import { type DataTypeName, expected } from '../../core/data/data-type.js';
import { isUint8Array } from '../../core/input/value-kind.js';
import type { FieldDefinition, ModelDefinition, TimeUnit } from '../../model/declare/definition.js';
import { ValueError } from '../../model/record/property-value.js';
import type { ParseOptions } from '../parse-options.js';
import { instantParser } from './instants.js';
import { parseBigInt, parseDouble, parseInteger } from './numbers.js';

/** Converts a value that is not missing, or gives a `ValueError`. The codec checks ranges and rules afterwards. */
export type ValueParser = (value: unknown) => unknown;

/** A key, the time or a field, as a place that a value from outside goes to. */
export interface Member {
  readonly property: string;
  /** The stored name. */
  readonly name: string;
  readonly role: 'key' | 'time' | 'field';
  readonly type: DataTypeName;
  /** An INT64 held in a `number`. */
  readonly asNumber: boolean;
  readonly required: boolean;
  readonly unit?: TimeUnit;
  readonly field?: FieldDefinition;
}

/** Keys, time, then fields. */
export function membersOf({ keys, time, fields }: ModelDefinition): Member[] {
  return [
    ...keys.map(({ property, name, type }): Member => {
      const asNumber = type === 'number';
      return { property, name, role: 'key', type: asNumber ? 'INT64' : 'STRING', asNumber, required: true };
    }),
    { ...time, name: 'time', role: 'time', type: 'TIMESTAMP', asNumber: false, required: true },
    ...fields.map((field): Member => {
      const { property, name, type, asNumber, presence } = field;
      return { property, name, role: 'field', type, asNumber, required: presence === 'required', field };
    }),
  ];
}

const BOOLEANS = new Map<unknown, boolean>([
  ...[true, 'true', 1, '1'].map((value) => [value, true] as const),
  ...[false, 'false', 0, '0'].map((value) => [value, false] as const),
]);

function parseBoolean(value: unknown): boolean | ValueError {
  const word = typeof value === 'string' ? value.toLowerCase() : value;
  return BOOLEANS.get(word) ?? new ValueError('expected true, false, 1 or 0');
}

export function parseBytes(value: unknown): Uint8Array | ValueError {
  if (isUint8Array(value)) return value;
  if (typeof value !== 'string') return new ValueError(expected('base64 text', value));
  // Buffer skips what it cannot read, so the result is checked by writing it again.
  const bytes = Buffer.from(value, 'base64');
  const fits = bytes.toString('base64') === value || bytes.toString('base64url') === value;
  return fits ? bytes : new ValueError('expected base64 text');
}

function parseFloat32(value: unknown): number | ValueError {
  const number = parseDouble(value);
  return typeof number === 'number' && number !== 0 && Math.fround(number) === 0
    ? new ValueError('the number is too small for FLOAT; use DOUBLE')
    : number;
}

/** The parser for a member's type. A transform is not applied. */
export function typeParser({ type, asNumber, unit = 'date' }: Member, options: ParseOptions): ValueParser {
  switch (type) {
    case 'BOOLEAN':
      return parseBoolean;
    case 'INT32':
      return parseInteger;
    case 'INT64':
      return asNumber ? parseInteger : parseBigInt;
    case 'FLOAT':
      return parseFloat32;
    case 'DOUBLE':
      return parseDouble;
    case 'TIMESTAMP':
      return instantParser(unit, options);
    case 'BLOB':
      return parseBytes;
    default:
      return (value) => value;
  }
}
