import { ArgumentError } from '../errors.js';

/** Milliseconds, or text such as `'250ms'`, `'30s'`, `'1.5h'`, `'1h30m'`, `'90d'` or `'2w'`. */
export type Duration = number | string;

const NANOS_IN: Readonly<Record<string, bigint>> = {
  ns: 1n,
  us: 1_000n,
  ms: 1_000_000n,
  s: 1_000_000_000n,
  m: 60_000_000_000n,
  h: 3_600_000_000_000n,
  d: 86_400_000_000_000n,
  w: 604_800_000_000_000n,
};
const PART = /(\d{1,20})(?:\.(\d{1,9}))?(ns|us|ms|s|m|h|d|w)/gy;

/** A duration in nanoseconds, or `undefined` when it is negative, malformed or finer than that. */
export function durationInNanos(duration: unknown): bigint | undefined {
  if (typeof duration === 'number') {
    if (!(duration >= 0 && duration <= Number.MAX_SAFE_INTEGER)) return undefined;
    return BigInt(Math.trunc(duration)) * 1_000_000n + BigInt(Math.round((duration % 1) * 1e6));
  }
  if (typeof duration !== 'string' || duration === '') return undefined;
  let nanos = 0n;
  let consumed = 0;
  for (const [part, whole, fraction = '', unit] of duration.matchAll(PART)) {
    const scaled = BigInt(whole! + fraction) * NANOS_IN[unit!]!;
    const divisor = 10n ** BigInt(fraction.length);
    if (scaled % divisor !== 0n) return undefined;
    nanos += scaled / divisor;
    consumed += part.length;
  }
  return consumed === duration.length ? nanos : undefined;
}

/** The longest delay that a Node timer keeps; beyond it the timer fires at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Reads an option that sets a timer, in milliseconds. `option` names it in the error. */
export function timerMillis(duration: Duration, option: string): number {
  const nanos = durationInNanos(duration);
  if (nanos === undefined) {
    throw new ArgumentError(`${option} must be a number of milliseconds, or text such as '500ms' or '30s'.`);
  }
  const millis = Number(nanos) / 1e6;
  if (millis > MAX_TIMER_MS) throw new ArgumentError(`${option} must be at most 24 days.`);
  return millis;
}

/** Whole milliseconds in the largest unit that holds them exactly, such as `'90d'`. */
export function formatDuration(millis: number): string {
  const nanos = BigInt(millis) * 1_000_000n;
  const unit = ['d', 'h', 'm', 's'].find((name) => nanos % NANOS_IN[name]! === 0n) ?? 'ms';
  return `${nanos / NANOS_IN[unit]!}${unit}`;
}
