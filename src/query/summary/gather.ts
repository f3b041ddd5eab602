import { inSlices } from '../../core/batches.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import { type Condition, junction, type Operand } from '../../dialect/filter/condition.js';
import { measuredOperands } from '../../dialect/reading/measure-selection.js';
import { keyOperands } from '../../dialect/filter/operands.js';
import type { Batch, Measure, PartialBatch, CompiledQuery } from '../../dialect/contract/read-dialect.js';
import { isTooLarge } from '../../dialect/reading/server-memory.js';
import type { CallOptions } from '../../session/executor.js';
import type { Position } from '../rows/batch-cells.js';
import { type ClockWindows, countUpTo } from './clock-windows.js';
import { type Group, Groups } from '../aggregate/groups.js';
import { Pacer } from '../rows/pacer.js';
import { type PartialMerger, feedsOf, partialAdder } from '../aggregate/partial-aggregates.js';
import { rowAdder } from '../aggregate/row-folds.js';
import { NOTHING, scanRows } from '../rows/scan-rows.js';
import type { Accumulator } from '../aggregate/accumulators.js';

export interface GatherRequest {
  readonly filter: Condition;
  readonly groupBy: readonly Operand[];
  readonly windows: ClockWindows | undefined;
  readonly tracked: readonly Measure[];
  /** Whether a group or pane may be left out when the tracked fields are null in all its rows. */
  readonly valuesOnly?: boolean;
}

/** The work of tallying rows by group and pane. */
export interface Gathering {
  readonly statements: readonly string[];
  /** In the order of their keys. */
  groups(options: CallOptions): Promise<Group[]>;
  /** The same, or `undefined` as soon as the groups have more than `maxPanes` panes between them. */
  groupsWithin(maxPanes: number, options: CallOptions): Promise<Group[] | undefined>;
}

interface PartialReading {
  readonly reading: CompiledQuery<PartialBatch>;
  /** One for each of the reading's measures. */
  readonly feeds: readonly PartialMerger[];
}

/** The server reserves memory for each column of a statement, and a measure takes up to three. */
const MEASURES_PER_STATEMENT = 64;

/** Whether the grids cut no pane into several cells, which would also cut its runs. */
function keepsPanesWhole({ grids, cuts }: ClockWindows): boolean {
  const cells = grids!.reduce((sum, { from, to, size }) => sum + (to - from + size - 1n) / size, 0n);
  return cells === BigInt(cuts.length - 1);
}

/** What the server must compute, or `undefined` when only the rows will do. */
function partialReadings(model: BoundModel, request: GatherRequest): PartialReading[] | undefined {
  const { filter, windows, tracked, valuesOnly = request.groupBy.length === 0 && !windows } = request;
  if (windows && !windows.grids) return undefined;
  if (windows && tracked.some(({ kind }) => kind === 'runs') && !keepsPanesWhole(windows)) return undefined;
  const all = feedsOf(tracked);
  const groupBy = all.some(({ byDevice }) => byDevice) ? keyOperands(model.definition) : request.groupBy;
  const plain = all.filter(({ measure }) => measure.kind !== 'passing');
  const slices = plain.length > 0 ? inSlices(plain, MEASURES_PER_STATEMENT) : [[]];
  const jobs = slices.map((feeds) => ({ filter, feeds }));
  for (const feed of all) {
    if (feed.measure.kind !== 'passing') continue;
    jobs.push({
      filter: junction('and', [filter, feed.measure.condition]),
      feeds: [{ ...feed, measure: { kind: 'rows' } }],
    });
  }
  const readings: PartialReading[] = [];
  for (const [at, { filter, feeds }] of jobs.entries()) {
    const measures = feeds.map(({ measure }) => measure);
    // The first job finds the groups and panes for all of them.
    const summary = { filter, measures, groupBy, grids: windows?.grids, valuesOnly: valuesOnly || at > 0 };
    const isIdle = filter === false || (summary.valuesOnly && feeds.length === 0);
    const reading = isIdle ? NOTHING : model.dialect.reads.summarize(model, summary);
    if (!reading) return undefined;
    readings.push({ reading, feeds });
  }
  return readings;
}

/** Calls `add` for each row, with the tallies of its group and pane. */
async function eachRow(
  batch: Batch,
  groups: Groups,
  cuts: BigInt64Array | undefined,
  add: (tallies: readonly Accumulator[], position: Position) => void,
  pacer: Pacer,
): Promise<void> {
  for (const { keys, from, to } of batch.runs) {
    const group = groups.of(keys);
    const panesBefore = group.panes.size;
    let tallies = cuts ? undefined : group.pane(0);
    let [start, end] = [0n, 0n];
    for (const position: Position = { batch, row: from, keys }; position.row < to; position.row++) {
      const time = cuts && batch.times[position.row]!;
      if (cuts && (time! < start || time! >= end)) {
        const pane = countUpTo(cuts, time!) - 1;
        [tallies, start, end] = [group.pane(pane), cuts[pane]!, cuts[pane + 1]!];
      }
      add(tallies!, position);
      if (pacer.isDue()) await pacer.pause();
    }
    groups.paneCount += group.panes.size - panesBefore;
  }
}

/** Merges the server's partial results where it can give them, and otherwise reads the rows. */
export function gather(model: BoundModel, request: GatherRequest): Gathering {
  const { filter, groupBy, windows, tracked } = request;
  const partials = partialReadings(model, request);
  const rows = (): CompiledQuery<Batch> => {
    const operands = tracked.flatMap(measuredOperands);
    return scanRows(model, { filter, operands, order: [], offset: 0, limit: Infinity });
  };

  // Both stop early once there are too many panes.
  const fromPartials = async (
    readings: PartialReading[],
    maxPanes: number,
    options: CallOptions,
  ): Promise<Groups | undefined> => {
    const [groups, pacer] = [new Groups(groupBy, tracked), new Pacer(options.signal)];
    for (const { reading, feeds } of readings) {
      for await (const batch of reading.batches(options)) {
        if (batch.spoilt) return undefined;
        await eachRow(batch, groups, windows?.cuts, partialAdder(batch, feeds), pacer);
        if (groups.paneCount > maxPanes) return groups;
      }
    }
    return groups;
  };
  const fromRows = async (maxPanes: number, options: CallOptions): Promise<Groups> => {
    const [groups, add, pacer] = [new Groups(groupBy, tracked), rowAdder(tracked), new Pacer(options.signal)];
    for await (const batch of rows().batches(options)) {
      await eachRow(batch, groups, windows?.cuts, add, pacer);
      if (groups.paneCount > maxPanes) break;
    }
    return groups;
  };
  const groupsWithin: Gathering['groupsWithin'] = async (maxPanes, options) => {
    const merged =
      partials &&
      (await fromPartials(partials, maxPanes, options).catch((error: unknown) => {
        if (!isTooLarge(error)) throw error;
      }));
    const groups = merged ?? (await fromRows(maxPanes, options));
    return groups.paneCount > maxPanes ? undefined : groups.inKeyOrder();
  };

  return {
    statements: partials?.flatMap(({ reading }) => reading.statements) ?? rows().statements,
    groups: async (options) => (await groupsWithin(Infinity, options))!,
    groupsWithin,
  };
}
