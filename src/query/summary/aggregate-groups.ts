import { inSlices } from '../../core/batches.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import {
  type Condition,
  junction,
  keyCell,
  type Operand,
  operandsOf,
} from '../../dialect/filter/condition.js';

import { fieldOperands, fieldsAmong, keyOperands } from '../../dialect/filter/operands.js';
import type { Batch, PartialBatch, CompiledQuery } from '../../dialect/contract/read-dialect.js';
import { isTooLarge } from '../../dialect/reading/server-memory.js';
import type { CallOptions } from '../../session/executor.js';
import type { Position } from '../rows/batch-cells.js';
import { type ClockWindows, countUpTo } from './clock-windows.js';
import { areKeys, type Group, Groups } from '../aggregate/groups.js';
import { Pacer } from '../rows/pacer.js';
import { type PartialMerger, mergersFor, partialAdder } from '../aggregate/partial-aggregates.js';
import { RowAdder } from '../aggregate/row-adder.js';
import { EMPTY_QUERY, scanRows } from '../rows/scan-rows.js';
import { type AnyMeasure, isSeries, operandsOfMeasures } from '../aggregate/accumulators.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { Cell } from '../../wire/column.js';
import { isTransformed } from '../input/transformed.js';
import { addRows } from './group-rows.js';

