import { isAbortSignal, isDate, isPlainObject, isThenable } from './value-kind.js';

/** Names the kind of a value for an error message, without showing the value itself. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (Array.isArray(value)) return 'an array';
  if (isDate(value)) return Number.isNaN(value.getTime()) ? 'an invalid Date' : 'a Date';
  if (ArrayBuffer.isView(value)) return `a typed array (${value.constructor.name})`;
  if (isThenable(value)) return 'a promise (is an await missing?)';
  if (isAbortSignal(value)) return 'an AbortSignal';
  const className: unknown = isPlainObject(value) ? undefined : value.constructor?.name;
  return className && className !== 'Object' ? `an instance of ${String(className)}` : 'an object';
}
