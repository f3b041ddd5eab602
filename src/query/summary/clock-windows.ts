import { QueryError } from '../../core/errors.js';
import { isFarTime } from '../../core/data/far-time.js';
import { NANOS_PER_TICK, type Precision } from '../../core/data/precision.js';
import type { Grid } from '../../dialect/contract/read-dialect.js';
import { floorDivide } from '../time/time-input.js';
import { earlier, later } from '../time/time-range.js';
import type { ClockSpec, WindowLength } from '../aggregate/window-spec.js';
import { DAY_MS, zoneNamed } from '../time/zone.js';
import { ClockMultiples } from '../time/clock-multiples.js';

const MAX_WINDOWS = 1_000_000;
/** Each window costs several look-ups in the zone's rules. */
const MAX_CALENDAR_WINDOWS = 50_000;
/** Overlapping windows merge each bucket once for every window over it. */
const MAX_BUCKET_MERGES = 50_000_000;
/** Each grid is one statement; a zone's clock changes make two a year. */
const MAX_GRIDS = 256;

/**
 * Windows on the clock. Their starts and ends divide time into buckets, which do not overlap. Rows are aggregated
 * by bucket, and buckets are merged into windows.
 */
export interface ClockWindows {
  readonly starts: BigInt64Array;
  /** Bucket `b` is `[borders[b], borders[b + 1])`. */
  readonly borders: BigInt64Array;
  /** Window `w` is the buckets `[firstBucket[w], endBucket[w])`. Both arrays are sorted. */
  readonly firstBucket: Int32Array;
  readonly endBucket: Int32Array;
  /** Server-side groupings in which no cell spans a border; `undefined` when they would be too many or too fine. */
  readonly grids: readonly Grid[] | undefined;
}

export interface WindowRange extends Pick<Grid, 'from' | 'to'> {
  /** Where a window starts, unless they are aligned to the clock. @default from */
  readonly origin?: bigint;
  /** Set if the origin was given as a local time. A clock change may have skipped that time. */
  readonly wallStart?: number;
}

/** How many of the sorted values are at or below `value`. */
export function countUpTo<V extends number | bigint>(
  sorted: ArrayLike<V>,
  value: V,
  low = 0,
  high = sorted.length,
): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function gcd(a: bigint, b: bigint): bigint {
  return b === 0n ? a : gcd(b, a % b);
}

/** The 31st becomes the last day of a shorter month. */
function addMonths(wallTime: number, months: number): number {
  const date = new Date(wallTime);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months);
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  return date.getTime();
}

function addSpan(wallTime: number, { unit, count }: WindowLength): number {
  return unit === 'days' ? wallTime + Number(count) * DAY_MS : addMonths(wallTime, Number(count));
}

type Span = [start: bigint, end: bigint];

/** The window that lies `passed` units of the step after the origin. */
type WindowFinder = (passed: bigint) => Span;

/** 5 January 1970 was a Monday. */
const FIRST_MONDAY = 4 * DAY_MS;

/** Counts from the origin's wall time, so that a short month or a skipped hour does not shift the rest. */
function calendarFinder(
  { size, step, zone: name, isAligned }: ClockSpec,
  range: WindowRange,
  ticksPerMs: bigint,
): WindowFinder {
  const zone = zoneNamed(name ?? 'Z');
  const epoch = step.unit === 'days' && step.count % 7n === 0n ? FIRST_MONDAY : 0;
  const wallStart = isAligned ? epoch : range.wallStart;
  const from = isAligned ? BigInt(zone.instant(epoch)) * ticksPerMs : (range.origin ?? range.from);
  const millis = Number(floorDivide(from, ticksPerMs));
  const shown = zone.wallTime(millis);
  const midnight = Math.floor(shown / DAY_MS) * DAY_MS;
  // The first instant of a day stands for midnight, also where the clocks skip that.
  const origin = wallStart ?? (zone.instant(midnight) === millis ? midnight : shown);
  const ticksAt = (wallTime: number): bigint => from + BigInt(zone.instant(wallTime) - millis) * ticksPerMs;
  return (passed) => {
    const wallTime = addSpan(origin, { unit: step.unit, count: passed });
    const start = passed === 0n ? from : ticksAt(wallTime);
    if (size.unit === 'ticks') return [start, start + size.count];
    const end =
      size.unit === step.unit
        ? addSpan(origin, { ...size, count: passed + size.count })
        : addSpan(wallTime, size);
    return [start, ticksAt(end)];
  };
}

/** The windows from the last that starts at or before `from`. `roughStep` is the step's usual length in ticks. */
function* steppedSpans(
  windowAt: WindowFinder,
  step: bigint,
  roughStep: bigint,
  from: bigint,
): Generator<Span> {
  let passed = floorDivide(from - windowAt(0n)[0], roughStep) * step;
  while (windowAt(passed + step)[0] <= from) passed += step;
  while (windowAt(passed)[0] > from) passed -= step;
  for (; ; passed += step) yield windowAt(passed);
}

