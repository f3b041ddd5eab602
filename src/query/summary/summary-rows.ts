import { QueryError } from '../../core/errors.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { CompiledQuery, CuttingRule } from '../../dialect/contract/read-dialect.js';
import { type Condition, keyCell } from '../../dialect/filter/condition.js';
import { pinnedKeys } from '../../dialect/filter/key-patterns.js';
import type { Cell } from '../../wire/column.js';
import type { Group } from '../aggregate/groups.js';
import { propertiesOf, type Property } from '../input/properties.js';
import { type Plan, rangeAndFilter, type SummaryPlan } from '../plan.js';
import { Pacer } from '../rows/pacer.js';
import { aggregateGroups } from './aggregate-groups.js';
import { clockRows, inBatches } from './clock-rows.js';
import { combineAggregates } from './combine-aggregates.js';
import { downsampledRows } from './downsampled-rows.js';
import { rowWindows, type RowWindowState } from './row-windows.js';

/** A summary's rows, with one cell for each of its properties. */
export type SummaryRows = CompiledQuery<Cell[][]>;

function rowWindowRows(
  model: BoundModel,
  filter: Condition,
  summary: SummaryPlan,
  rule: CuttingRule,
): SummaryRows {
  const problem = `${model.definition.name}, window: ${rule.kind} windows follow one device`;
  const field = summary.groupBy.find(({ operand }) => operand.role === 'field')?.property;
  if (field !== undefined) {
    throw new QueryError(
      `${problem}, so they cannot be grouped by the field ${field}. Use { variation: '${field}' }, or windows on the clock.`,
    );
  }
  const keys = propertiesOf(model).withRole('key');
  const pinned = pinnedKeys(filter, keys.length);
  const loose = keys.filter((key, at) => pinned[at] === undefined && !summary.groupBy.includes(key));
  if (loose.length > 0 && filter !== false) {
    throw new QueryError(
      `${problem}. Add .groupBy(${loose.map(({ property }) => `'${property}'`).join(', ')}), or fix those keys in where.`,
    );
  }
  const { measures, finish } = combineAggregates(summary.aggregates);
  const cellReaders = summary.groupBy.map(({ operand }): ((window: RowWindowState) => Cell) => {
    if (operand.role === 'key') return ({ keys }) => keyCell(keys, operand.index);
    const at = measures.push({ kind: 'last', operand }) - 1;
    return ({ accumulators }) => accumulators[at]!.value;
  });
  const compiled = rowWindows(model, { filter, rule, measures });
  return {
    statements: compiled.statements,
    async *batches(options) {
      for await (const windows of compiled.batches(options)) {
        yield windows.map((window) => [
          ...cellReaders.map((read) => read(window)),
          window.start,
          window.end,
          ...finish(window.accumulators),
        ]);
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

  const { measures, finish } = combineAggregates(summary.aggregates);
  const groupBy = summary.groupBy.map(({ operand }) => operand);
  const aggregation = aggregateGroups(model, { filter, groupBy, windows: undefined, measures });
  function* rowsOf(groups: readonly Group[]): Generator<Cell[]> {
    for (const group of groups) yield [...group.cells, ...finish(group.bucket(0))];
  }
  return {
    statements: aggregation.statements,
    async *batches(options) {
      yield* inBatches(rowsOf(await aggregation.groups(options)), new Pacer(options.signal));
    },
  };
}
