import { base64Text, instantText, numberText } from '../core/data/value-text.js';
import { ArgumentError } from '../core/errors.js';
import { describeValue } from '../core/input/describe-value.js';
import { checkArgumentCount } from '../core/input/options.js';
import { isDate, isPlainObject, isThenable, isUint8Array } from '../core/input/value-kind.js';
import { declarationOf } from '../model/declare/class-record.js';
import type { ModelClass, PropertyDeclaration } from '../model/declare/declaration.js';
import { looksCoarser } from './values/instants.js';

/** What `toJson` makes of a `T`. A number becomes text only where JSON would change its meaning, as for NaN. */
export type Json<T> = T extends bigint | Date | Uint8Array
  ? string
  : T extends number
    ? T | string
    : T extends string | boolean | null | undefined
      ? T
      : T extends { toJSON(): infer R }
        ? Json<R>
        : T extends Iterable<infer Item>
          ? Json<Item>[]
          : T extends object
            ? { [K in keyof T as T[K] extends (...args: never[]) => unknown ? never : K]: Json<T[K]> }
            : unknown;

const MAX_DEPTH = 500;
const timeOfClass = new WeakMap<object, PropertyDeclaration | undefined>();

/** A model's epoch time that `parse` would take for one in the wrong unit is written as ISO text. */
function spellOutEarlyTime(row: object, copy: Record<string, unknown>): void {
  const target = row.constructor as ModelClass;
  if (typeof target !== 'function') return;
  if (!timeOfClass.has(target))
    timeOfClass.set(
      target,
      declarationOf(target)?.properties.find(({ role }) => role === 'time'),
    );
  const { property = '', type: unit } = timeOfClass.get(target) ?? {};
  if (unit !== 'ms' && unit !== 'us' && unit !== 'ns') return;
  const count = Number(copy[property]);
  if (Number.isInteger(count) && looksCoarser(count, unit))
    copy[property] = instantText(BigInt(copy[property] as string | number), unit);
}

function copyOf(value: unknown, depth: number): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number')
    return Number.isFinite(value) && !Object.is(value, -0) ? value : numberText(value);
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (typeof value !== 'object' || value === null) return value;
  if (depth > MAX_DEPTH)
    throw new ArgumentError(`toJson: the value contains itself, or is more than ${MAX_DEPTH} levels deep.`);
  if (isUint8Array(value)) return base64Text(value);
  if (isThenable(value) || Symbol.asyncIterator in value || (isDate(value) && Number.isNaN(value.getTime())))
    throw new ArgumentError(`toJson takes data, such as the rows of all(); got ${describeValue(value)}.`);
  if ('toJSON' in value && typeof value.toJSON === 'function') return copyOf(value.toJSON(), depth + 1);
  if (Symbol.iterator in value)
    return Array.from(value as Iterable<unknown>, (item) => copyOf(item, depth + 1) ?? null);
  const entries = Object.entries(value).map(([key, item]) => [key, copyOf(item, depth + 1)]);
  const copy = Object.fromEntries(entries.filter(([, item]) => item !== undefined));
  if (!isPlainObject(value)) spellOutEarlyTime(value, copy);
  return copy;
}

/**
 * A deep copy that `JSON.stringify` takes and `parse` reads back exactly. A `bigint`, NaN, an infinity and -0 become
 * text, a `Date` ISO text, and bytes base64.
 */
export function toJson<T>(value: T): Json<T> {
  checkArgumentCount(arguments, 1, 'toJson');
  return copyOf(value, 0) as Json<T>;
}
