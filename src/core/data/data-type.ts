import { packDate } from './calendar-date.js';
import { describeValue } from '../input/describe-value.js';
import type { EncodingName } from './encoding.js';
import { isUint8Array } from '../input/value-kind.js';

/** IoTDB's data types. The values are those on the wire. */
export enum TSDataType {
  BOOLEAN = 0,
  INT32 = 1,
  INT64 = 2,
  FLOAT = 3,
  DOUBLE = 4,
  TEXT = 5,
  TIMESTAMP = 8,
  DATE = 9,
  BLOB = 10,
  STRING = 11,
}

/** A data type as SQL spells it. */
export type DataTypeName = keyof typeof TSDataType;

/**
 * A value in the server's terms: INT64 and TIMESTAMP as `bigint` (the latter in the server's precision),
 * DATE as `'YYYY-MM-DD'`, BLOB as bytes.
 */
export type StoredValue = boolean | number | bigint | string | Uint8Array;

/** The JavaScript type of each data type's {@link StoredValue}. */
export const STORED_AS = {
  BOOLEAN: 'boolean',
  INT32: 'number',
  INT64: 'bigint',
  FLOAT: 'number',
  DOUBLE: 'number',
  TEXT: 'string',
  STRING: 'string',
  TIMESTAMP: 'bigint',
  DATE: 'string',
  BLOB: 'Uint8Array',
} as const satisfies Record<DataTypeName, string>;

export interface DataType {
  readonly id: TSDataType;
  readonly name: DataTypeName;
  /** Bytes of one value; 0 for a length followed by that many bytes. */
  readonly width: 0 | 1 | 4 | 8;
  readonly numeric: boolean;
  /** Encodings that give back what was written, the default first. */
  readonly encodings: readonly [EncodingName, ...EncodingName[]];
  /** Encodings that the server accepts although they round or damage values. */
  readonly lossyEncodings: readonly EncodingName[];
  /** Why a value does not fit, or `undefined`. A 64-bit integer may be a `bigint` or a safe `number`. */
  readonly check: (value: unknown) => string | undefined;
}

export const INT64_MIN = -(2n ** 63n);
export const INT64_MAX = 2n ** 63n - 1n;

export function expected(what: string, value: unknown): string {
  return `expected ${what}, got ${describeValue(value)}`;
}

function checkBoolean(value: unknown): string | undefined {
  return typeof value === 'boolean' ? undefined : expected('a boolean', value);
}

function checkDouble(value: unknown): string | undefined {
  return typeof value === 'number' ? undefined : expected('a number', value);
}

function checkFloat(value: unknown): string | undefined {
  if (typeof value !== 'number') return expected('a number', value);
  const overflows = Number.isFinite(value) && !Number.isFinite(Math.fround(value));
  return overflows ? 'the number is too large for FLOAT (about 3.4e38); use DOUBLE' : undefined;
}

function checkInt32(value: unknown): string | undefined {
  if (typeof value !== 'number') return expected('a number', value);
  if (!Number.isInteger(value)) return 'expected a whole number for INT32';
  return (value | 0) === value ? undefined : 'the number is outside the range of INT32 (-2^31 to 2^31-1)';
}

function checkInt64(value: unknown): string | undefined {
  if (typeof value === 'bigint') {
    const fits = value >= INT64_MIN && value <= INT64_MAX;
    return fits ? undefined : 'the number is outside the range of INT64 (-2^63 to 2^63-1)';
  }
  if (typeof value !== 'number') return expected('a bigint or a number', value);
  if (!Number.isInteger(value)) return 'expected a whole number';
  return Number.isSafeInteger(value) ? undefined : 'a number beyond 2^53 is not exact; use a bigint';
}

function checkText(value: unknown): string | undefined {
  if (typeof value !== 'string') return expected('a string', value);
  return value.isWellFormed() ? undefined : 'the text holds half a surrogate pair, which UTF-8 cannot store';
}

function checkDate(value: unknown): string | undefined {
  if (typeof value !== 'string') return expected("a 'YYYY-MM-DD' string", value);
  return packDate(value) < 0 ? "expected a real day as 'YYYY-MM-DD', in the years 1000 to 9999" : undefined;
}

function checkBlob(value: unknown): string | undefined {
  return isUint8Array(value) ? undefined : expected('a Uint8Array', value);
}

type Encodings = Pick<DataType, 'encodings' | 'lossyEncodings'>;

const FLAGS: Encodings = { encodings: ['RLE', 'PLAIN'], lossyEncodings: [] };
const INTEGERS: Encodings = {
  encodings: ['TS_2DIFF', 'PLAIN', 'RLE', 'GORILLA', 'ZIGZAG', 'CHIMP', 'SPRINTZ', 'RLBE'],
  lossyEncodings: [],
};
const FLOATS: Encodings = {
  encodings: ['GORILLA', 'PLAIN', 'CHIMP', 'SPRINTZ'],
  lossyEncodings: ['RLE', 'TS_2DIFF', 'RLBE', 'GORILLA_V1'],
};
const TEXTS: Encodings = { encodings: ['PLAIN', 'DICTIONARY'], lossyEncodings: [] };
const BYTES: Encodings = { encodings: ['PLAIN'], lossyEncodings: [] };

function row(
  name: DataTypeName,
  width: DataType['width'],
  encodings: Encodings,
  check: DataType['check'],
  numeric = false,
): DataType {
  return { id: TSDataType[name], name, width, numeric, check, ...encodings };
}

export const DATA_TYPES: Readonly<Record<DataTypeName, DataType>> = {
  BOOLEAN: row('BOOLEAN', 1, FLAGS, checkBoolean),
  INT32: row('INT32', 4, INTEGERS, checkInt32, true),
  INT64: row('INT64', 8, INTEGERS, checkInt64, true),
  FLOAT: row('FLOAT', 4, FLOATS, checkFloat, true),
  DOUBLE: row('DOUBLE', 8, FLOATS, checkDouble, true),
  TEXT: row('TEXT', 0, TEXTS, checkText),
  STRING: row('STRING', 0, TEXTS, checkText),
  TIMESTAMP: row('TIMESTAMP', 8, INTEGERS, checkInt64),
  DATE: row('DATE', 4, INTEGERS, checkDate),
  BLOB: row('BLOB', 0, BYTES, checkBlob),
};

const BY_ID = new Map<unknown, DataType>(Object.values(DATA_TYPES).map((type) => [type.id, type]));

export function dataTypeById(id: unknown): DataType | undefined {
  return BY_ID.get(id);
}

export function isDataTypeName(name: unknown): name is DataTypeName {
  return typeof name === 'string' && Object.hasOwn(DATA_TYPES, name);
}
