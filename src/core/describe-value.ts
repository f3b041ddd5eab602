/** Names the kind of a value for an error message, without showing the value itself. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return 'an array';
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'an invalid Date' : 'a Date';
  if (ArrayBuffer.isView(value)) return `a typed array (${value.constructor.name})`;
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}
