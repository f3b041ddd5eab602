// Aggregates over steps, aligned windows and lookBack, in the manner of naive-evaluator.ts. Times are nanoseconds.
import {
  aggregate,
  type AggregateCall,
  ascending,
  fillGaps,
  partition,
  type Row,
  sorted,
  verdict,
} from './naive-evaluator.js';
import { cut, pick } from './naive-windows.js';

/** `[start, end)`, the rows in it, and the test for the rows of its group. */
interface Span {
  start: bigint;
  end: bigint;
  rows: Row[];
  inGroup(row: Row): boolean;
}

export const MINUTE = 60_000_000_000n;
const CUT_AT_BORDERS = ['integral', 'timeWeightedAvg', 'timeIn'];
const OVER_STEPS = ['increase', 'rate', ...CUT_AT_BORDERS];

const sum = (numbers: number[]) => numbers.reduce((total, each) => total + each, 0);
const max = (a: bigint, b: bigint) => (a > b ? a : b);
const min = (a: bigint, b: bigint) => (a < b ? a : b);

/** Durations in `options` are milliseconds. */
function overSteps(
  devices: Row[][],
  span: Span,
  [name, property, options = {}]: AggregateCall,
): number | null {
  const stepsByDevice = devices.map((rows) => {
    const samples = rows.filter((row) => name === 'timeIn' || row[property] !== null);
    const steps = samples
      .slice(1)
      .map((b, at) => ({ a: samples[at]!, b, ms: Number(b.time - samples[at]!.time) / 1e6 }));
    return steps.filter(({ ms }) => ms <= (options.maxGap ?? Infinity));
  });
  if (name === 'increase' || name === 'rate') {
    const counted = stepsByDevice
      .map((steps) => steps.filter(({ b }) => span.rows.includes(b)))
      .filter((steps) => steps.length > 0);
    const results = counted.map((steps) => {
      const rise = sum(
        steps.map(({ a, b }) => Number(b[property] < a[property] ? b[property] : b[property] - a[property])),
      );
      return name === 'rate' ? rise / (sum(steps.map(({ ms }) => ms)) / 1000) : rise;
    });
    return results.length > 0 ? sum(results) : null;
  }
  const pieces = stepsByDevice.flat().flatMap(({ a, b, ms }) => {
    const [from, to] = [max(a.time, span.start), min(b.time, span.end)];
    if (from >= to || !span.inGroup(a)) return [];
    const middle = Number(from + to - 2n * a.time) / 2e6 / ms;
    const first = Number(name === 'timeIn' ? verdict(a, property) : a[property]);
    const height = options.method === 'linear' ? first + (Number(b[property]) - first) * middle : first;
    return [{ height, width: Number(to - from) / 1e6 }];
  });
  if (pieces.length === 0) return null;
  const area = sum(pieces.map(({ height, width }) => height * width));
  return area / (name === 'timeWeightedAvg' ? sum(pieces.map(({ width }) => width)) : (options.per ?? 1));
}

function aggregatesIn(devices: Row[][], keys: string[], span: Span, calls: AggregateCall[]): Row {
  const results = calls.map((call) =>
    OVER_STEPS.includes(call[0]) ? overSteps(devices, span, call) : aggregate(span.rows, keys, call),
  );
  return Object.fromEntries(results.map((result, at) => [`a${at}`, result]));
}

