import type { ConnectedModel } from '../../contract/connected-model.js';
import { whereSql } from '../../filter/condition-sql.js';
import { type Condition, operandsOf, testsOnly, withVerdict } from '../../filter/condition.js';
import {
  type AggregateNames,
  type AggregateCall,
  measuredOperands,
  MeasureSelection,
  orUnreliable,
} from '../../reading/measure-selection.js';
import { fieldsAmong } from '../../filter/operands.js';
import { timeEdges } from '../../filter/time-edges.js';
import type {
  Grid,
  Measure,
  PartialBatch,
  CompiledQuery,
  SummaryRequest,
} from '../../contract/read-dialect.js';
import { namesDevice, selectTypes, serverHas, timeCall, TREE_AGGREGATES } from './aggregate-calls.js';
import { type AggregateQuery, readAggregates } from './aggregate-reading.js';
import { CellSpan } from '../../reading/cell-span.js';
import { everyDeviceHas } from '../rows/device-selection.js';
import { predicateSql, seriesName, treeFilter } from '../rows/filter.js';
import { anyPresentSql, presenceColumns } from '../rows/presence-columns.js';
import { seriesCheck } from './series-check.js';
import { generalPlanSql, needsGeneralPlan } from './template-fast-path.js';

/** A statement for each grid. */
interface SummaryStatement {
  readonly selection: MeasureSelection;
  readonly where: readonly string[];
  readonly generalPlan: string;
  /** Whether `generalPlan` is used at the first attempt. */
  readonly avoidsFastPath: boolean;
}

/** The cast avoids quirk:time-after-filter. */
const AFTER_FILTER: AggregateNames = {
  ...TREE_AGGREGATES,
  column: (operand) => (operand.role === 'time' ? 'CAST(time AS INT64)' : seriesName(operand)),
};

/** Counts rows, but must be alone in its statement, and reads every point to do it. */
const COUNT_ROWS: AggregateCall = { sql: 'count_time(*)', type: 'INT64', counts: true };

/** Up to this many fields, counting each from the statistics is the cheap way to see which windows have rows. */
const MAX_COUNTED_FIELDS = 32;

export function gridSql(model: ConnectedModel, grid: Grid | undefined): string {
  return grid ? ` GROUP BY ([${grid.from}, ${grid.to}), ${grid.size}${model.precision})` : '';
}

/** `count_if` sees only the rows for which the predicate is true or false, so that a null in its argument means a row that fails. */
function runsStatement(
  model: ConnectedModel,
  given: Condition,
  runs: Extract<Measure, { kind: 'runs' }>,
  at: number,
): SummaryStatement | undefined {
  const filter = withVerdict(given, runs);
  const [holds, { clauses, remaining }] = [predicateSql(model, runs.holds), treeFilter(model, filter)];
  if (holds === undefined || remaining !== true) return undefined;
  const selection = new MeasureSelection(TREE_AGGREGATES);
  const sql = `count_if(${holds}, KEEP >= ${runs.minRows}, 'ignoreNull'='false')`;
  selection.addPart(at, { sql, type: 'INT64', counts: true });
  const counts = presenceColumns(model.definition, filter).map((field) => selection.count(field));
  counts.forEach((count) => selection.select(count));
  return {
    selection,
    where: clauses,
    generalPlan: generalPlanSql(counts[0]!.sql),
    avoidsFastPath: needsGeneralPlan(model, filter, [runs]),
  };
}

