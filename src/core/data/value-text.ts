// The text forms of values that JSON and CSV share.
import { NANOS_PER_TICK, type Precision } from './precision.js';

const FRACTION_DIGITS = { us: 3, ns: 6 };

/** Unlike `String`, it keeps the sign of -0. */
export function numberText(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

export function base64Text(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
}

/** ISO text in UTC with every digit of the precision. A time outside the range of a `Date` stays a count. */
export function instantText(ticks: bigint, precision: Precision): string {
  const perMilli = NANOS_PER_TICK.ms / NANOS_PER_TICK[precision];
  const rest = precision === 'ms' ? 0n : ((ticks % perMilli) + perMilli) % perMilli;
  const date = new Date(Number((ticks - rest) / perMilli));
  if (Number.isNaN(date.getTime())) return String(ticks);
  if (precision === 'ms') return date.toISOString();
  return `${date.toISOString().slice(0, -1)}${String(rest).padStart(FRACTION_DIGITS[precision], '0')}Z`;
}

/** Starts like a spreadsheet formula, after any apostrophes. Counting those makes the guard reversible. */
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

/** Puts an apostrophe before text that a spreadsheet would run. */
export function guardFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

/** The inverse of `guardFormula`. */
export function unguardFormula(text: string): string {
  return text[0] === "'" && FORMULA.test(text) ? text.slice(1) : text;
}

/** A BLOB as IoTDB's export tool writes it. Some of these are valid base64 too. */
export const HEX_BLOB = /^0x[0-9a-f]*$/;
