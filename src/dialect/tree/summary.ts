import { QueryError, ServerError } from '../../core/errors.js';
import type { ResultColumn } from '../../session/executor.js';
import type { Column, ResultBlock } from '../../wire/column.js';
import type { BoundModel } from '../bound-model.js';
import { joinSql, whereSql } from '../condition-sql.js';
import { type Operand, presentField } from '../condition.js';
import { keepRows } from '../device-runs.js';
import { type AggregateNames, type Call, MeasureSelection } from '../measure-selection.js';
import { fieldOperands } from '../operands.js';
import type { Grid, Measure, PartialBatch, Reading, SummaryRequest } from '../read-dialect.js';
import { nullColumn, readBlocks } from '../result-blocks.js';
import { DeviceSelection, pathRuns, treeStorage } from './device-selection.js';
import { seriesName, treeFilter } from './filter.js';

export const TREE_AGGREGATES: AggregateNames = {
  column: seriesName,
  functions: { min: 'min_value', max: 'max_value', first: 'first_value', last: 'last_value' },
  timeOf: (end, column) => `${end === 'first' ? 'min_time' : 'max_time'}(${column})`,
};

/** Counts rows, but must be alone in its statement, and reads every point to do it. */
const COUNT_ROWS: Call = { sql: 'count_time(*)', type: 'INT64' };

/** Up to this many fields, counting each from the statistics is the cheap way to see which windows have rows. */
const MAX_COUNTED_FIELDS = 32;

interface Select {
  readonly selection: MeasureSelection;
  readonly clauses: readonly string[];
}

export function gridSql(model: BoundModel, grid: Grid | undefined): string {
  return grid ? ` GROUP BY ([${grid.from}, ${grid.to}), ${grid.size}${model.precision})` : '';
}

function serverHas(model: BoundModel, measure: Measure): boolean {
  if (measure.kind === 'rows') return true;
  const { kind, operand } = measure;
  if (operand.role === 'time') return kind === 'min' || kind === 'max';
  if (operand.role !== 'field') return false;
  if ('companion' in measure) {
    const { role } = measure.companion;
    if (role !== 'time' && (role !== 'field' || treeStorage(model).template === null)) return false;
  }
  return operand.type !== 'TEXT' || kind === 'count' || kind === 'first' || kind === 'last';
}

/** The statements' select lists. Between them, they show every group and window that has a row. */
function selects(model: BoundModel, request: SummaryRequest, clauses: readonly string[]): Select[] {
  const witness = presentField(request.filter);
  const witnesses: Operand[] = witness ? [witness] : fieldOperands(model.definition);
  const values = new MeasureSelection(TREE_AGGREGATES);
  const rows = new MeasureSelection(TREE_AGGREGATES);
  let showsRows = request.groupBy.length === 0 && !request.grids;

  request.measures.forEach((measure, at) => {
    if (measure.kind === 'rows') {
      if (witnesses.length === 1) values.addPart(at, values.count(witnesses[0]!));
      else rows.addPart(at, COUNT_ROWS);
    } else if (measure.operand.role === 'time') {
      const end = measure.kind === 'min' ? 'first' : 'last';
      for (const field of witnesses) {
        values.addPart(at, { sql: TREE_AGGREGATES.timeOf(end, seriesName(field)), type: 'TIMESTAMP' });
      }
    } else return values.addMeasure(at, measure);
    showsRows = true;
  });
  if (!showsRows) {
    if (witnesses.length > MAX_COUNTED_FIELDS) rows.select(COUNT_ROWS);
    else witnesses.forEach((field) => values.select(values.count(field)));
  }

  // A device may have series that the model has not, and they make no rows.
  const inModel = joinSql(
    'or',
    witnesses.map((field) => `${seriesName(field)} IS NOT NULL`),
  );
  return [
    { selection: values, clauses },
    { selection: rows, clauses: [...clauses, inModel] },
  ].filter(({ selection }) => selection.calls.length > 0);
}

function partialReader(
  model: BoundModel,
  selection: MeasureSelection,
  result: readonly ResultColumn[],
): (block: ResultBlock) => PartialBatch {
  const { calls, parts } = selection;
  const byAlias = new Map(result.map(({ name }, at) => [name, at]));
  const positions = calls.map((_, at) => byAlias.get(`c${at}`));
  positions.forEach((position, at) => {
    if (position !== undefined) selection.checkType(model.definition, at, result[position]!.type);
  });
  const isCount = calls.map(({ sql }) => sql.startsWith('count'));
  const runsOf = pathRuns(model);

  return (block) => {
    const columns = positions.map((position, at): Column => {
      return position === undefined ? nullColumn(calls[at]!.type, block.length) : block.columns[position]!;
    });
    // The server sends empty windows and devices too.
    const hasRows = (row: number): boolean =>
      columns.some(({ values, nulls }, at) => nulls?.[row] !== 1 && !(isCount[at] && values[row] === 0n));
    const runs = keepRows(runsOf(block), hasRows);
    return { runs, times: block.times, columns, parts, spoilt: selection.isSpoilt(columns) };
  };
}

function explained(model: BoundModel, error: unknown): unknown {
  if (!(error instanceof ServerError) || !error.message.includes("doesn't represent a measurement"))
    return error;
  return new QueryError(
    `${model.definition.name} has a field that its template on the server lacks. Push the schema first.`,
    { cause: error },
  );
}

export function summarizeTree(model: BoundModel, request: SummaryRequest): Reading<PartialBatch> | undefined {
  const { clauses, remaining } = treeFilter(model, request.filter);
  if (remaining !== true || !request.measures.every((measure) => serverHas(model, measure))) return undefined;

  const devices = new DeviceSelection(model, request.filter);
  const jobs = selects(model, request, clauses).flatMap(({ selection, clauses }) =>
    (request.grids ?? [undefined]).map((grid) => {
      const list = selection.calls.map(({ sql }, at) => `${sql} AS c${at}`).join(', ');
      const rest = `${whereSql(clauses)}${gridSql(model, grid)} ALIGN BY DEVICE`;
      return { selection, over: (paths: string) => `SELECT ${list} FROM ${paths}${rest}` };
    }),
  );
  return {
    statements: devices.statements((paths) => jobs.map(({ over }) => over(paths))),
    async *batches(options) {
      try {
        for (const paths of await devices.pathLists(options)) {
          for (const { selection, over } of jobs) {
            yield* readBlocks(model.executor, over(paths.join(', ')), options, (result) =>
              partialReader(model, selection, result),
            );
          }
        }
      } catch (error) {
        throw explained(model, error);
      }
    },
  };
}