/** Together, the statements show every group and window with a row. `undefined` if the server lacks a measure. */
function statementsFor(
  model: ConnectedModel,
  { filter, measures, valuesOnly }: SummaryRequest,
): SummaryStatement[] | undefined {
  const { clauses, remaining } = treeFilter(model, filter);
  if (remaining !== true) return undefined;
  const presence = presenceColumns(model.definition, filter);
  const values = new MeasureSelection(testsOnly(filter, 'key', 'time') ? TREE_AGGREGATES : AFTER_FILTER);
  const rows = new MeasureSelection(TREE_AGGREGATES);
  const others = measures.filter(({ kind }) => kind !== 'runs');
  const [used] = fieldsAmong([...operandsOf(filter), ...others.flatMap(measuredOperands), ...presence]);
  const planned: SummaryStatement[] = [
    {
      selection: values,
      where: clauses,
      generalPlan: generalPlanSql(values.count(used!).sql),
      avoidsFastPath: needsGeneralPlan(model, filter, others),
    },
    // A device may have series that the model has not, and they make no rows.
    {
      selection: rows,
      where: [...clauses, anyPresentSql(presence)],
      generalPlan: generalPlanSql(COUNT_ROWS.sql),
      avoidsFastPath: false,
    },
  ];
  let showsRows = valuesOnly;
  for (const [at, measure] of measures.entries()) {
    if (measure.kind === 'rows') {
      if (presence.length === 1) values.addPart(at, values.count(presence[0]!));
      else rows.addPart(at, COUNT_ROWS);
      showsRows = true;
    } else if (measure.kind === 'runs') {
      const plan = runsStatement(model, filter, measure, at);
      if (!plan) return undefined;
      planned.push(plan);
    } else if (measure.kind === 'passing' || measure.kind === 'frequencies' || !serverHas(model, measure)) {
      return undefined;
    } else if (measure.operand.role === 'time') {
      const end = measure.kind === 'min' ? 'first' : 'last';
      for (const field of presence) values.addPart(at, timeCall(end, seriesName(field)));
      showsRows = true;
    } else values.addMeasure(at, measure);
  }
  if (!showsRows && presence.length > MAX_COUNTED_FIELDS) rows.select(COUNT_ROWS);
  else if (!showsRows) presence.forEach((field) => values.select(values.count(field)));
  selectTypes(model, values, [...operandsOf(filter), ...measures.flatMap(measuredOperands)]);
  return planned.filter(({ selection }) => selection.calls.length > 0);
}

function compileSummary(
  model: ConnectedModel,
  request: SummaryRequest,
): CompiledQuery<PartialBatch> | undefined {
  const { filter, measures, grids = [undefined] } = request;
  const planned = statementsFor(model, request);
  if (!planned || namesDevice([...operandsOf(filter), ...measures.flatMap(measuredOperands)]))
    return undefined;

  const queries = planned.flatMap(({ selection, where, generalPlan, avoidsFastPath }) =>
    grids.map((grid): AggregateQuery => {
      const edges = timeEdges(model, filter, 'time', grid);
      const clauses = `${whereSql([...new Set([...where, ...edges])])}${gridSql(model, grid)}`;
      return avoidsFastPath
        ? { selection, clauses: clauses + generalPlan }
        : { selection, clauses, generalPlan };
    }),
  );
  const inRuns = measures.filter(({ kind }) => kind === 'runs').flatMap(measuredOperands);
  const compiled = readAggregates(
    model,
    filter,
    queries,
    inRuns.length > 0 ? seriesCheck(model, filter, inRuns) : undefined,
  );
  return {
    statements: compiled.statements,
    batches: (options) => orUnreliable(compiled.batches(options), 'failedMerge'),
  };
}

/** Whether the measured fields alone give a result for each device and cell, and the others only show which have rows. */
function canCountLater(
  model: ConnectedModel,
  { filter, grids, measures, valuesOnly }: SummaryRequest,
): boolean {
  const isOfField = (measure: Measure): boolean =>
    'operand' in measure && measure.operand.role === 'field' && everyDeviceHas(model, measure.operand);
  return (
    !valuesOnly &&
    !!grids &&
    measures.length > 0 &&
    measures.every(isOfField) &&
    testsOnly(filter, 'key', 'time')
  );
}

/**
 * To count a field by windows, the server decodes its pages at each border. So the fields that are not measured are
 * counted only where the measured ones have no value.
 */
export function summarizeTree(
  model: ConnectedModel,
  request: SummaryRequest,
): CompiledQuery<PartialBatch> | undefined {
  if (!canCountLater(model, request)) return compileSummary(model, request);
  const values = compileSummary(model, { ...request, valuesOnly: true });
  if (!values) return undefined;
  return {
    statements: values.statements,
    async *batches(options) {
      const empty = new CellSpan();
      for await (const batch of values.batches(options)) {
        let row = 0;
        for (const { from, to } of [...batch.runs, { from: batch.times.length, to: 0 }]) {
          while (row < from) empty.add(batch.times[row++]!);
          row = to;
        }
        yield batch;
      }
      if (empty.isEmpty) return;
      yield* compileSummary(model, { ...request, measures: [], grids: empty.of(request.grids!) })!.batches(
        options,
      );
    },
  };
}