export interface AggregationRequest {
  readonly filter: Condition;
  /** Wider than `filter`, where steps reach into the windows from rows outside them. */
  readonly stepFilter?: Condition;
  readonly groupBy: readonly Operand[];
  readonly windows: ClockWindows | undefined;
  readonly measures: readonly AnyMeasure[];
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

/** The rows from which the client computes some measures. */
interface RowScan {
  readonly measures: readonly AnyMeasure[];
  readonly rows: CompiledQuery<Batch>;
}

interface DeviceCells {
  readonly statements: readonly string[];
  load(options: CallOptions): Promise<(device: KeyValues) => Cell[] | undefined>;
}

/** The server reserves memory for each column of a statement, and a measure takes up to three. */
const MEASURES_PER_STATEMENT = 64;

/** Whether each bucket is exactly one cell of a grid. Otherwise the server would split its runs. */
function keepsBucketsWhole({ grids, borders }: ClockWindows): boolean {
  const cells = grids!.reduce((sum, { from, to, size }) => sum + (to - from + size - 1n) / size, 0n);
  return cells === BigInt(borders.length - 1);
}

/** What the server must compute, or `undefined` when the client must read the rows. */
function partialQueries(model: BoundModel, request: AggregationRequest): PartialQuery[] | undefined {
  const { filter, windows, measures, valuesOnly = request.groupBy.length === 0 && !windows } = request;
  if (request.groupBy.some(({ role }) => role === 'field') || (windows && !windows.grids)) return undefined;
  const read = [
    ...operandsOf(filter),
    ...operandsOfMeasures(measures.filter((measure) => !isSeries(measure))),
  ];
  if (read.some(isTransformed)) return undefined;
  if (windows && measures.some(({ kind }) => kind === 'runs') && !keepsBucketsWhole(windows))
    return undefined;
  const all = mergersFor(measures);
  const groupBy =
    !areKeys(request.groupBy) || all.some(({ byDevice }) => byDevice)
      ? keyOperands(model.definition)
      : request.groupBy;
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

/** Merges a batch of the server's partial results into their groups and buckets. `false` if a device has no group. */
async function addPartials(
  batch: PartialBatch,
  mergers: readonly PartialMerger[],
  groupOf: (device: KeyValues) => Group | undefined,
  borders: BigInt64Array | undefined,
  pacer: Pacer,
): Promise<boolean> {
  const add = partialAdder(batch, mergers);
  for (const { keys, from, to } of batch.runs) {
    const group = groupOf(keys);
    if (!group) return false;
    for (const position: Position = { batch, row: from, keys }; position.row < to; position.row++) {
      add(group.bucket(borders ? countUpTo(borders, batch.times[position.row]!) - 1 : 0), position);
      if (pacer.isDue()) await pacer.pause();
    }
  }
  return true;
}

function rowScan(
  model: BoundModel,
  request: AggregationRequest,
  measures: readonly AnyMeasure[],
  needed: Condition,
): RowScan {
  const filter = junction('and', [request.stepFilter ?? request.filter, needed]);
  const operands = [...request.groupBy, ...operandsOfMeasures(measures)];
  return { measures, rows: scanRows(model, { filter, operands, order: [], offset: 0, limit: Infinity }) };
}

/** Whether a scan reads every field whatever is asked for, as one of the tree does to find every row. */
function readsEveryField(model: BoundModel, filter: Condition): boolean {
  const [none, all] = [[], fieldOperands(model.definition)].map((operands) =>
    scanRows(model, { filter, operands, order: [], offset: 0, limit: Infinity }).statements.join(),
  );
  return none === all;
}

/**
 * A scan of the values of each field that series measures read, while the server computes the other measures.
 * `undefined` if that would save too few columns, so that one scan for all measures is faster.
 */
function seriesScans(model: BoundModel, request: AggregationRequest): RowScan[] | undefined {
  const series = request.measures.filter(isSeries);
  if (series.length === 0) return [];
  if (!series.every(({ source }) => source.field)) return undefined;
  const read = fieldsAmong(series.map(({ source }) => source.field!));
  if (3 * read.length > model.definition.fields.length || !readsEveryField(model, request.filter))
    return undefined;
  return read.map((operand) => {
    const measures = series.filter(({ source }) => source.field!.index === operand.index);
    return rowScan(model, request, measures, { op: 'null', operand, negated: true });
  });
}

/** The server aggregates by device. This gives each device's values of the grouping keys and attributes. */
function deviceCells(model: BoundModel, { filter, groupBy }: AggregationRequest): DeviceCells {
  if (areKeys(groupBy))
    return {
      statements: [],
      load: async () => (device) => groupBy.map(({ index }) => keyCell(device, index)),
    };
  const devices = aggregateGroups(model, {
    filter,
    groupBy: keyOperands(model.definition),
    windows: undefined,
    measures: groupBy.map((operand) => ({ kind: 'last', operand })),
  });
  return {
    statements: devices.statements,
    async load(options) {
      const found = await devices.groups(options);
      const cells = new Map(
        found.map((device) => [JSON.stringify(device.keys), device.bucket(0).map(({ value }) => value)]),
      );
      return (device) => cells.get(JSON.stringify(device));
    },
  };
}

/** Merges the server's partial results where it can give them, and otherwise reads the rows. */
export function aggregateGroups(model: BoundModel, request: AggregationRequest): GroupAggregation {
  const { groupBy, windows, measures } = request;
  const scans = seriesScans(model, request);
  const partials = scans && partialQueries(model, request);
  const devices = partials && deviceCells(model, request);
  const wholeScan = (): RowScan => rowScan(model, request, measures, true);

  // Both stop early once the groups are full.
  const addScan = async (
    { measures: chosen, rows }: RowScan,
    groups: Groups,
    options: CallOptions,
  ): Promise<Groups> => {
    const [adder, pacer] = [await RowAdder.create(measures, chosen), new Pacer(options.signal)];
    for await (const batch of rows.batches(options)) {
      await addRows(batch, groups, windows?.borders, adder, pacer);
      batch.release?.();
      if (groups.isFull) break;
    }
    return groups;
  };
  /** `undefined` if the server's results are unreliable, or hold a device that was created meanwhile. */
  const withServer = async (groups: Groups, options: CallOptions): Promise<Groups | undefined> => {
    const [cellsOf, pacer] = [await devices!.load(options), new Pacer(options.signal)];
    const groupOf = (device: KeyValues): Group | undefined => {
      const cells = cellsOf(device);
      return cells && groups.of(cells);
    };
    for (const { compiled, mergers } of partials!) {
      for await (const batch of compiled.batches(options)) {
        if (batch.unreliable || !(await addPartials(batch, mergers, groupOf, windows?.borders, pacer)))
          return undefined;
        if (groups.isFull) return groups;
      }
    }
    for (const scan of scans!) if (!groups.isFull) await addScan(scan, groups, options);
    return groups;
  };
  const groupsWithin: GroupAggregation['groupsWithin'] = async (maxBuckets, options) => {
    const empty = (): Groups => new Groups(groupBy, measures, maxBuckets);
    const merged =
      partials &&
      (await withServer(empty(), options).catch((error: unknown) => {
        if (!isTooLarge(error)) throw error;
      }));
    const groups = merged ?? (await addScan(wholeScan(), empty(), options));
    return groups.isFull ? undefined : groups.sorted();
  };

  const queries = partials
    ? [devices!, ...partials.map(({ compiled }) => compiled), ...scans.map(({ rows }) => rows)]
    : [wholeScan().rows];
  return {
    statements: queries.flatMap(({ statements }) => statements),
    groups: async (options) => (await groupsWithin(Infinity, options))!,
    groupsWithin,
  };
}
