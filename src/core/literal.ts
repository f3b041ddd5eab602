import { DATA_TYPES, type StoredValue } from './data/data-type.js';
import { describeValue } from './input/describe-value.js';
import { ArgumentError } from './errors.js';
import { isUint8Array } from './input/value-kind.js';

function quoted(text: string, mark: string): string {
  const problem = DATA_TYPES.TEXT.check(text);
  if (problem) throw new ArgumentError(`This value cannot be quoted for SQL: ${problem}.`);
  return mark + text.replaceAll(mark, mark + mark) + mark;
}

/** Text as a string literal, for both SQL dialects. */
export function quoteString(text: string): string {
  return quoted(text, "'");
}

/** A database, table or column name for table SQL. The server lower-cases it all the same. */
export function quoteIdentifier(name: string): string {
  return quoted(name, '"');
}

/** A boolean, finite number, `bigint`, string or `Uint8Array` as a literal, for both SQL dialects. */
export function quoteLiteral(value: StoredValue): string {
  if (typeof value === 'string') return quoteString(value);
  if (typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (isUint8Array(value)) return `X'${Buffer.from(value).toString('hex')}'`;
  if (typeof value !== 'number') throw new ArgumentError(`SQL has no literal for ${describeValue(value)}.`);
  if (!Number.isFinite(value)) throw new ArgumentError(`SQL has no literal for ${value}.`);
  // Written out in digits, a large double would be read as an integer that it does not equal.
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}
