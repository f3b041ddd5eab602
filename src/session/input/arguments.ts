import { DATA_TYPES, dataTypeById, expected, type DataType } from '../../core/data/data-type.js';
import { CompressionType, TSEncoding } from '../../core/data/encoding.js';
import { ArgumentError, IoTDBError } from '../../core/errors.js';
import { dataEntries } from '../../core/input/options.js';
import { isMap } from '../../core/input/value-kind.js';

/** A time in the server's precision, or another 64-bit integer. A `number` must be exact. */
export type Int64 = number | bigint;

/** Tags, attributes or properties. */
export type TextMap = Readonly<Record<string, string>> | ReadonlyMap<string, string>;

export function refuse(argument: string, problem: string): never {
  throw new ArgumentError(`${argument}: ${problem}.`);
}

export function checkText(value: unknown, argument: string): string {
  const problem = DATA_TYPES.TEXT.check(value);
  return problem ? refuse(argument, problem) : (value as string);
}

export function int64Of(value: unknown, argument: string): bigint {
  const problem = DATA_TYPES.INT64.check(value);
  return problem ? refuse(argument, problem) : BigInt(value as Int64);
}

/** An array or a typed array; with `like`, one as long as that other argument. */
export function checkList(
  value: unknown,
  argument: string,
  like?: readonly [string, number],
): ArrayLike<unknown> {
  if (!Array.isArray(value) && !(ArrayBuffer.isView(value) && 'length' in value)) {
    refuse(argument, expected('an array', value));
  }
  const list = value as ArrayLike<unknown>;
  if (like && list.length !== like[1])
    refuse(argument, `its length is ${list.length}, but that of ${like[0]} is ${like[1]}`);
  return list;
}

/** A checked copy, so that a retry sends what was passed even if the caller has changed it since. */
export function listOf<T>(
  value: unknown,
  argument: string,
  read: (entry: unknown, argument: string) => T,
  like?: readonly [string, number],
): T[] {
  const list = checkList(value, argument, like);
  const copy = new Array<T>(list.length);
  for (let at = 0; at < list.length; at++) copy[at] = read(list[at], `${argument}[${at}]`);
  return copy;
}

/** One name or several, at least one. */
export function namesOf(value: unknown, argument: string): string[] {
  const names = typeof value === 'string' ? [checkText(value, argument)] : listOf(value, argument, checkText);
  return names.length > 0 ? names : refuse(argument, 'expected at least one');
}

export function dataTypeOf(value: unknown, argument: string): DataType {
  return dataTypeById(value) ?? refuse(argument, 'expected a member of TSDataType');
}

export function memberOf(members: Record<number, string>, name: string) {
  return (value: unknown, argument: string): number =>
    typeof value === 'number' && value in members ? value : refuse(argument, `expected a member of ${name}`);
}

export const encodingOf = memberOf(TSEncoding, 'TSEncoding');
export const compressorOf = memberOf(CompressionType, 'CompressionType');

/** The entries of a `Map` or of an object of data; `undefined` for anything else. */
export function entriesOf(value: unknown): [unknown, unknown][] | undefined {
  return isMap(value) ? [...(value as Map<unknown, unknown>)] : dataEntries(value);
}

export function textMapOf(value: unknown, argument: string): Map<string, string> {
  if (value === null || value === undefined) return new Map();
  const entries = entriesOf(value) ?? refuse(argument, expected('an object or a Map', value));
  return new Map(
    entries.map(([key, text]) => [
      checkText(key, `a key of ${argument}`),
      checkText(text, `${argument}.${String(key)}`),
    ]),
  );
}

/** Checks and encodes a write's arguments now. A refusal becomes a rejection that says nothing was written. */
export function checkedWrite(start: () => Promise<void>): Promise<void> {
  try {
    return start();
  } catch (error) {
    if (error instanceof IoTDBError) error.outcome = 'none';
    return Promise.reject(error);
  }
}

/** The server counts rows in an i32. */
export function checkSize(value: unknown, argument: string): number {
  return checkIndex(value, argument, 2 ** 31);
}

export function checkIndex(value: unknown, argument: string, length: number): number {
  const fits = Number.isInteger(value) && (value as number) >= 0 && (value as number) < length;
  return fits ? (value as number) : refuse(argument, `expected a whole number from 0 to ${length - 1}`);
}