/** The quarter hours from 45 days before `from` up to `to` at which the zone's clock has reached a new multiple. */
export function alignedStarts(length: string, zone: string, from: bigint, to: bigint): bigint[] {
  const format = new Intl.DateTimeFormat('sv', { timeZone: zone, dateStyle: 'short', timeStyle: 'short' });
  const [count, unit] = [parseInt(length), length.replace(/\d+/, '')];
  const minutes = count * { m: 1, h: 60, d: 1440, w: 10_080, mo: NaN }[unit]!;
  const period = (clock: Date) =>
    unit === 'mo'
      ? Math.floor((clock.getUTCFullYear() * 12 + clock.getUTCMonth()) / count)
      : (clock.getTime() / 60_000 - (unit === 'w' ? 4 * 1440 : 0)) / minutes;
  const starts: bigint[] = [];
  let before = Infinity;
  for (let time = (from / (15n * MINUTE) - 45n * 96n) * 15n * MINUTE; time < to; time += 15n * MINUTE) {
    const now = period(new Date(`${format.format(Number(time / 1_000_000n)).replace(' ', 'T')}Z`));
    if (Math.floor(now) > Math.floor(before) || (unit !== 'mo' && Number.isInteger(now))) starts.push(time);
    before = now;
  }
  return starts;
}

export interface SeriesShape {
  groupBy: string[];
  aggregates: AggregateCall[];
  range: [bigint, bigint];
  /** Each start and end, from well before the range. */
  windows?: [bigint, bigint][];
  fill?: 'previous' | 'null';
  lookBack?: bigint;
}

/** `all` are the rows that pass the filter, also outside the range. */
export function summarizeSeries(all: Row[], keys: string[], shape: SeriesShape): Row[] {
  const {
    groupBy,
    aggregates,
    range: [from, to],
    windows,
    fill,
    lookBack,
  } = shape;
  const rows = sorted(
    all.filter(({ time }) => time >= from && time < to),
    ascending(['time', ...keys]),
  );
  const devices = partition(rows, keys);
  const earlier = lookBack
    ? summarizeSeries(all, keys, { groupBy, aggregates, windows, range: [from - lookBack, from] })
    : [];
  const groups =
    groupBy.length > 0 ? partition([...rows, ...earlier], groupBy).map(([row]) => pick(row!, groupBy)) : [{}];
  return groups.flatMap((group: Row) => {
    const inGroup = (row: Row) => groupBy.every((name) => row[name] === group[name]);
    const summary = (start: bigint, end: bigint) => {
      const span = {
        start,
        end,
        inGroup,
        rows: rows.filter((row) => inGroup(row) && row.time >= start && row.time < end),
      };
      const values = aggregatesIn(devices, keys, span, aggregates);
      const isCrossed = aggregates.some(
        ([name], at) => CUT_AT_BORDERS.includes(name) && values[`a${at}`] !== null,
      );
      return { row: { ...group, ...values }, isEmpty: span.rows.length === 0 && !isCrossed };
    };
    if (!windows) return [summary(from, to).row];
    const inRange = windows.filter(([start, end]) => start < to && end > from);
    const first = inRange.findLastIndex(([start]) => start <= from);
    const found = inRange.slice(Math.max(0, first)).flatMap(([time, end]): Row[] => {
      const { row, isEmpty } = summary(time, end);
      return isEmpty && !fill ? [] : [{ ...row, time }];
    });
    const before = earlier.filter(inGroup).map((row) => ({ ...row, time: -(2n ** 63n) }));
    if (fill === 'previous') aggregates.forEach((_, at) => fillGaps([...before, ...found], `a${at}`, fill));
    return found;
  });
}

/** In order of keys, then time. */
export function seriesInRowWindows(
  all: Row[],
  keys: string[],
  rule: Row,
  shape: Pick<SeriesShape, 'groupBy' | 'aggregates'>,
): Row[] {
  const isSkipped = (row: Row) =>
    rule.condition ? verdict(row, rule.condition) === null : row[rule.variation] === null;
  return partition(
    sorted(
      all.filter((row) => !isSkipped(row)),
      ascending(['time']),
    ),
    keys,
  ).flatMap((device) =>
    cut(device, rule).map((rows) => {
      const [start, end] = [rows[0]!.time, rows.at(-1)!.time];
      const values = aggregatesIn(
        [device],
        keys,
        { start, end, rows, inGroup: () => true },
        shape.aggregates,
      );
      return { ...pick(rows[0]!, shape.groupBy), time: start, endTime: end, ...values };
    }),
  );
}
