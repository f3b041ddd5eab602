import type { StoredValue } from '../../core/data/data-type.js';
import type { Measure } from '../../dialect/contract/read-dialect.js';
import { compareKeys, compareValues, identityOf } from '../../dialect/filter/value-order.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { Cell } from '../../wire/column.js';
import { cellBytes, MemoryBudget } from '../rows/memory-budget.js';
import type { SeriesAccumulator, SeriesMeasure } from '../series/series-measure.js';
import type { Operand } from '../../dialect/filter/condition.js';
import { measuredOperands } from '../../dialect/reading/measure-selection.js';

export type AnyMeasure = Measure | SeriesMeasure;

export function isSeries(measure: AnyMeasure): measure is SeriesMeasure {
  return measure.kind === 'series';
}

/** What the measures read of each row. */
export function operandsOfMeasures(measures: readonly AnyMeasure[]): Operand[] {
  return measures.flatMap((measure) =>
    isSeries(measure) ? measure.source.operands : measuredOperands(measure),
  );
}

/** The estimated size of a bucket. The bucket itself takes as much as two plain accumulators. */
export function bucketBytes(measures: readonly AnyMeasure[]): number {
  return 100 * measures.reduce((sum, measure) => sum + (isSeries(measure) ? (measure.weight ?? 2) : 1), 2);
}

/** The running state of one measure for one group and bucket. Each kind uses only the members it needs. */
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
  /** Set once a series measure has had input. */
  series: SeriesAccumulator<never> | undefined = undefined;

  constructor(readonly budget: MemoryBudget) {}
}

/** Adds a partial result, whose first cell is not null. A single row counts as a partial result. */
export type Fold = (
  accumulator: Accumulator,
  first: StoredValue,
  second: Cell,
  third: Cell,
  keys: KeyValues,
) => void;

const addCount: Fold = (accumulator, count) => {
  accumulator.count += Number(count);
};

const addSum: Fold = (accumulator, value) => {
  accumulator.value = ((accumulator.value as number | null) ?? 0) + Number(value);
};

/** On a tie, keeps the first row whose companion is not null. */
function keepExtreme(sign: 1 | -1): Fold {
  return (accumulator, value, companion) => {
    if (Number.isNaN(value)) return;
    const order = accumulator.value === null ? 1 : sign * compareValues(value, accumulator.value);
    if (order < 0 || (order === 0 && (accumulator.other !== null || companion === null))) return;
    accumulator.value = value;
    accumulator.other = companion;
  };
}

function keepEnd(sign: 1 | -1): Fold {
  return (accumulator, value, time, _, keys) => {
    if (
      accumulator.keys &&
      sign * (compareValues(time!, accumulator.other!) || compareKeys(keys, accumulator.keys)) <= 0
    )
      return;
    accumulator.value = value;
    accumulator.other = time;
    accumulator.keys = keys;
  };
}

/** Chan's parallel variance update. A plain sum of squares would lose precision. */
const addMoments: Fold = (accumulator, added, mean, variance) => {
  const count = Number(added);
  if (count === 0) return;
  const share = count / (accumulator.count + count);
  const distance = Number(mean) - accumulator.mean;
  accumulator.squares += Number(variance) * count + distance * accumulator.count * share * distance;
  accumulator.mean += distance * share;
  accumulator.count += count;
};

/** A map's entry and the object in it. */
const FREQUENCY_BYTES = 80;

const addFrequency: Fold = (accumulator, value, count) => {
  const [frequencies, identity] = [(accumulator.frequencies ??= new Map()), identityOf(value)];
  const entry = frequencies.get(identity);
  if (entry) entry.count += Number(count);
  else {
    accumulator.budget.charge(
      FREQUENCY_BYTES + cellBytes(value),
      'mode or countDistinct',
      'Shorten the range, or query fewer devices at a time',
    );
    frequencies.set(identity, { value, count: Number(count) });
  }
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

/** Adds another bucket's accumulator. Not valid for `runs`, since a run can span two buckets. */
export function mergeAccumulator(measure: AnyMeasure, into: Accumulator, from: Accumulator): void {
  if (isSeries(measure))
    return from.series && (into.series ??= measure.create(into.budget)).merge(from.series);
  const fold = FOLDS[measure.kind];
  if (from.frequencies) from.frequencies.forEach(({ value, count }) => fold(into, value, count, null, []));
  else if (from.value !== null) fold(into, from.value, from.other, null, from.keys ?? []);
  else if (from.count > 0) fold(into, from.count, from.mean, from.squares / from.count, []);
}

export function newAccumulators(measures: readonly AnyMeasure[], budget = new MemoryBudget()): Accumulator[] {
  return measures.map(() => new Accumulator(budget));
}
