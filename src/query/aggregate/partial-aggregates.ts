import type { DataTypeName, StoredValue } from '../../core/data/data-type.js';
import { keyCell, type Operand } from '../../dialect/filter/condition.js';
import { measuredOperands } from '../../dialect/reading/measure-selection.js';
import { TIME } from '../../dialect/filter/operands.js';
import type { Measure, PartialBatch } from '../../dialect/contract/read-dialect.js';
import { storedCell, type Cell } from '../../wire/column.js';
import type { Position } from '../rows/batch-cells.js';
import { type Accumulator, type AnyMeasure, type Fold, FOLDS, isSeries } from './accumulators.js';

/** A measure that the server computes, and how its partial results are merged into an accumulator. */
export interface PartialMerger {
  readonly measure: Measure;
  /** The accumulator's position. */
  readonly target: number;
  readonly fold: Fold;
  /** Set when `fold` reads a key, so that no partial result may span devices. */
  readonly byDevice?: true;
}

type Source = Omit<PartialMerger, 'target'>;

const ROWS: Measure = { kind: 'rows' };
const EARLIEST: Measure = { kind: 'min', operand: TIME };
const LATEST: Measure = { kind: 'max', operand: TIME };

/** A key is the same in all rows of a device, so its measures are derived from the rows' count and times. */
function keySources(wanted: Extract<Measure, { operand: Operand }>): Source[] {
  const from = (
    measure: Measure,
    cells: (key: StoredValue, given: StoredValue, other: (key: Operand) => Cell) => [StoredValue, Cell?],
  ): Source => ({
    measure,
    byDevice: true,
    fold(accumulator, given, _, __, keys) {
      const key = keyCell(keys, wanted.operand.index);
      if (key === null || (measure === ROWS && given === 0n)) return;
      const [first, second = null] = cells(key, given, ({ index }) => keyCell(keys, index));
      FOLDS[wanted.kind](accumulator, first, second, 0, keys);
    },
  });
  switch (wanted.kind) {
    case 'count':
      return [from(ROWS, (_, rows) => [rows])];
    case 'sum':
      return [from(ROWS, (key, rows) => [(key as bigint) * (rows as bigint)])];
    case 'moments':
      return [from(ROWS, (key, rows) => [rows, key])];
    case 'frequencies':
      return [from(ROWS, (key, rows) => [key, rows])];
    case 'min':
    case 'max':
      return [from(EARLIEST, (key) => [key])];
    case 'first':
    case 'last':
      return [from(wanted.kind === 'first' ? EARLIEST : LATEST, (key, time) => [key, time])];
    case 'minBy':
    case 'maxBy': {
      const { companion } = wanted;
      if (companion.role === 'time') return [from(EARLIEST, (key, time) => [key, time])];
      if (companion.role === 'key') return [from(EARLIEST, (key, _, other) => [key, other(companion)])];
      // All rows of a device tie, so any of its values will do, and null if it has none.
      return [
        from({ kind: 'last', operand: companion }, (key, value) => [key, value]),
        from(EARLIEST, (key) => [key]),
      ];
    }
  }
}

/** The first or last row's time. The companion field's first or last value is used only if it has that same time. */
function timeSources(kind: 'minBy' | 'maxBy' | 'first' | 'last', companion: Operand): Source[] {
  const isFirst = kind === 'minBy' || kind === 'first';
  const row: Source = {
    measure: isFirst ? EARLIEST : LATEST,
    fold: (accumulator, time, _, __, keys) =>
      FOLDS[kind](accumulator, time, companion.role === 'time' ? time : null, null, keys),
  };
  if (companion.role === 'time') return [row];
  const value: Source = {
    measure: { kind: isFirst ? 'first' : 'last', operand: companion },
    fold: (accumulator, cell, time, _, keys) => FOLDS[kind](accumulator, time!, cell, null, keys),
  };
  return [value, row];
}

/** The extreme of each device, with one of its keys. */
function keyCompanionSource({ kind, operand, companion }: Extract<Measure, { companion: Operand }>): Source {
  return {
    measure: { kind: kind === 'minBy' ? 'min' : 'max', operand },
    byDevice: true,
    fold: (accumulator, value, _, __, keys) =>
      FOLDS[kind](accumulator, value, keyCell(keys, companion.index), null, keys),
  };
}

function sourcesOf(wanted: Measure): Source[] {
  if ('operand' in wanted && wanted.operand.role === 'key') return keySources(wanted);
  if ('companion' in wanted) {
    if (wanted.companion.role === 'key') return [keyCompanionSource(wanted)];
    if (wanted.operand.role === 'time') return timeSources(wanted.kind, wanted.companion);
  } else if ((wanted.kind === 'first' || wanted.kind === 'last') && wanted.operand.role === 'time') {
    return timeSources(wanted.kind, TIME);
  }
  return [{ measure: wanted, fold: FOLDS[wanted.kind] }];
}

/** The measures to request from the server. None of them has a key as its operand, and series measures have none. */
export function mergersFor(measures: readonly AnyMeasure[]): PartialMerger[] {
  return measures.flatMap((measure, target) =>
    (isSeries(measure) ? [] : sourcesOf(measure)).map((source) => ({ ...source, target })),
  );
}

/** The types of a measure's first two cells, where these can be a BOOLEAN or a DATE. */
function cellTypes(measure: Measure): DataTypeName[] {
  const keepsValue = 'operand' in measure && !['count', 'sum', 'moments'].includes(measure.kind);
  return keepsValue ? measuredOperands(measure).map(({ type }) => type) : [];
}

/** Adds one row of partial results to the accumulators. `mergers` has one entry for each measure that was asked for. */
export function partialAdder(
  { parts, columns }: PartialBatch,
  mergers: readonly PartialMerger[],
): (accumulators: readonly Accumulator[], position: Position) => void {
  const adders = parts.map((part) => {
    const { measure, target, fold } = mergers[part.measure]!;
    const [firstType = 'DOUBLE', secondType = 'DOUBLE'] = cellTypes(measure);
    const [first, second, third] = part.columns.map((position) => columns[position]!);
    return { target, fold, firstType, secondType, first: first!, second, third };
  });
  return (accumulators, { row, keys }) => {
    for (const { target, fold, firstType, secondType, first, second, third } of adders) {
      const cell = storedCell(firstType, first, row);
      if (cell === null) continue;
      const other = second ? storedCell(secondType, second, row) : null;
      fold(accumulators[target]!, cell, other, third ? storedCell('DOUBLE', third, row) : null, keys);
    }
  };
}
