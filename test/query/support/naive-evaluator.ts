// What a query means, worked out on an array in the plainest way. It shares no code with src/.

export type Row = Record<string, any>;
export type Order = [property: string, direction: 'asc' | 'desc'][];
export type AggregateCall = [name: string, ...args: any[]];

export interface SummaryShape {
  groupBy: string[];
  window?: { size: bigint; step: bigint };
  aggregates: AggregateCall[];
  fill?: 'previous' | 'linear' | 'null';
}

/** Stands for a value that SQL leaves open. */
export class AnyOf {
  constructor(readonly choices: unknown[]) {}
}

export function compare(a: any, b: any): number {
  if (typeof a === 'string' || a instanceof Uint8Array) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

const not = (verdict: boolean | null) => (verdict === null ? null : !verdict);
const or = (all: (boolean | null)[]) => all.includes(true) || (all.includes(null) ? null : false);
const and = (all: (boolean | null)[]) => not(or(all.map(not)));

function like(text: string[], pattern: string[]): boolean {
  const [head, ...rest] = pattern;
  if (head === undefined) return text.length === 0;
  if (head === '%') return like(text, rest) || (text.length > 0 && like(text.slice(1), pattern));
  const wanted = head === '\\' ? rest.shift() : head;
  return text.length > 0 && (head === '_' || text[0] === wanted) && like(text.slice(1), rest);
}

function test(value: any, op: string, operand: any): boolean | null {
  if (op === 'in') return or(operand.map((member: unknown) => test(value, 'eq', member)));
  if (op === 'notIn') return not(test(value, 'in', operand));
  if (operand === null) return (value === null) === (op === 'eq');
  if (value === null || Number.isNaN(value)) return null;
  if (op === 'like') return like([...value], [...operand]);
  if (op === 'regexp') return (operand instanceof RegExp ? operand : new RegExp(operand, 'u')).test(value);
  const sign = compare(value, operand);
  return { eq: sign === 0, ne: sign !== 0, gt: sign > 0, gte: sign >= 0, lt: sign < 0, lte: sign <= 0 }[op]!;
}

export function verdict(row: Row, where: Row): boolean | null {
  return and(
    Object.entries(where).map(([name, filter]) => {
      if (name === 'NOT') return not(verdict(row, filter));
      if (name === 'AND' || name === 'OR') {
        return (name === 'AND' ? and : or)(filter.map((part: Row) => verdict(row, part)));
      }
      const isValue =
        !filter || typeof filter !== 'object' || filter instanceof Date || filter instanceof Uint8Array;
      const tests = isValue ? { eq: filter } : filter;
      return and(Object.entries(tests).map(([op, operand]) => test(row[name], op, operand)));
    }),
  );
}

/** Nulls come last; NaN is the greatest number, and -0 is below 0. */
export function sorted(rows: Row[], order: Order): Row[] {
  const rank = (value: unknown) => (Number.isNaN(value) ? Infinity : Object.is(value, -0) ? -1e-300 : value);
  return rows.toSorted((a, b) => {
    for (const [name, direction] of order) {
      const nulls = Number(a[name] === null) - Number(b[name] === null);
      const sign = a[name] === null || nulls ? nulls : compare(rank(a[name]), rank(b[name]));
      if (sign !== 0) return direction === 'desc' && !nulls ? -sign : sign;
    }
    return 0;
  });
}

export const ascending = (names: string[]): Order => names.map((name) => [name, 'asc']);

export function partition(rows: Row[], names: string[]): Row[][] {
  const groups = new Map<string, Row[]>();
  for (const row of sorted(rows, ascending(names))) {
    const name = JSON.stringify(names.map((key) => String(row[key])));
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name)!.push(row);
  }
  return [...groups.values()];
}

/** The runs of at least `minRows` rows that pass, among one device's rows in time order. */
export function runsOf(rows: Row[], where: Row, minRows: number): Row[][] {
  const runs: Row[][] = [[]];
  for (const row of rows) {
    if (verdict(row, where) === true) runs.at(-1)!.push(row);
    if (verdict(row, where) === false) runs.push([]);
  }
  return runs.filter((run) => run.length >= minRows);
}

/** The values in sets of equal ones, in rising order with NaN last. */
function equals(values: unknown[]): unknown[][] {
  const sets: unknown[][] = [];
  for (const value of values.filter((each) => !Number.isNaN(each)).sort(compare)) {
    if (sets.length > 0 && compare(value, sets.at(-1)![0]) === 0) sets.at(-1)!.push(value);
    else sets.push([value]);
  }
  return [...sets, values.filter(Number.isNaN)].filter((set) => set.length > 0);
}

