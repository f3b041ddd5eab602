import type { StoredValue } from '../../core/data/data-type.js';
import type { Measure } from '../../dialect/contract/read-dialect.js';
import { compareKeys, compareValues, identityOf } from '../../dialect/filter/value-order.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { Cell } from '../../wire/column.js';

/** The running state of one measure for one group and pane. Each kind uses only the members it needs. */
export class Accumulator {
  count = 0;
  value: Cell = null;
  /** The time of `first` and `last`, or the companion of `minBy` and `maxBy`. */
  other: Cell = null;
  keys: KeyValues | undefined = undefined;
  mean = 0;
  /** The sum of squared distances from the mean. */
  squares = 0;
  frequencies: Map<unknown, { value: StoredValue; count: number }> | undefined = undefined;
  /** The length of each device's current run. */
  streaks: Map<string, number> | undefined = undefined;
}

/** Adds a partial result, whose first cell is not null. A single row is a partial result too. */
export type Fold = (
  tally: Accumulator,
  first: StoredValue,
  second: Cell,
  third: Cell,
  keys: KeyValues,
) => void;

const addCount: Fold = (tally, count) => {
  tally.count += Number(count);
};

const addSum: Fold = (tally, value) => {
  tally.value = ((tally.value as number | null) ?? 0) + Number(value);
};

/** Of a tie, the first with a companion is kept. */
function keepExtreme(sign: 1 | -1): Fold {
  return (tally, value, companion) => {
    if (Number.isNaN(value)) return;
    const order = tally.value === null ? 1 : sign * compareValues(value, tally.value);
    if (order < 0 || (order === 0 && (tally.other !== null || companion === null))) return;
    tally.value = value;
    tally.other = companion;
  };
}

function keepEnd(sign: 1 | -1): Fold {
  return (tally, value, time, _, keys) => {
    if (tally.keys && sign * (compareValues(time!, tally.other!) || compareKeys(keys, tally.keys)) <= 0)
      return;
    tally.value = value;
    tally.other = time;
    tally.keys = keys;
  };
}

/** Chan's update, which does not lose digits as a sum of squares does. */
const addMoments: Fold = (tally, added, mean, variance) => {
  const count = Number(added);
  if (count === 0) return;
  const share = count / (tally.count + count);
  const distance = Number(mean) - tally.mean;
  tally.squares += Number(variance) * count + distance * tally.count * share * distance;
  tally.mean += distance * share;
  tally.count += count;
};

const addFrequency: Fold = (tally, value, count) => {
  const [frequencies, identity] = [(tally.frequencies ??= new Map()), identityOf(value)];
  const entry = frequencies.get(identity);
  if (entry) entry.count += Number(count);
  else frequencies.set(identity, { value, count: Number(count) });
};

export const FOLDS: Readonly<Record<Measure['kind'], Fold>> = {
  rows: addCount,
  count: addCount,
  passing: addCount,
  sum: addSum,
  min: keepExtreme(-1),
  max: keepExtreme(1),
  minBy: keepExtreme(-1),
  maxBy: keepExtreme(1),
  first: keepEnd(-1),
  last: keepEnd(1),
  moments: addMoments,
  frequencies: addFrequency,
  runs: addCount,
};

/** Adds the tally of another pane. A run could cross from one to the next, so runs are never merged. */
export function mergeTally(kind: Measure['kind'], into: Accumulator, from: Accumulator): void {
  const fold = FOLDS[kind];
  if (from.frequencies) from.frequencies.forEach(({ value, count }) => fold(into, value, count, null, []));
  else if (from.value !== null) fold(into, from.value, from.other, null, from.keys ?? []);
  else if (from.count > 0) fold(into, from.count, from.mean, from.squares / from.count, []);
}

export function newTallies(tracked: readonly Measure[]): Accumulator[] {
  return tracked.map(() => new Accumulator());
}
