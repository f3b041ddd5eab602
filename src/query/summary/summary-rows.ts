import { QueryError } from '../../core/errors.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import { type Condition, keyCell } from '../../dialect/filter/condition.js';
import { pinnedKeys } from '../../dialect/filter/key-patterns.js';
import { TIME } from '../../dialect/filter/operands.js';
import type { CuttingRule, Grid, Measure, CompiledQuery } from '../../dialect/contract/read-dialect.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { NamedAggregate } from '../aggregate/aggregates.js';
import { type ClockWindows, clockWindows } from './clock-windows.js';
import { filledRows, fillersFor, type FoundWindows } from '../aggregate/fill.js';
import { aggregateInParts, type GroupPart, type WindowedRequest } from './aggregate-in-parts.js';
import { aggregateGroups } from './aggregate-groups.js';
import { Pacer } from '../rows/pacer.js';
import { rangeAndFilter, type DownsampleSpec, type Plan, type SummaryPlan } from '../plan.js';
import { propertiesOf, type Property } from '../input/properties.js';
import { rowWindows } from './row-windows.js';
import { EMPTY_QUERY } from '../rows/scan-rows.js';
import type { Cell } from '../../wire/column.js';
import { newAccumulators, type Accumulator } from '../aggregate/accumulators.js';
import { type TickRange, wallStartOf } from '../time/time-range.js';
import type { ClockSpec } from '../aggregate/window-spec.js';
import { windowAccumulators } from './window-accumulators.js';
import { MemoryBudget, rowBytes } from '../rows/memory-budget.js';

/** A summary's rows, with one cell for each of its properties. */
export type SummaryRows = CompiledQuery<Cell[][]>;

/** The distinct measures that the aggregates need, and the function that turns their accumulators into cells. */
function combine(aggregates: readonly NamedAggregate[]): {
  measures: Measure[];
  finish(accumulators: readonly Accumulator[]): Cell[];
} {
  const measures: Measure[] = [];
  const known = new Map<unknown, number>();
  const positionOf = (item: Measure): number => {
    const name = item.kind === 'passing' || item.kind === 'runs' ? item : JSON.stringify(item);
    if (!known.has(name)) known.set(name, measures.push(item) - 1);
    return known.get(name)!;
  };
  const uses = aggregates.map(({ spec }) => ({ spec, positions: spec.measures.map(positionOf) }));
  return {
    measures,
    finish: (accumulators) =>
      uses.map(({ spec, positions }) => spec.finish(...positions.map((at) => accumulators[at]!))),
  };
}

function keyCells(keys: KeyValues): Cell[] {
  return keys.map((_, at) => keyCell(keys, at));
}

const ROWS_PER_BATCH = 1024;

/** `rowsOf` can yield `undefined` for work that gives no row yet. */
function byWindow(
  model: BoundModel,
  request: WindowedRequest,
  rowsOf: (part: GroupPart) => Iterable<Cell[] | undefined>,
): SummaryRows {
  const parts = aggregateInParts(model, request);
  return {
    statements: parts.statements,
    async *batches(options) {
      const pacer = new Pacer(options.signal);
      for await (const part of parts.batches(options)) {
        const rows: Cell[][] = [];
        for (const row of rowsOf(part)) {
          if (row && rows.push(row) === ROWS_PER_BATCH) yield rows.splice(0);
          if (pacer.isDue()) await pacer.pause();
        }
        yield rows;
      }
    },
  };
}

/** `undefined` when the range is empty. */
export function closedRange({ from, to }: TickRange, where: string): Pick<Grid, 'from' | 'to'> | undefined {
  if (from !== undefined && to !== undefined) return from < to ? { from, to } : undefined;
  throw new QueryError(`${where} needs a start and an end. Add .range(from, to).`);
}

function overlap({ firstBucket, endBucket }: ClockWindows): boolean {
  return endBucket.some((end, at) => end - firstBucket[at]! > 1);
}

function clockRows(
  model: BoundModel,
  plan: Plan,
  spec: ClockSpec,
  columns: readonly Property[],
): SummaryRows {
  const { groupBy, aggregates, fill } = plan.summary!;
  const where = `${model.definition.name}, window`;
  const { range, filter } = rangeAndFilter(model, plan);
  const fillers = fill && fillersFor(model, fill, columns);
  const closed = closedRange(range, where);
  if (!closed) return EMPTY_QUERY;
  const wallStart = wallStartOf(plan.ranges, closed.from, model.precision, spec.zone);
  const windows = clockWindows(spec, { ...closed, wallStart }, model.precision, where);
  const { measures, finish } = combine(aggregates);
  if (measures.some(({ kind }) => kind === 'runs') && overlap(windows)) {
    throw new QueryError(`${where}: countRuns cannot be used with windows that overlap.`);
  }
  const request = { filter, groupBy: groupBy.map(({ operand }) => operand), windows, measures };
  const empty = finish(newAccumulators(measures));
  // A gap is filled from windows that may be in other parts, so a group's rows wait for its last part.
  let found: FoundWindows = { starts: [], rows: [] };
  const budget = new MemoryBudget();
  return byWindow(model, request, function* (part) {
    const keys = keyCells(part.group.keys);
    for (const [start, accumulators] of windowAccumulators(part.group, part.windows, measures)) {
      const row = [...keys, start, ...finish(accumulators)];
      if (fillers) {
        budget.charge(
          rowBytes(row),
          'fill',
          'Shorten the range, widen the windows, or take fewer aggregates',
        );
        found.starts.push(start);
        found.rows.push(row);
      }
      yield fillers ? undefined : row;
    }
    if (!fillers || !part.isLast) return;
    yield* filledRows(found, windows.starts, (start) => [...keys, start, ...empty], fillers);
    found = { starts: [], rows: [] };
    budget.reset();
  });
}

