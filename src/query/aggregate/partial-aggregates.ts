import type { DataTypeName, StoredValue } from '../../core/data/data-type.js';
import { keyCell, type Operand } from '../../dialect/filter/condition.js';
import { measuredOperands } from '../../dialect/reading/measure-selection.js';
import { TIME } from '../../dialect/filter/operands.js';
import type { Measure, PartialBatch } from '../../dialect/contract/read-dialect.js';
import { storedCell, type Cell } from '../../wire/column.js';
import type { Position } from '../rows/batch-cells.js';
import { type Fold, FOLDS, type Accumulator } from './accumulators.js';

/** A measure to ask the server for, and how its partial results go into the tally of a tracked one. */
export interface PartialMerger {
  readonly measure: Measure;
  /** A position among the tracked measures. */
  readonly target: number;
  readonly fold: Fold;
  /** Set when `fold` reads a key, so that no partial result may span devices. */
  readonly byDevice?: true;
}

type Source = Omit<PartialMerger, 'target'>;

const ROWS: Measure = { kind: 'rows' };
const EARLIEST: Measure = { kind: 'min', operand: TIME };
const LATEST: Measure = { kind: 'max', operand: TIME };

/** A key is the same in all rows of a device, so its measures follow from the number and times of those. */
function keySources(tracked: Extract<Measure, { operand: Operand }>): Source[] {
  const from = (
    measure: Measure,
    cells: (key: StoredValue, given: StoredValue, other: (key: Operand) => Cell) => [StoredValue, Cell?],
  ): Source => ({
    measure,
    byDevice: true,
    fold(tally, given, _, __, keys) {
      const key = keyCell(keys, tracked.operand.index);
      if (key === null || (measure === ROWS && given === 0n)) return;
      const [first, second = null] = cells(key, given, ({ index }) => keyCell(keys, index));
      FOLDS[tracked.kind](tally, first, second, 0, keys);
    },
  });
  switch (tracked.kind) {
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
      return [from(tracked.kind === 'first' ? EARLIEST : LATEST, (key, time) => [key, time])];
    case 'minBy':
    case 'maxBy': {
      const { companion } = tracked;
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

/** The first or last row and its companion, which is the field's first or last value only if that is as old. */
function timeSources(kind: 'minBy' | 'maxBy' | 'first' | 'last', companion: Operand): Source[] {
  const isFirst = kind === 'minBy' || kind === 'first';
  const row: Source = {
    measure: isFirst ? EARLIEST : LATEST,
    fold: (tally, time, _, __, keys) =>
      FOLDS[kind](tally, time, companion.role === 'time' ? time : null, null, keys),
  };
  if (companion.role === 'time') return [row];
  const value: Source = {
    measure: { kind: isFirst ? 'first' : 'last', operand: companion },
    fold: (tally, cell, time, _, keys) => FOLDS[kind](tally, time!, cell, null, keys),
  };
  return [value, row];
}

/** The extreme of each device, with one of its keys. */
function keyCompanionSource({ kind, operand, companion }: Extract<Measure, { companion: Operand }>): Source {
  return {
    measure: { kind: kind === 'minBy' ? 'min' : 'max', operand },
    byDevice: true,
    fold: (tally, value, _, __, keys) =>
      FOLDS[kind](tally, value, keyCell(keys, companion.index), null, keys),
  };
}

function sourcesOf(tracked: Measure): Source[] {
  if ('operand' in tracked && tracked.operand.role === 'key') return keySources(tracked);
  if ('companion' in tracked) {
    if (tracked.companion.role === 'key') return [keyCompanionSource(tracked)];
    if (tracked.operand.role === 'time') return timeSources(tracked.kind, tracked.companion);
  } else if ((tracked.kind === 'first' || tracked.kind === 'last') && tracked.operand.role === 'time') {
    return timeSources(tracked.kind, TIME);
  }
  return [{ measure: tracked, fold: FOLDS[tracked.kind] }];
}

/** What to ask the server for. None of it measures a key. */
export function feedsOf(tracked: readonly Measure[]): PartialMerger[] {
  return tracked.flatMap((measure, target) => sourcesOf(measure).map((source) => ({ ...source, target })));
}

/** The types of a measure's first two cells, where these can be a BOOLEAN or a DATE. */
function cellTypes(measure: Measure): DataTypeName[] {
  const keepsValue = 'operand' in measure && !['count', 'sum', 'moments'].includes(measure.kind);
  return keepsValue ? measuredOperands(measure).map(({ type }) => type) : [];
}

/** Adds one row of partial results to the tallies. `feeds` has one entry for each measure that was asked for. */
export function partialAdder(
  { parts, columns }: PartialBatch,
  feeds: readonly PartialMerger[],
): (tallies: readonly Accumulator[], position: Position) => void {
  const adders = parts.map((part) => {
    const { measure, target, fold } = feeds[part.measure]!;
    const [firstType = 'DOUBLE', secondType = 'DOUBLE'] = cellTypes(measure);
    const [first, second, third] = part.columns.map((position) => columns[position]!);
    return { target, fold, firstType, secondType, first: first!, second, third };
  });
  return (tallies, { row, keys }) => {
    for (const { target, fold, firstType, secondType, first, second, third } of adders) {
      const cell = storedCell(firstType, first, row);
      if (cell === null) continue;
      const other = second ? storedCell(secondType, second, row) : null;
      fold(tallies[target]!, cell, other, third ? storedCell('DOUBLE', third, row) : null, keys);
    }
  };
}
