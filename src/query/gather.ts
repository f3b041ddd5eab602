import { inSlices } from '../core/batches.js';
import type { DataTypeName } from '../core/data-type.js';
import type { BoundModel } from '../dialect/bound-model.js';
import { type Condition, junction, type Operand } from '../dialect/condition.js';
import type { Batch, Measure, PartialBatch, Reading } from '../dialect/read-dialect.js';
import { isTooLarge } from '../dialect/server-memory.js';
import type { CallOptions } from '../session/executor.js';
import { storedCell } from '../wire/column.js';
import type { Position } from './batch-cells.js';
import { type ClockWindows, countUpTo } from './clock-windows.js';
import { type Group, Groups } from './groups.js';
import { rowAdder, trackedOperands } from './row-folds.js';
import { NOTHING, scanRows } from './scan-rows.js';
import { FOLDS, type Tally, type Tracked } from './tally.js';

export interface GatherRequest {
  readonly filter: Condition;
  readonly groupBy: readonly Operand[];
  readonly windows: ClockWindows | undefined;
  readonly tracked: readonly Tracked[];
  /** Whether a group or pane may be left out when the tracked fields are null in all its rows. */
  readonly valuesOnly?: boolean;
}

/** The work of tallying rows by group and pane. */
export interface Gathering {
  readonly statements: readonly string[];
  /** In the order of their keys. */
  groups(options: CallOptions): Promise<Group[]>;
}

interface PartialReading {
  readonly reading: Reading<PartialBatch>;
  /** For each of the reading's measures, its position among the tracked. */
  readonly targets: readonly number[];
}

function isMeasure(tracked: Tracked): tracked is Measure {
  return tracked.kind !== 'passing' && tracked.kind !== 'frequencies' && tracked.kind !== 'runs';
}

/** The server reserves memory for each column of a statement, and a measure takes up to three. */
const MEASURES_PER_STATEMENT = 64;

/** What the server must compute, or `undefined` when only the rows will do. */
function partialReadings(model: BoundModel, request: GatherRequest): PartialReading[] | undefined {
  const { filter, groupBy, windows, tracked, valuesOnly = groupBy.length === 0 && !windows } = request;
  if (windows && !windows.grids) return undefined;
  const measured = [...tracked.keys()].filter((at) => isMeasure(tracked[at]!));
  const slices = measured.length > 0 ? inSlices(measured, MEASURES_PER_STATEMENT) : [[]];
  const jobs = slices.map((targets) => ({
    filter,
    targets,
    measures: targets.map((at) => tracked[at] as Measure),
  }));
  for (const [at, item] of tracked.entries()) {
    if (isMeasure(item)) continue;
    if (item.kind !== 'passing') return undefined;
    jobs.push({
      filter: junction('and', [filter, item.condition]),
      measures: [{ kind: 'rows' }],
      targets: [at],
    });
  }
  const readings: PartialReading[] = [];
  for (const [at, { targets, ...job }] of jobs.entries()) {
    // The first job finds the groups and panes for all of them.
    const summary = { ...job, groupBy, grids: windows?.grids, valuesOnly: valuesOnly || at > 0 };
    const isIdle = job.filter === false || (summary.valuesOnly && targets.length === 0);
    const reading = isIdle ? NOTHING : model.dialect.reads.summarize(model, summary);
    if (!reading) return undefined;
    readings.push({ reading, targets });
  }
  return readings;
}

/** Calls `add` for each row, with the tallies of its group and pane. */
function eachRow(
  batch: Batch,
  groups: Groups,
  cuts: BigInt64Array | undefined,
  add: (tallies: readonly Tally[], position: Position) => void,
): void {
  for (const { keys, from, to } of batch.runs) {
    const group = groups.of(keys);
    let tallies = cuts ? undefined : group.pane(0);
    let [start, end] = [0n, 0n];
    for (const position: Position = { batch, row: from, keys }; position.row < to; position.row++) {
      const time = cuts && batch.times[position.row]!;
      if (cuts && (time! < start || time! >= end)) {
        const pane = countUpTo(cuts, time!) - 1;
        [tallies, start, end] = [group.pane(pane), cuts[pane]!, cuts[pane + 1]!];
      }
      add(tallies!, position);
    }
  }
}

/** The types of a measure's first two cells, where these can be a BOOLEAN or a DATE. */
function cellTypes(tracked: Tracked): DataTypeName[] {
  const keepsValue = 'operand' in tracked && !['count', 'sum', 'moments'].includes(tracked.kind);
  return keepsValue ? trackedOperands(tracked).map(({ type }) => type) : [];
}

function partialAdder(
  { parts, columns }: PartialBatch,
  targets: readonly number[],
  tracked: readonly Tracked[],
): (tallies: readonly Tally[], position: Position) => void {
  const adders = parts.map((part) => {
    const at = targets[part.measure]!;
    const [firstType = 'DOUBLE', secondType = 'DOUBLE'] = cellTypes(tracked[at]!);
    const [first, second, third] = part.columns.map((position) => columns[position]!);
    return { at, fold: FOLDS[tracked[at]!.kind], firstType, secondType, first: first!, second, third };
  });
  return (tallies, { row, keys }) => {
    for (const { at, fold, firstType, secondType, first, second, third } of adders) {
      const cell = storedCell(firstType, first, row);
      if (cell === null) continue;
      const other = second ? storedCell(secondType, second, row) : null;
      fold(tallies[at]!, cell, other, third ? storedCell('DOUBLE', third, row) : null, keys);
    }
  };
}

/** Merges the server's partial results where it can give them, and otherwise reads the rows. */
export function gather(model: BoundModel, request: GatherRequest): Gathering {
  const { filter, groupBy, windows, tracked } = request;
  const partials = partialReadings(model, request);
  const rows = (): Reading<Batch> => {
    const operands = tracked.flatMap(trackedOperands);
    return scanRows(model, { filter, operands, order: [], offset: 0, limit: Infinity });
  };

  const fromPartials = async (
    readings: PartialReading[],
    options: CallOptions,
  ): Promise<Groups | undefined> => {
    const groups = new Groups(groupBy, tracked);
    for (const { reading, targets } of readings) {
      for await (const batch of reading.batches(options)) {
        if (batch.spoilt) return undefined;
        eachRow(batch, groups, windows?.cuts, partialAdder(batch, targets, tracked));
      }
    }
    return groups;
  };
  const fromRows = async (options: CallOptions): Promise<Groups> => {
    const [groups, add] = [new Groups(groupBy, tracked), rowAdder(tracked)];
    for await (const batch of rows().batches(options)) eachRow(batch, groups, windows?.cuts, add);
    return groups;
  };

  return {
    statements: partials?.flatMap(({ reading }) => reading.statements) ?? rows().statements,
    async groups(options) {
      const merged =
        partials &&
        (await fromPartials(partials, options).catch((error: unknown) => {
          if (!isTooLarge(error)) throw error;
        }));
      return (merged ?? (await fromRows(options))).inKeyOrder();
    },
  };
}