/** M4: the first, last, lowest and highest point of each bucket, which draw the same line as all its points. */
function downsampledRows(model: BoundModel, plan: Plan, { property, buckets }: DownsampleSpec): SummaryRows {
  const where = `${model.definition.name}, downsample`;
  const { range, filter } = rangeAndFilter(model, plan);
  const closed = closedRange(range, where);
  if (!closed) return EMPTY_QUERY;
  const size = { unit: 'ticks', count: (closed.to - closed.from - 1n) / BigInt(buckets) + 1n } as const;
  const windows = clockWindows(
    { kind: 'clock', size, step: size, zone: undefined },
    closed,
    model.precision,
    where,
  );
  const { operand } = property;
  const measures: Measure[] = [
    { kind: 'first', operand },
    { kind: 'minBy', operand, companion: TIME },
    { kind: 'maxBy', operand, companion: TIME },
    { kind: 'last', operand },
  ];
  const request = {
    filter,
    valuesOnly: true,
    groupBy: plan.summary!.groupBy.map((key) => key.operand),
    windows,
    measures,
  };
  return byWindow(model, request, function* (part) {
    for (const [, accumulators] of windowAccumulators(part.group, part.windows, measures)) {
      yield* accumulators
        .filter(({ value, other }, at) => {
          // With a tie of 0 and -0, a server may give one's value with the other's time.
          const same = (point: Accumulator): boolean =>
            point.other === other && (point.value === value || Object.is(point.value, value));
          return value !== null && accumulators.findIndex(same) === at;
        })
        .sort((a, b) => Number((a.other as bigint) - (b.other as bigint)))
        .map(({ value, other }) => [...keyCells(part.group.keys), other, value]);
    }
  });
}

function rowWindowRows(
  model: BoundModel,
  filter: Condition,
  summary: SummaryPlan,
  rule: CuttingRule,
): SummaryRows {
  const keys = propertiesOf(model).withRole('key');
  const pinned = pinnedKeys(filter, keys.length);
  const loose = keys.filter((key, at) => pinned[at] === undefined && !summary.groupBy.includes(key));
  if (loose.length > 0 && filter !== false) {
    throw new QueryError(
      `${model.definition.name}, window: ${rule.kind} windows follow one device. ` +
        `Add .groupBy(${loose.map(({ property }) => `'${property}'`).join(', ')}), or fix those keys in where.`,
    );
  }
  const { measures, finish } = combine(summary.aggregates);
  const cut = rowWindows(model, { filter, rule, measures });
  return {
    statements: cut.statements,
    async *batches(options) {
      for await (const windows of cut.batches(options)) {
        yield windows.map(({ keys, start, end, accumulators }) => {
          const group = summary.groupBy.map(({ operand }) => keyCell(keys, operand.index));
          return [...group, start, end, ...finish(accumulators)];
        });
      }
    },
  };
}

/** The rows before `having`, order and limit. */
export function summaryRows(model: BoundModel, plan: Plan, columns: readonly Property[]): SummaryRows {
  const summary = plan.summary!;
  const { window, downsample } = summary;
  if (window?.kind === 'clock') return clockRows(model, plan, window, columns);
  if (summary.fill) {
    throw new QueryError(
      `${model.definition.name}, fill: only windows on the clock, such as '1h', have gaps.`,
    );
  }
  if (downsample) return downsampledRows(model, plan, downsample);
  const { filter } = rangeAndFilter(model, plan);
  if (window) return rowWindowRows(model, filter, summary, window);

  const { measures, finish } = combine(summary.aggregates);
  const groupBy = summary.groupBy.map(({ operand }) => operand);
  const aggregation = aggregateGroups(model, { filter, groupBy, windows: undefined, measures });
  return {
    statements: aggregation.statements,
    async *batches(options) {
      for (const group of await aggregation.groups(options))
        yield [[...keyCells(group.keys), ...finish(group.bucket(0))]];
    },
  };
}
