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
import { type PartialMerger, mergersFor, partialAdder } from '../aggregate/partial-aggregates.js';
import { rowAdder } from '../aggregate/row-folds.js';
import { EMPTY_QUERY, scanRows } from '../rows/scan-rows.js';
import type { Accumulator } from '../aggregate/accumulators.js';

export interface AggregationRequest {
  readonly filter: Condition;
  readonly groupBy: readonly Operand[];
  readonly windows: ClockWindows | undefined;
  readonly measures: readonly Measure[];
  /** Whether a group or bucket may be left out when the measured fields are null in all its rows. */
  readonly valuesOnly?: boolean;
}

/** A query that aggregates rows by group and bucket. */
export interface GroupAggregation {
  readonly statements: readonly string[];
  /** In the order of their keys. */
  groups(options: CallOptions): Promise<Group[]>;
  /** The same, or `undefined` as soon as the groups have more than `maxBuckets` buckets in total. */
  groupsWithin(maxBuckets: number, options: CallOptions): Promise<Group[] | undefined>;
}

interface PartialQuery {
  readonly compiled: CompiledQuery<PartialBatch>;
  /** One for each of the query's measures. */
  readonly mergers: readonly PartialMerger[];
}

/** The server reserves memory for each column of a statement, and a measure takes up to three. */
const MEASURES_PER_STATEMENT = 64;

/** Whether each bucket is exactly one cell of a grid. Otherwise the server would split its runs. */
function keepsPanesWhole({ grids, borders }: ClockWindows): boolean {
  const cells = grids!.reduce((sum, { from, to, size }) => sum + (to - from + size - 1n) / size, 0n);
  return cells === BigInt(borders.length - 1);
}

/** What the server must compute, or `undefined` when the client must read the rows. */
function partialQueries(model: BoundModel, request: AggregationRequest): PartialQuery[] | undefined {
  const { filter, windows, measures, valuesOnly = request.groupBy.length === 0 && !windows } = request;
  if (windows && !windows.grids) return undefined;
  if (windows && measures.some(({ kind }) => kind === 'runs') && !keepsPanesWhole(windows)) return undefined;
  const all = mergersFor(measures);
  const groupBy = all.some(({ byDevice }) => byDevice) ? keyOperands(model.definition) : request.groupBy;
  const plain = all.filter(({ measure }) => measure.kind !== 'passing');
  const slices = plain.length > 0 ? inSlices(plain, MEASURES_PER_STATEMENT) : [[]];
  const jobs = slices.map((mergers) => ({ filter, mergers }));
  for (const merger of all) {
    if (merger.measure.kind !== 'passing') continue;
    jobs.push({
      filter: junction('and', [filter, merger.measure.condition]),
      mergers: [{ ...merger, measure: { kind: 'rows' } }],
    });
  }
  const queries: PartialQuery[] = [];
  for (const [at, { filter, mergers }] of jobs.entries()) {
    const requested = mergers.map(({ measure }) => measure);
    // The first job finds the groups and buckets for all of them.
    const summary = {
      filter,
      measures: requested,
      groupBy,
      grids: windows?.grids,
      valuesOnly: valuesOnly || at > 0,
    };
    const isIdle = filter === false || (summary.valuesOnly && mergers.length === 0);
    const compiled = isIdle ? EMPTY_QUERY : model.dialect.reads.summarize(model, summary);
    if (!compiled) return undefined;
    queries.push({ compiled, mergers });
  }
  return queries;
}

/** Calls `add` for each row, with the accumulators of its group and bucket. */
async function eachRow(
  batch: Batch,
  groups: Groups,
  borders: BigInt64Array | undefined,
  add: (accumulators: readonly Accumulator[], position: Position) => void,
  pacer: Pacer,
): Promise<void> {
  for (const { keys, from, to } of batch.runs) {
    const group = groups.of(keys);
    const bucketsBefore = group.buckets.size;
    let accumulators = borders ? undefined : group.bucket(0);
    let [start, end] = [0n, 0n];
    for (const position: Position = { batch, row: from, keys }; position.row < to; position.row++) {
      const time = borders && batch.times[position.row]!;
      if (borders && (time! < start || time! >= end)) {
        const bucket = countUpTo(borders, time!) - 1;
        [accumulators, start, end] = [group.bucket(bucket), borders[bucket]!, borders[bucket + 1]!];
      }
      add(accumulators!, position);
      if (pacer.isDue()) await pacer.pause();
    }
    groups.bucketCount += group.buckets.size - bucketsBefore;
  }
}

/** Merges the server's partial results where it can give them, and otherwise reads the rows. */
export function aggregateGroups(model: BoundModel, request: AggregationRequest): GroupAggregation {
  const { filter, groupBy, windows, measures } = request;
  const partials = partialQueries(model, request);
  const rows = (): CompiledQuery<Batch> => {
    const operands = measures.flatMap(measuredOperands);
    return scanRows(model, { filter, operands, order: [], offset: 0, limit: Infinity });
  };

  // Both stop early once there are too many buckets.
  const fromPartials = async (
    queries: PartialQuery[],
    maxBuckets: number,
    options: CallOptions,
  ): Promise<Groups | undefined> => {
    const [groups, pacer] = [new Groups(groupBy, measures), new Pacer(options.signal)];
    for (const { compiled, mergers } of queries) {
      for await (const batch of compiled.batches(options)) {
        if (batch.unreliable) return undefined;
        await eachRow(batch, groups, windows?.borders, partialAdder(batch, mergers), pacer);
        if (groups.bucketCount > maxBuckets) return groups;
      }
    }
    return groups;
  };
  const fromRows = async (maxBuckets: number, options: CallOptions): Promise<Groups> => {
    const [groups, add, pacer] = [
      new Groups(groupBy, measures),
      rowAdder(measures),
      new Pacer(options.signal),
    ];
    for await (const batch of rows().batches(options)) {
      await eachRow(batch, groups, windows?.borders, add, pacer);
      if (groups.bucketCount > maxBuckets) break;
    }
    return groups;
  };
  const groupsWithin: GroupAggregation['groupsWithin'] = async (maxBuckets, options) => {
    const merged =
      partials &&
      (await fromPartials(partials, maxBuckets, options).catch((error: unknown) => {
        if (!isTooLarge(error)) throw error;
      }));
    const groups = merged ?? (await fromRows(maxBuckets, options));
    return groups.bucketCount > maxBuckets ? undefined : groups.inKeyOrder();
  };

  return {
    statements: partials?.flatMap(({ compiled }) => compiled.statements) ?? rows().statements,
    groups: async (options) => (await groupsWithin(Infinity, options))!,
    groupsWithin,
  };
}
