import { packDate } from '../../core/data/calendar-date.js';
import { expected } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { NANOS_PER_TICK, type Precision } from '../../core/data/precision.js';
import { isDate } from '../../core/input/value-kind.js';
import type { TimeUnit } from '../../model/declare/definition.js';
import { offsetMillis, zoneNamed } from './zone.js';

/**
 * An instant: a `Date`; a number of epoch milliseconds; a `bigint` in the unit of the model's `@Time`; or ISO
 * text, which needs an offset unless a `zone` is set.
 */
export type TimeInput = Date | number | bigint | string;

/** A checked time. A local one is a clock reading that still needs a zone. */
export interface GivenTime {
  readonly nanos: bigint;
  readonly local: boolean;
}

const ISO =
  /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):[0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?(Z|[+-][\d:]{2,5})?)?$/;

/** As milliseconds this is the year 5138; as microseconds, 1973. */
const LIKELY_FINER_THAN_MILLIS = 1e14;

export function floorDivide(a: bigint, b: bigint): bigint {
  return a / b - (a % b < 0n ? 1n : 0n);
}

/** The first tick that is not before an instant. */
export function ceilToTick(nanos: bigint, precision: Precision): bigint {
  return -floorDivide(-nanos, NANOS_PER_TICK[precision]);
}

function fromText(text: string): GivenTime | undefined {
  const [, day, clock = '00:00', seconds = '00', fraction = '', offsetText] = ISO.exec(text) ?? [];
  const offset = offsetMillis(offsetText ?? 'Z');
  if (!day || packDate(day) < 0 || offset === undefined) return undefined;
  const millis = Date.parse(`${day}T${clock}:${seconds}Z`) - offset;
  return { nanos: BigInt(millis) * 1_000_000n + BigInt(fraction.padEnd(9, '0')), local: !offsetText };
}

/** `where` starts the message of a refusal. */
export function parseTime(value: unknown, unit: TimeUnit, where: string): GivenTime {
  const isFine = unit === 'us' || unit === 'ns';
  if (typeof value === 'bigint') return { nanos: value * NANOS_PER_TICK[isFine ? unit : 'ms'], local: false };
  if (typeof value === 'string') {
    const time = fromText(value);
    if (time) return time;
    throw new QueryError(`${where}: the text is no real ISO time, such as '2024-02-29T12:00:00Z'.`);
  }
  if (typeof value === 'number' && isFine && Math.abs(value) > LIKELY_FINER_THAN_MILLIS) {
    throw new QueryError(`${where}: a number counts milliseconds. Give epoch ${unit} as a bigint.`);
  }
  const millis = isDate(value) ? value.getTime() : value;
  if (typeof millis !== 'number' || !Number.isFinite(millis)) {
    throw new QueryError(`${where}: ${expected('a Date, a finite epoch time or ISO text', value)}.`);
  }
  const whole = Math.floor(millis);
  return { nanos: BigInt(whole) * 1_000_000n + BigInt(Math.round((millis - whole) * 1e6)), local: false };
}

/** Epoch nanoseconds. */
export function resolveTime({ nanos, local }: GivenTime, zone: string | undefined, where: string): bigint {
  if (!local) return nanos;
  if (zone === undefined) {
    throw new QueryError(`${where}: the time has no offset. End it in Z or +08:00, or give connect a zone.`);
  }
  const wallTime = Number(floorDivide(nanos, 1_000_000n));
  return nanos + BigInt(zoneNamed(zone).instant(wallTime) - wallTime) * 1_000_000n;
}
