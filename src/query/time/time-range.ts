import { INT64_MAX, INT64_MIN } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { NANOS_PER_TICK, type Precision } from '../../core/data/precision.js';
import { type Condition, junction } from '../../dialect/filter/condition.js';
import { TIME } from '../../dialect/filter/operands.js';
import { ceilToTick, floorDivide, type GivenTime, resolveTime } from './time-input.js';

/** `[from, to)` as it was given; `undefined` is an open end. */
export interface GivenRange {
  readonly from: GivenTime | undefined;
  readonly to: GivenTime | undefined;
}

/** `[from, to)` in the server's ticks. */
export interface TickRange {
  readonly from: bigint | undefined;
  readonly to: bigint | undefined;
}

export function later(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

export function earlier(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

/** The ticks that lie in every one of the ranges. */
export function commonRange(
  ranges: readonly GivenRange[],
  precision: Precision,
  zone: string | undefined,
  where: string,
): TickRange {
  const starts: bigint[] = [];
  const ends: bigint[] = [];
  const tick = (nanos: bigint): bigint =>
    earlier(later(ceilToTick(nanos, precision), INT64_MIN + 1n), INT64_MAX);
  for (const range of ranges) {
    const [from, to] = [range.from, range.to].map((time) => time && resolveTime(time, zone, where));
    if (from !== undefined && to !== undefined && from > to) {
      throw new QueryError(`${where}: the range ends before it starts. Give the earlier time first.`);
    }
    if (from !== undefined) starts.push(tick(from));
    if (to !== undefined) ends.push(tick(to));
  }
  return {
    from: starts.length > 0 ? starts.reduce(later) : undefined,
    to: ends.length > 0 ? ends.reduce(earlier) : undefined,
  };
}

/** The common start of some ranges as a wall time in milliseconds, if it was given as a local time. */
export function wallStartOf(
  ranges: readonly GivenRange[],
  start: bigint,
  precision: Precision,
  zone: string | undefined,
): number | undefined {
  const given = ranges.find(
    ({ from }) => from?.local && ceilToTick(resolveTime(from, zone, 'range'), precision) === start,
  )?.from;
  return (
    given && Number(floorDivide(ceilToTick(given.nanos, precision) * NANOS_PER_TICK[precision], 1_000_000n))
  );
}

/** `undefined` when the range is empty. */
export function closedRange(
  { from, to }: TickRange,
  where: string,
): { from: bigint; to: bigint } | undefined {
  if (from !== undefined && to !== undefined) return from < to ? { from, to } : undefined;
  throw new QueryError(`${where} needs a start and an end. Add .range(from, to).`);
}

export function rangeCondition({ from, to }: TickRange): Condition {
  if (from !== undefined && to !== undefined && from >= to) return false;
  return junction('and', [
    from === undefined || { op: 'gte', operand: TIME, value: from },
    to === undefined || { op: 'lt', operand: TIME, value: to },
  ]);
}