/** The same for aligned windows of a fixed length. Windows without overlap or gaps stay so at a clock change. */
function* alignedSpans({ size, step, zone }: ClockSpec, from: bigint, ticksPerMs: bigint): Generator<Span> {
  const multiples = new ClockMultiples(zoneNamed(zone ?? 'Z'), step.count, ticksPerMs);
  for (let start = multiples.atOrBefore(from), next; ; start = next) {
    next = multiples.after(start);
    yield [start, size.count === step.count ? next : start + size.count];
  }
}

/** A grid continues while the borders are multiples of `size`. It ends, with a short cell, at the first that is not. */
function gridsOver(borders: BigInt64Array, size: bigint): Grid[] | undefined {
  const grids: Grid[] = [];
  let from = borders[0]!;
  for (let at = 1; at < borders.length && grids.length <= MAX_GRIDS; at++) {
    const to = borders[at]!;
    if (at < borders.length - 1 && (to - from) % size === 0n) continue;
    grids.push({ from, to, size: earlier(size, to - from) });
    from = to;
  }
  return grids.length <= MAX_GRIDS && (borders.at(-1)! - borders[0]!) / size <= MAX_WINDOWS
    ? grids
    : undefined;
}

function positionsIn(borders: BigInt64Array, times: BigInt64Array): Int32Array {
  const positions = new Int32Array(times.length);
  for (let [at, border] = [0, 0]; at < times.length; at++) {
    while (borders[border]! < times[at]!) border++;
    positions[at] = border;
  }
  return positions;
}

/** The windows of `[from, to)`, which is not empty. The first can start earlier, but no bucket lies outside the range. */
export function clockWindows(
  spec: ClockSpec,
  range: WindowRange,
  precision: Precision,
  where: string,
): ClockWindows {
  const [{ size, step }, { from, to, origin = from }] = [spec, range];
  const ticksPerMs = 1_000_000n / NANOS_PER_TICK[precision];
  const day = BigInt(DAY_MS) * ticksPerMs;
  const onCalendar = step.unit !== 'ticks';
  const most = onCalendar ? MAX_CALENDAR_WINDOWS : MAX_WINDOWS;
  const roughStep = step.count * { ticks: 1n, days: day, months: 30n * day }[step.unit];
  if (to - from > roughStep * BigInt(most)) {
    throw new QueryError(`${where}: the range holds more than ${most} windows. Shorten it, or widen them.`);
  }
  if (isFarTime(from, precision) || isFarTime(to, precision)) {
    throw new QueryError(
      `${where}: the range reaches too far from the present for windows. Give its real ends.`,
    );
  }

  const windowAt: WindowFinder = onCalendar
    ? calendarFinder(spec, range, ticksPerMs)
    : (passed) => [origin + passed, origin + passed + size.count];
  const spans =
    spec.isAligned && !onCalendar
      ? alignedSpans(spec, from, ticksPerMs)
      : steppedSpans(windowAt, step.count, roughStep, from);
  // A calendar or a clock change can make steps shorter.
  const room = Number((to - from) / roughStep) * (onCalendar || spec.isAligned ? 2 : 1) + 4;
  const bounds = new BigInt64Array(2 * room);
  let count = 0;
  for (const [start, end] of spans) {
    if (start >= to) break;
    if (end <= from) continue;
    // A day that a zone skips altogether starts with the next one, and is no window.
    if (count > 0 && bounds[count - 1] === start) count--;
    [bounds[count], bounds[room + count]] = [start, earlier(end, to)];
    count++;
  }

  const [starts, ends] = [bounds.slice(0, count), bounds.slice(room, room + count)];
  const clipped = starts.map((start) => later(start, from));
  const all = new BigInt64Array(2 * count + 2).fill(to).fill(from, -1);
  all.set(clipped);
  all.set(ends, count);
  const borders = all.sort().filter((border, at) => at === 0 || border !== all[at - 1]);
  const [firstBucket, endBucket] = [positionsIn(borders, clipped), positionsIn(borders, ends)];
  if (endBucket.reduce((sum, end, at) => sum + end - firstBucket[at]!, 0) > MAX_BUCKET_MERGES) {
    throw new QueryError(`${where}: the windows overlap too much for this range. Take a longer step.`);
  }
  const cell = (span: WindowLength): bigint => (span.unit === 'ticks' ? span.count : day);
  return { starts, borders, firstBucket, endBucket, grids: gridsOver(borders, gcd(cell(size), cell(step))) };
}

/** Windows `[first, end)`, with only their own buckets. */
export function sliceWindows(windows: ClockWindows, first: number, end: number): ClockWindows {
  const base = windows.firstBucket[first]!;
  const borders = windows.borders.subarray(base, windows.endBucket[end - 1]! + 1);
  const rebased = (buckets: Int32Array): Int32Array =>
    buckets.subarray(first, end).map((bucket) => bucket - base);
  const grids = windows.grids?.flatMap((grid) => {
    const [from, to] = [later(grid.from, borders[0]!), earlier(grid.to, borders.at(-1)!)];
    return from < to ? [{ from, to, size: earlier(grid.size, to - from) }] : [];
  });
  return {
    starts: windows.starts.subarray(first, end),
    borders,
    firstBucket: rebased(windows.firstBucket),
    endBucket: rebased(windows.endBucket),
    grids,
  };
}