/** `rows` are in order of time, then keys. */
export function aggregate(
  rows: Row[],
  keys: string[],
  [name, property = 'time', by]: AggregateCall,
): unknown {
  if (name === 'countRuns')
    return partition(rows, keys).flatMap((device) => runsOf(device, property, by.minRows)).length;
  if (name === 'countIf') return rows.filter((row) => verdict(row, property)).length;
  const present = rows.filter((row) => row[property] !== null);
  const values = present.map((row) => row[property]);
  const inOrder = values.filter((value) => !Number.isNaN(value)).sort(compare);
  if (name === 'count') return values.length;
  if (name === 'countDistinct') return equals(values).length;
  if (name === 'minBy' || name === 'maxBy') {
    const best = aggregate(rows, keys, [name.slice(0, 3), by]);
    const ties = rows.filter((row) => best !== null && test(row[by], 'eq', best));
    return ties.length === 0 ? null : new AnyOf(ties.map((row) => row[property]));
  }
  if (name === 'percentile' || name === 'median') {
    if (inOrder.length === 0) return null;
    const position = (name === 'median' ? 0.5 : by) * (inOrder.length - 1);
    const [low, high] = [Math.floor, Math.ceil].map((round) => Number(inOrder[round(position)]));
    return low! + (high! - low!) * (position % 1);
  }
  if (values.length === 0) return null;

  const sum = () => values.reduce((total, value) => total + Number(value), 0);
  const squares = (mean = sum() / values.length) =>
    values.reduce((total, value) => total + (Number(value) - mean) ** 2, 0);
  const results: Record<string, () => unknown> = {
    sum,
    avg: () => sum() / values.length,
    min: () => inOrder[0] ?? null,
    max: () => inOrder.at(-1) ?? null,
    extreme: () => (-inOrder[0] > inOrder.at(-1) ? inOrder[0] : (inOrder.at(-1) ?? null)),
    first: () => values[0],
    last: () => values.at(-1),
    minTime: () => present[0]!.time,
    maxTime: () => present.at(-1)!.time,
    timeDuration: () => Number(present.at(-1)!.time - present[0]!.time) / 1e6,
    mode: () => equals(values).sort((a, b) => b.length - a.length)[0]![0],
    variancePop: () => squares() / values.length,
    stddevPop: () => Math.sqrt(squares() / values.length),
    variance: () => (values.length > 1 ? squares() / (values.length - 1) : null),
    stddev: () => (values.length > 1 ? Math.sqrt(squares() / (values.length - 1)) : null),
  };
  return results[name]!();
}

/** Named a0, a1 and so on. */
export function aggregatesOf(rows: Row[], keys: string[], calls: AggregateCall[]): Row {
  return Object.fromEntries(calls.map((call, at) => [`a${at}`, aggregate(rows, keys, call)]));
}

export function fillGaps(rows: Row[], name: string, method: 'previous' | 'linear') {
  const known = rows.filter((row) => row[name] !== null);
  for (const row of rows.filter((row) => row[name] === null)) {
    const before = known.findLast((other) => other.time < row.time);
    const after = known.find((other) => other.time > row.time);
    if (method === 'previous') row[name] = before?.[name] ?? null;
    else if (before && after) {
      const share = Number(row.time - before.time) / Number(after.time - before.time);
      row[name] = before[name] + (after[name] - before[name]) * share;
    }
  }
}

export function summarize(rows: Row[], keys: string[], shape: SummaryShape, from: bigint, to: bigint): Row[] {
  const { groupBy, window, aggregates, fill } = shape;
  return (groupBy.length > 0 ? partition(rows, groupBy) : [rows]).flatMap((unordered) => {
    const group = sorted(unordered, ascending(['time', ...keys]));
    const summary = (some: Row[]) => ({
      ...Object.fromEntries(groupBy.map((key) => [key, group[0]![key]])),
      ...aggregatesOf(some, keys, aggregates),
    });
    if (!window) return [summary(group)];
    const windows: Row[] = [];
    let [first, end] = [0, 0];
    for (let time = from; time < to; time += window.step) {
      while (group[first]?.time < time) first++;
      while (group[end]?.time < time + window.size) end++;
      const inside = group.slice(first, end);
      if (inside.length > 0 || fill) windows.push({ ...summary(inside), time });
    }
    if (fill && fill !== 'null') aggregates.forEach((_, at) => fillGaps(windows, `a${at}`, fill));
    return windows;
  });
}
