import { expected } from '../../core/data/data-type.js';
import { ValueError } from '../../model/record/property-value.js';

/** No number, boolean or time needs more characters, and the limit keeps their parsing quick. */
export const MAX_SCALAR_LENGTH = 400;

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,3}))?$/;
const SHORT_INTEGER = /^-?\d{1,20}$/;
const NOT_FINITE = /^(?:nan|[+-]?inf(?:inity)?)$/i;
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];
const NOT_A_NUMBER = new ValueError('expected a decimal number, such as 12.5');
const OUT_OF_RANGE = new ValueError('the number is outside the range of a double');

export function isDecimal(text: string): boolean {
  return text.length <= MAX_SCALAR_LENGTH && DECIMAL.test(text);
}

/** Decimal text times 10^`shift`, exactly; `undefined` if that is not whole. */
export function scaledInteger(text: string, shift: number): bigint | undefined {
  const [, sign, whole, fraction = '', exponent = 0] = DECIMAL.exec(text)!;
  const digits = BigInt(`${sign}${whole}${fraction}`);
  const power = shift + Number(exponent) - fraction.length;
  if (power >= 0) return digits * 10n ** BigInt(power);
  const divisor = 10n ** BigInt(-power);
  return digits % divisor === 0n ? digits / divisor : undefined;
}

/**
 * Reads the usual form, such as `-12.5`, without a regular expression; else NaN. Up to 15 digits and their power of
 * ten are exact in a double, so the one division rounds correctly.
 */
function shortDecimal(text: string): number {
  if (text.length > 15) return NaN;
  const isNegative = text.charCodeAt(0) === MINUS;
  let digits = 0;
  let divisor = 0;
  let hasDigit = false;
  for (let at = isNegative ? 1 : 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) {
      digits = digits * 10 + (code - ZERO);
      divisor *= 10;
      hasDigit = true;
    } else if (code === POINT && divisor === 0) divisor = 1;
    else return NaN;
  }
  return hasDigit ? (isNegative ? -digits : digits) / (divisor || 1) : NaN;
}

export function parseDouble(value: unknown): number | ValueError {
  // JSON has no infinity, so this one is an overflow such as 1e999. A real one comes as text.
  if (typeof value === 'number') return Math.abs(value) === Infinity ? OUT_OF_RANGE : value;
  if (typeof value !== 'string') return new ValueError(expected('a number', value));
  const short = shortDecimal(value);
  if (!Number.isNaN(short)) return short;
  if (!isDecimal(value))
    return NOT_FINITE.test(value) ? Number(value.replace(/inf.*/i, 'Infinity')) : NOT_A_NUMBER;
  const number = Number(value);
  const underflows = number === 0 && /^[^eE]*[1-9]/.test(value);
  return underflows || !Number.isFinite(number) ? OUT_OF_RANGE : number;
}

export function parseBigInt(value: unknown): bigint | ValueError {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'number') {
    if (Number.isSafeInteger(value)) return BigInt(value);
    return new ValueError(
      Number.isInteger(value)
        ? 'a number beyond 2^53 is not exact; send it as text'
        : 'expected a whole number',
    );
  }
  if (typeof value !== 'string') return new ValueError(expected('a whole number', value));
  if (SHORT_INTEGER.test(value)) return BigInt(value);
  const integer = isDecimal(value) ? scaledInteger(value, 0) : undefined;
  if (integer === undefined) return new ValueError('expected a whole number');
  // A spreadsheet saves 9007199254740993 as 9.0072E+15.
  const [, , , fraction = '', exponent = 0] = DECIMAL.exec(value)!;
  return fraction !== '' && Number(exponent) > fraction.length && Number(exponent) >= 11
    ? new ValueError('the exponent form has lost digits of this whole number; write all of them')
    : integer;
}

/** A whole number that a `number` holds exactly. */
export function parseInteger(value: unknown): number | ValueError {
  if (typeof value === 'string' && value.length < 16 && SHORT_INTEGER.test(value)) return Number(value) + 0;
  const integer = parseBigInt(value);
  if (integer instanceof ValueError) return integer;
  const number = Number(integer);
  return Number.isSafeInteger(number) ? number : new ValueError('expected a whole number within 2^53');
}
