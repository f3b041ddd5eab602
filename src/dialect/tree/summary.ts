import { QueryError, ServerError } from '../../core/errors.js';
import type { ResultColumn } from '../../session/executor.js';
import type { Column, ResultBlock } from '../../wire/column.js';
import type { BoundModel } from '../bound-model.js';
import { whereSql } from '../condition-sql.js';
import { type Condition, operandsOf, testsOnly } from '../condition.js';
import { type AggregateNames, measuredOperands, MeasureSelection } from '../measure-selection.js';
import { fieldsAmong } from '../operands.js';
import type { Grid, Measure, PartialBatch, Reading, SummaryRequest } from '../read-dialect.js';
import { nullColumn, readBlocks } from '../result-blocks.js';
import { rowWitnesses, witnessSql } from '../row-witnesses.js';
import { DeviceSelection, pathRuns, treeStorage } from './device-selection.js';
import { seriesName, treeFilter } from './filter.js';

const TREE_AGGREGATES: AggregateNames = {
  column: seriesName,
  valueAt: (end, column) => `${end}_value(${column})`,
  timeOf: (end, column) => `${end === 'first' ? 'min_time' : 'max_time'}(${column})`,
  countRows: { sql: 'count_time(*)', type: 'INT64', counts: true },
};

export function gridSql(model: BoundModel, grid: Grid | undefined): string {
  return grid ? ` GROUP BY ([${grid.from}, ${grid.to}), ${grid.size}${model.precision})` : '';
}

function serverHas(model: BoundModel, filter: Condition, measure: Measure): boolean {
  if (measure.kind === 'rows') return true;
  const { kind, operand } = measure;
  if (operand.role === 'time') return kind === 'min' || kind === 'max';
  if (operand.role !== 'field') return false;
  if ('companion' in measure) {
    const { role } = measure.companion;
    // With a filter on a field, the server loses the time as a companion.
    const works =
      role === 'time'
        ? testsOnly(filter, 'key', 'time')
        : role === 'field' && treeStorage(model).template !== null;
    if (!works) return false;
  }
  return operand.type !== 'TEXT' || kind === 'count' || kind === 'first' || kind === 'last';
}

/**
 * The server's short cut for aligned templates goes wrong with filters on fields, and with variances, `min_by`
 * and `max_by` once the devices span regions. Sorting by an expression keeps a statement off it.
 */
function detourSql(
  model: BoundModel,
  { filter, measures }: SummaryRequest,
  { countsRows }: MeasureSelection,
): string {
  const { aligned, template } = treeStorage(model);
  if (!aligned || template === null || countsRows) return '';
  const unsafe = measures.filter(({ kind }) => kind === 'moments' || kind === 'minBy' || kind === 'maxBy');
  const [field] = fieldsAmong([...operandsOf(filter), ...unsafe.flatMap(measuredOperands)]);
  return field ? ` ORDER BY DEVICE, count(${seriesName(field)})` : '';
}

function partialReader(
  model: BoundModel,
  selection: MeasureSelection,
  result: readonly ResultColumn[],
): (block: ResultBlock) => PartialBatch {
  const { calls } = selection;
  const byAlias = new Map(result.map(({ name }, at) => [name, at]));
  const positions = calls.map((_, at) => byAlias.get(`c${at}`));
  positions.forEach((position, at) => {
    if (position !== undefined) selection.checkType(model.definition, at, result[position]!.type);
  });
  const runsOf = pathRuns(model);

  return (block) => {
    const columns = positions.map((position, at): Column => {
      return position === undefined ? nullColumn(calls[at]!.type, block.length) : block.columns[position]!;
    });
    return selection.partialBatch({ runs: runsOf(block), times: block.times, columns });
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
  const { filter, measures, grids = [undefined] } = request;
  const { clauses, remaining } = treeFilter(model, filter);
  if (remaining !== true || !measures.every((measure) => serverHas(model, filter, measure))) return undefined;

  // The server can take a series called Device for the result's own column.
  const used = [...operandsOf(filter), ...measures.flatMap(measuredOperands)];
  if (used.some(({ role, name }) => role === 'field' && name === 'Device')) return undefined;

  // count_time must be alone in its statement.
  const [values, rows] = [new MeasureSelection(TREE_AGGREGATES), new MeasureSelection(TREE_AGGREGATES)];
  const witnesses = rowWitnesses(model.definition, filter);
  values.addRequest(request, witnesses, rows);

  const devices = new DeviceSelection(model, filter);
  const jobs = [values, rows].flatMap((selection) => {
    if (selection.calls.length === 0) return [];
    const list = selection.calls.map(({ sql }, at) => `${sql} AS c${at}`).join(', ');
    const where = whereSql(selection === rows ? [...clauses, witnessSql(witnesses, seriesName)] : clauses);
    return grids.map((grid) => {
      const rest = `${where}${gridSql(model, grid)}${detourSql(model, request, selection)} ALIGN BY DEVICE`;
      return { selection, over: (paths: string) => `SELECT ${list} FROM ${paths}${rest}` };
    });
  });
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
