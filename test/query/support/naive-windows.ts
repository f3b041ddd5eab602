// Windows cut by the rows, and downsampling, in the manner of naive-evaluator.ts.
import {
  type AggregateCall,
  aggregatesOf,
  ascending,
  compare,
  partition,
  type Row,
  runsOf,
  sorted,
} from './naive-evaluator.js';

export const pick = (row: Row, names: string[]) => Object.fromEntries(names.map((name) => [name, row[name]]));

function cutWhere(rows: Row[], belongs: (window: Row[], row: Row) => boolean): Row[][] {
  const windows: Row[][] = [];
  for (const row of rows) {
    if (windows.length > 0 && belongs(windows.at(-1)!, row)) windows.at(-1)!.push(row);
    else windows.push([row]);
  }
  return windows;
}

export function cut(rows: Row[], rule: Row): Row[][] {
  if (rule.condition) return runsOf(rows, rule.condition, rule.minRows);
  if (rule.session) return cutWhere(rows, (window, row) => row.time - window.at(-1)!.time <= rule.session);
  if (rule.count) {
    const windows = cutWhere(rows, (window) => window.length < rule.count);
    return windows.filter((window) => rule.keepPartial || window.length === rule.count);
  }
  const { variation: name, delta } = rule;
  return cutWhere(
    rows.filter((row) => row[name] !== null),
    ([first], row) => {
      const [a, b] = [first![name], row[name]];
      if (Number.isNaN(a) || Number.isNaN(b)) return false;
      return delta ? a - b <= delta && b - a <= delta : compare(a, b) === 0;
    },
  );
}

/** In order of keys, then time. */
export function rowWindows(rows: Row[], keys: string[], rule: Row, aggregates: AggregateCall[]): Row[] {
  return partition(sorted(rows, ascending(['time'])), keys)
    .flatMap((device) => cut(device, rule))
    .map((window) => ({
      ...pick(window[0]!, keys),
      time: window[0]!.time,
      endTime: window.at(-1)!.time,
      ...aggregatesOf(window, keys, aggregates),
    }));
}

export interface DownsampleShape {
  range: bigint[];
  groupBy: string[];
  field: string;
  buckets: number;
  /** The server's unit of time, in ns. A bucket is a whole number of these. */
  tick: bigint;
}

/** For each group and bucket that has points: those, their first and last time, and their extremes. */
export function outlines(points: Row[], keys: string[], shape: DownsampleShape): Row[] {
  const { range, groupBy, field, buckets, tick } = shape;
  const [from, to] = range as [bigint, bigint];
  const size = (((to - from) / tick + BigInt(buckets) - 1n) / BigInt(buckets)) * tick;
  const placed = points.map((point) => ({ ...point, bucket: (point.time - from) / size }));
  return partition(sorted(placed, ascending(['time', ...keys])), [...groupBy, 'bucket']).map((bucket) => ({
    ...pick(bucket[0]!, [...groupBy, 'bucket']),
    ...aggregatesOf(bucket, keys, [['minTime'], ['maxTime'], ['min', field], ['max', field]]),
    points: bucket.map((point) => [point.time, point[field] === 0 ? 0 : point[field]]),
  }));
}
