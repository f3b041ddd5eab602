import type { StoredValue } from '../../core/data/data-type.js';
import type { KeyValues } from '../../model/declare/definition.js';

/** By code point, like the server's UTF-8 bytes. JavaScript's `<` would put emoji before U+E000. */
function compareText(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** The server's sort order for two values of one type: -0 is below 0, and NaN above every number. */
export function compareValues(a: StoredValue, b: StoredValue): number {
  if (typeof a === 'string') return compareText(a, b as string);
  if (typeof a === 'object') return Buffer.compare(a, b as Uint8Array);
  if (a < b) return -1;
  if (a > b) return 1;
  if (Object.is(a, b)) return 0;
  return Number.isNaN(a) || Object.is(b, -0) ? 1 : -1;
}

/** Nulls come last in both directions. */
export function compareCells(a: StoredValue | null, b: StoredValue | null, descending = false): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return descending ? compareValues(b, a) : compareValues(a, b);
}

export function compareKeys(a: KeyValues, b: KeyValues): number {
  for (let at = 0; at < a.length; at++) {
    const order = compareCells(a[at] ?? null, b[at] ?? null);
    if (order !== 0) return order;
  }
  return 0;
}

/** A stand-in that a `Map` or `Set` takes for the same exactly when the values are equal. */
export function identityOf(value: StoredValue): unknown {
  return typeof value === 'object' ? Buffer.from(value).toString('latin1') : value;
}
