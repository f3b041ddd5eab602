import { QueryError } from '../../core/errors.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { CompiledQuery } from '../../dialect/contract/read-dialect.js';
import { junction } from '../../dialect/filter/condition.js';
import type { CallOptions } from '../../session/executor.js';
import type { Cell } from '../../wire/column.js';
import { newAccumulators } from '../aggregate/accumulators.js';
import { type ColumnFiller, filledRows, fillersFor, type FoundWindows } from '../aggregate/fill.js';
import { compareGroups } from '../aggregate/groups.js';
import type { ClockSpec } from '../aggregate/window-spec.js';
import type { Property } from '../input/properties.js';
import { type Plan, rangeAndFilter } from '../plan.js';
import { MemoryBudget, rowBytes } from '../rows/memory-budget.js';
import { Pacer } from '../rows/pacer.js';
import { EMPTY_QUERY } from '../rows/scan-rows.js';
import { closedRange, rangeCondition, wallStartOf } from '../time/time-range.js';
import { aggregateInParts, type GroupPart } from './aggregate-in-parts.js';
import { type ClockWindows, clockWindows, type WindowRange } from './clock-windows.js';
import { combineAggregates } from './combine-aggregates.js';
import { windowAccumulators } from './window-accumulators.js';

const ROWS_PER_BATCH = 1024;
const FILL_HINT = 'Shorten the range, widen the windows, or take fewer aggregates';

/** Rows in batches, with pauses for the event loop. */
export async function* inBatches(rows: Iterable<Cell[]>, pacer: Pacer): AsyncGenerator<Cell[][]> {
  const batch: Cell[][] = [];
  for (const row of rows) {
    if (batch.push(row) === ROWS_PER_BATCH) yield batch.splice(0);
    if (pacer.isDue()) await pacer.pause();
  }
  yield batch;
}

/** The windows of a range, and the query for their rows. A row is the group's cells, the start and the aggregates. */
interface WindowQuery {
  readonly starts: BigInt64Array;
  readonly parts: CompiledQuery<GroupPart>;
  /** The aggregates of a window without rows. */
  readonly empty: readonly Cell[];
  rowsOf(part: GroupPart): Iterable<Cell[]>;
}

function overlap({ firstBucket, endBucket }: ClockWindows): boolean {
  return endBucket.some((end, at) => end - firstBucket[at]! > 1);
}

function windowQuery(
  model: BoundModel,
  plan: Plan,
  spec: ClockSpec,
  range: WindowRange,
  where: string,
): WindowQuery {
  const { groupBy, aggregates } = plan.summary!;
  const windows = clockWindows(spec, range, model.precision, where);
  const { measures, finish } = combineAggregates(aggregates);
  if (measures.some(({ kind }) => kind === 'runs') && overlap(windows)) {
    throw new QueryError(`${where}: countRuns cannot be used with windows that overlap.`);
  }
  const filter = junction('and', [rangeCondition(range), plan.filter]);
  return {
    starts: windows.starts,
    parts: aggregateInParts(model, {
      filter,
      groupBy: groupBy.map(({ operand }) => operand),
      windows,
      measures,
    }),
    empty: finish(newAccumulators(measures)),
    *rowsOf({ group, windows }) {
      for (const [start, accumulators] of windowAccumulators(group, windows, measures))
        yield [...group.cells, start, ...finish(accumulators)];
    },
  };
}

/** For each group with rows, in order: a row that holds the last value of each aggregate. */
async function lastValues(query: WindowQuery, options: CallOptions): Promise<Cell[][]> {
  const [groups, budget, pacer] = [[] as Cell[][], new MemoryBudget(), new Pacer(options.signal)];
  let last: Cell[] | undefined;
  for await (const part of query.parts.batches(options)) {
    for (const row of query.rowsOf(part)) {
      last = row.map((cell, at) => cell ?? last?.[at] ?? null);
      if (pacer.isDue()) await pacer.pause();
    }
    if (!part.isLast || !last) continue;
    budget.charge(rowBytes(last), 'lookBack', 'Query fewer groups at a time');
    groups.push(last);
    last = undefined;
  }
  return groups;
}

/** Every window of each group that has rows in the range, or before it within `lookBack`. */
async function* filledBatches(
  query: WindowQuery,
  before: WindowQuery | undefined,
  fillers: readonly (ColumnFiller | undefined)[],
  options: CallOptions,
): AsyncGenerator<Cell[][]> {
  const [budget, pacer] = [new MemoryBudget(), new Pacer(options.signal)];
  const filled = (cells: readonly Cell[], found: FoundWindows): AsyncIterable<Cell[][]> =>
    inBatches(
      filledRows(found, query.starts, (start) => [...cells, start, ...query.empty], fillers),
      pacer,
    );
  const fromPrevious = (previous: Cell[]): AsyncIterable<Cell[][]> =>
    filled(previous.slice(0, -1 - query.empty.length), { starts: [], rows: [], previous });
  const waiting = before ? (await lastValues(before, options)).reverse() : [];
  const orderOfNext = (cells: readonly Cell[]): number =>
    waiting.length > 0 ? compareGroups(cells, waiting.at(-1)!) : -1;

  // A gap is filled from windows that may be in other parts, so a group's rows wait for its last part.
  let rows: Cell[][] = [];
  for await (const part of query.parts.batches(options)) {
    for (const row of query.rowsOf(part)) {
      budget.charge(rowBytes(row), 'fill', FILL_HINT);
      rows.push(row);
      if (pacer.isDue()) await pacer.pause();
    }
    if (!part.isLast) continue;
    const { cells } = part.group;
    while (orderOfNext(cells) > 0) yield* fromPrevious(waiting.pop()!);
    const previous = orderOfNext(cells) === 0 ? waiting.pop() : undefined;
    yield* filled(cells, { starts: rows.map((row) => row[cells.length] as bigint), rows, previous });
    rows = [];
    budget.reset();
  }
  while (waiting.length > 0) yield* fromPrevious(waiting.pop()!);
}

/** The rows of a summary with windows on the clock. */
export function clockRows(
  model: BoundModel,
  plan: Plan,
  spec: ClockSpec,
  columns: readonly Property[],
): CompiledQuery<Cell[][]> {
  const { fill, lookBack } = plan.summary!;
  const owner = model.definition.name;
  const fillers = fill && fillersFor(model, fill, columns);
  const closed = closedRange(rangeAndFilter(model, plan).range, `${owner}, window`);
  if (!closed) return EMPTY_QUERY;
  const { from } = closed;
  const range = {
    ...closed,
    origin: from,
    wallStart: wallStartOf(plan.ranges, from, model.precision, spec.zone),
  };
  const query = windowQuery(model, plan, spec, range, `${owner}, window`);
  const before = lookBack
    ? windowQuery(model, plan, spec, { ...range, from: from - lookBack, to: from }, `${owner}, lookBack`)
    : undefined;
  return {
    statements: [...(before?.parts.statements ?? []), ...query.parts.statements],
    async *batches(options) {
      if (fillers) return yield* filledBatches(query, before, fillers, options);
      const pacer = new Pacer(options.signal);
      for await (const part of query.parts.batches(options)) yield* inBatches(query.rowsOf(part), pacer);
    },
  };
}
