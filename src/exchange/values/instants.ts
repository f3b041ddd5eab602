import { expected } from '../../core/data/data-type.js';
import { rescale } from '../../core/data/precision.js';
import { isDate } from '../../core/input/value-kind.js';
import type { TimeUnit } from '../../model/declare/definition.js';
import { LATEST_DATE, ValueError } from '../../model/record/property-value.js';
import { DAY_MS, offsetMillis, zoneNamed } from '../../query/time/zone.js';
import type { ParseOptions } from '../parse-options.js';
import { isDecimal, scaledInteger } from './numbers.js';

type Instant = Date | number | bigint;

const ISO =
  /^((?:\d{4}|[+-]\d{6})-\d\d-\d\d)(?:[Tt ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?([Zz]|[+-][\d:]{2,8})?)?$/;
const NANO_DIGITS = { s: 9, ms: 6, us: 3, ns: 0 };
const NANOS_PER_DIGIT = [1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1];
const UNIT_CHOICES = "timeUnit: 's', 'ms', 'us' or 'ns'";

export const NOT_A_TIME = new ValueError("expected a time, such as '2024-02-29T12:00:00Z'");

/** Whether a count in `unit` lies in early 1970, but in the years 2001 to 2286 when read in a coarser unit. */
export function looksCoarser(count: number, unit: Exclude<TimeUnit, 'date'>): boolean {
  for (let least = 1e9; least < 1e18 / 10 ** NANO_DIGITS[unit]; least *= 1000)
    if (count >= least && count < least * 10) return true;
  return false;
}

function fromNanos(nanos: bigint | undefined, unit: TimeUnit): Instant | ValueError {
  const held = unit === 'date' ? 'ms' : unit;
  const count = nanos === undefined ? undefined : rescale(nanos, 'ns', held);
  if (count === undefined)
    return new ValueError(`the time is finer than the property can hold (${held}); round it first`);
  if (held !== 'ms') return count;
  const millis = Number(count);
  if (Math.abs(millis) > LATEST_DATE)
    return new ValueError('the time is outside the range of a Date; is it in the wrong unit?');
  return unit === 'date' ? new Date(millis) : millis;
}

function fromCount(
  count: string | number | bigint,
  unit: TimeUnit,
  { timeUnit }: ParseOptions,
): Instant | ValueError {
  const text = String(count);
  if (!isDecimal(text)) return NOT_A_TIME;
  if (typeof count === 'number' && Math.abs(count) > Number.MAX_SAFE_INTEGER)
    return new ValueError('a number beyond 2^53 is not exact; send it as text');
  if (timeUnit) return fromNanos(scaledInteger(text, NANO_DIGITS[timeUnit]), unit);
  if (unit === 'date') return new ValueError(`a number as a time needs the option ${UNIT_CHOICES}`);
  if (looksCoarser(Number(count), unit))
    return new ValueError(`as ${unit} this time is in 1970. Say what it counts, with ${UNIT_CHOICES}`);
  return fromNanos(scaledInteger(text, NANO_DIGITS[unit]), unit);
}

/** Turns a clock reading into epoch milliseconds. */
function localTimeReader({
  zone: name,
  disambiguation,
}: ParseOptions): (wall: number) => number | ValueError {
  if (name === undefined) {
    return () =>
      new ValueError("the time has no offset. Give the option zone, such as 'UTC' or 'Europe/Berlin'");
  }
  const zone = zoneNamed(name);
  const offsetAt = (instant: number): number => zone.wallTime(instant) - instant;
  // Asking for an offset costs more than the rest of a row, so those around the last day are kept.
  let [day, before, after] = [NaN, 0, 0];
  return (wall) => {
    if (Math.abs(wall) > LATEST_DATE - 3 * DAY_MS) return NOT_A_TIME;
    if (Math.floor(wall / DAY_MS) !== day) {
      day = Math.floor(wall / DAY_MS);
      [before, after] = [offsetAt((day - 1) * DAY_MS), offsetAt((day + 2) * DAY_MS)];
    }
    if (before === after) return wall - before;
    const fitting = [before, after].filter((offset) => offsetAt(wall - offset) === offset);
    if (fitting.length === 1) return wall - fitting[0]!;
    if (disambiguation) return wall - (disambiguation === 'earlier' ? Math.max : Math.min)(before, after);
    return new ValueError(
      `this local time ${fitting.length === 0 ? 'does not occur' : 'occurs twice'} in ${name}, as the clocks change. ` +
        "Give it an offset, or the option disambiguation: 'earlier' or 'later'",
    );
  };
}

/** Makes a reader of ISO text, epoch counts and `Date`s, which gives the value of a property held in `unit`. */
export function instantParser(
  unit: TimeUnit,
  options: ParseOptions,
): (value: unknown) => Instant | ValueError {
  const fromLocal = localTimeReader(options);
  /** Times in a file mostly share their day with the one before. */
  let lastDay = '';
  let midnight = NaN;

  function fromMillis(millis: number, nanos: number): Instant | ValueError {
    if (nanos === 0 && unit === 'date') return new Date(millis);
    if (nanos === 0 && unit === 'ms') return millis;
    return fromNanos(BigInt(millis) * 1_000_000n + BigInt(nanos), unit);
  }

  function fromIso(parts: RegExpExecArray): Instant | ValueError {
    const [, day = '', hours = 0, minutes = 0, seconds = 0, fraction = '', offsetText] = parts;
    if (day !== lastDay) {
      lastDay = day;
      // Date takes 30 February for a day in March.
      const date = new Date(`${day}T00:00Z`);
      midnight = date.getUTCDate() === +day.slice(-2) ? date.getTime() : NaN;
    }
    if (Number.isNaN(midnight)) return new ValueError('the calendar has no such day');
    const nanos = +fraction * NANOS_PER_DIGIT[fraction.length]!;
    const wall = midnight + ((+hours * 60 + +minutes) * 60 + +seconds) * 1000 + Math.floor(nanos / 1e6);
    const millis = offsetText ? wall - (offsetMillis(offsetText.toUpperCase()) ?? NaN) : fromLocal(wall);
    if (millis instanceof ValueError) return millis;
    return Math.abs(millis) <= LATEST_DATE ? fromMillis(millis, nanos % 1e6) : NOT_A_TIME;
  }

  return (value) => {
    if (typeof value === 'string') {
      const parts = ISO.exec(value);
      return parts ? fromIso(parts) : fromCount(value, unit, options);
    }
    if (typeof value === 'number' || typeof value === 'bigint') return fromCount(value, unit, options);
    if (isDate(value) && !Number.isNaN(value.getTime())) return fromMillis(value.getTime(), 0);
    return new ValueError(expected('a time', value));
  };
}
