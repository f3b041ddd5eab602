import { serverSays } from '../../../core/server/server-text.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { whereSql } from '../../filter/condition-sql.js';
import { type Condition, operandsOf, testsOnly, withVerdict } from '../../filter/condition.js';
import {
  type AggregateNames,
  type AggregateCall,
  measuredOperands,
  MeasureSelection,
  SPOILT,
} from '../../reading/measure-selection.js';
import { fieldsAmong } from '../../filter/operands.js';
import type {
  Grid,
  Measure,
  PartialBatch,
  CompiledQuery,
  SummaryRequest,
} from '../../contract/read-dialect.js';
import { namesDevice, selectTypes, serverHas, timeCall, TREE_AGGREGATES } from './aggregate-calls.js';
import { type AggregateQuery, readAggregates } from './aggregate-reading.js';
import { predicateSql, seriesName, treeFilter } from '../rows/filter.js';
import { anyPresentSql, rowWitnesses } from '../rows/presence-columns.js';
import { seriesCheck } from './series-check.js';
import { detourSql, needsDetour } from './template-fast-path.js';

/** A statement for each grid. */
interface Job {
  readonly selection: MeasureSelection;
  readonly where: readonly string[];
  readonly detour: string;
  /** Whether the detour is taken from the start. */
  readonly isUnsafe: boolean;
}

/** After a filter on a field, the server finds the time as a companion only inside an expression. */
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

/** `count_if` sees only the rows whose verdict is known, so that a null in its argument means a row that fails. */
function runsJob(
  model: ConnectedModel,
  given: Condition,
  runs: Extract<Measure, { kind: 'runs' }>,
  at: number,
): Job | undefined {
  const filter = withVerdict(given, runs);
  const [holds, { clauses, remaining }] = [predicateSql(model, runs.holds), treeFilter(model, filter)];
  if (holds === undefined || remaining !== true) return undefined;
  const selection = new MeasureSelection(TREE_AGGREGATES);
  const sql = `count_if(${holds}, KEEP >= ${runs.minRows}, 'ignoreNull'='false')`;
  selection.addPart(at, { sql, type: 'INT64', counts: true });
  const counts = rowWitnesses(model.definition, filter).map((field) => selection.count(field));
  counts.forEach((count) => selection.select(count));
  return {
    selection,
    where: clauses,
    detour: detourSql(counts[0]!.sql),
    isUnsafe: needsDetour(model, filter, [runs]),
  };
}

/** Between them, the jobs show every group and window with a row. `undefined` if the server lacks a measure. */
function jobsFor(model: ConnectedModel, { filter, measures, valuesOnly }: SummaryRequest): Job[] | undefined {
  const { clauses, remaining } = treeFilter(model, filter);
  if (remaining !== true) return undefined;
  const witnesses = rowWitnesses(model.definition, filter);
  const values = new MeasureSelection(testsOnly(filter, 'key', 'time') ? TREE_AGGREGATES : AFTER_FILTER);
  const rows = new MeasureSelection(TREE_AGGREGATES);
  const others = measures.filter(({ kind }) => kind !== 'runs');
  const [used] = fieldsAmong([...operandsOf(filter), ...others.flatMap(measuredOperands), ...witnesses]);
  const jobs: Job[] = [
    {
      selection: values,
      where: clauses,
      detour: detourSql(values.count(used!).sql),
      isUnsafe: needsDetour(model, filter, others),
    },
    // A device may have series that the model has not, and they make no rows.
    {
      selection: rows,
      where: [...clauses, anyPresentSql(witnesses)],
      detour: detourSql(COUNT_ROWS.sql),
      isUnsafe: false,
    },
  ];
  let showsRows = valuesOnly;
  for (const [at, measure] of measures.entries()) {
    if (measure.kind === 'rows') {
      if (witnesses.length === 1) values.addPart(at, values.count(witnesses[0]!));
      else rows.addPart(at, COUNT_ROWS);
      showsRows = true;
    } else if (measure.kind === 'runs') {
      const job = runsJob(model, filter, measure, at);
      if (!job) return undefined;
      jobs.push(job);
    } else if (measure.kind === 'passing' || measure.kind === 'frequencies' || !serverHas(model, measure)) {
      return undefined;
    } else if (measure.operand.role === 'time') {
      const end = measure.kind === 'min' ? 'first' : 'last';
      for (const field of witnesses) values.addPart(at, timeCall(end, seriesName(field)));
      showsRows = true;
    } else values.addMeasure(at, measure);
  }
  if (!showsRows && witnesses.length > MAX_COUNTED_FIELDS) rows.select(COUNT_ROWS);
  else if (!showsRows) witnesses.forEach((field) => values.select(values.count(field)));
  selectTypes(model, values, [...operandsOf(filter), ...measures.flatMap(measuredOperands)]);
  return jobs.filter(({ selection }) => selection.calls.length > 0);
}

export function summarizeTree(
  model: ConnectedModel,
  request: SummaryRequest,
): CompiledQuery<PartialBatch> | undefined {
  const { filter, measures, grids = [undefined] } = request;
  const jobs = jobsFor(model, request);
  if (!jobs || namesDevice([...operandsOf(filter), ...measures.flatMap(measuredOperands)])) return undefined;

  const queries = jobs.flatMap(({ selection, where, detour, isUnsafe }) =>
    grids.map((grid): AggregateQuery => {
      const clauses = `${whereSql(where)}${gridSql(model, grid)}`;
      return isUnsafe ? { selection, clauses: clauses + detour } : { selection, clauses, detour };
    }),
  );
  const inRuns = measures.filter(({ kind }) => kind === 'runs').flatMap(measuredOperands);
  const reading = readAggregates(
    model,
    filter,
    queries,
    inRuns.length > 0 ? seriesCheck(model, filter, inRuns) : undefined,
  );
  return {
    statements: reading.statements,
    async *batches(options) {
      try {
        yield* reading.batches(options);
      } catch (error) {
        if (!serverSays(error, 'failedMerge')) throw error;
        yield SPOILT;
      }
    },
  };
}
