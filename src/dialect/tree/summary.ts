import { QueryError, ServerError } from '../../core/errors.js';
import type { ResultColumn } from '../../session/executor.js';
import type { Column, ResultBlock } from '../../wire/column.js';
import type { BoundModel } from '../bound-model.js';
import { joinSql, whereSql } from '../condition-sql.js';
import { type Condition, type Operand, operandsOf, testsOnly } from '../condition.js';
import { type AggregateNames, type Call, measuredOperands, MeasureSelection } from '../measure-selection.js';
import { fieldsAmong } from '../operands.js';
import type { Grid, Measure, PartialBatch, Reading, SummaryRequest } from '../read-dialect.js';
import { nullColumn, readBlocks } from '../result-blocks.js';
import { DeviceSelection, pathRuns, treeStorage } from './device-selection.js';
import { seriesName, treeFilter } from './filter.js';
import { rowWitnesses } from './row-witnesses.js';

const TREE_AGGREGATES: AggregateNames = {
  column: seriesName,
  valueAt: (end, operand) => `${end}_value(${seriesName(operand)})`,
  timeOf: (end, column) => `${end === 'first' ? 'min_time' : 'max_time'}(${column})`,
};

/** Counts rows, but must be alone in its statement, and reads every point to do it. */
const COUNT_ROWS: Call = { sql: 'count_time(*)', type: 'INT64', counts: true };

/** Up to this many fields, counting each from the statistics is the cheap way to see which windows have rows. */
const MAX_COUNTED_FIELDS = 32;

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

/** Two select lists, of which either may be empty. Between them, they show every group and window with a row. */
function selections(request: SummaryRequest, witnesses: readonly Operand[]): MeasureSelection[] {
  const [values, rows] = [new MeasureSelection(TREE_AGGREGATES), new MeasureSelection(TREE_AGGREGATES)];
  let showsRows = request.valuesOnly;
  request.measures.forEach((measure, at) => {
    if (measure.kind === 'rows') {
      if (witnesses.length === 1) values.addPart(at, values.count(witnesses[0]!));
      else rows.addPart(at, COUNT_ROWS);
    } else if (measure.operand.role === 'time') {
      const end = measure.kind === 'min' ? 'first' : 'last';
      for (const field of witnesses) {
        values.addPart(at, { sql: TREE_AGGREGATES.timeOf(end, seriesName(field)), type: 'INT64' });
      }
    } else return values.addMeasure(at, measure);
    showsRows = true;
  });
  if (!showsRows && witnesses.length > MAX_COUNTED_FIELDS) rows.select(COUNT_ROWS);
  else if (!showsRows) witnesses.forEach((field) => values.select(values.count(field)));
  return [values, rows];
}

/**
 * The server's short cut for aligned templates goes wrong with filters on fields, and with variances, `min_by`
 * and `max_by` once the devices span regions. Sorting by an expression keeps a statement off it.
 */
function detourSql(model: BoundModel, { filter, measures }: SummaryRequest): string {
  const { aligned, template } = treeStorage(model);
  if (!aligned || template === null) return '';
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

  const devices = new DeviceSelection(model, filter);
  const witnesses = rowWitnesses(model.definition, filter);
  // A device may have series that the model has not, and they make no rows.
  const inModel = joinSql(
    'or',
    witnesses.map((field) => `${seriesName(field)} IS NOT NULL`),
  );
  const jobs = selections(request, witnesses).flatMap((selection) => {
    const { calls } = selection;
    if (calls.length === 0) return [];
    const list = calls.map(({ sql }, at) => `${sql} AS c${at}`).join(', ');
    const [where, detour] = calls.includes(COUNT_ROWS)
      ? [[...clauses, inModel], '']
      : [clauses, detourSql(model, request)];
    return grids.map((grid) => {
      const rest = `${whereSql(where)}${gridSql(model, grid)}${detour} ALIGN BY DEVICE`;
      return {
        selection,
        over: (paths: readonly string[]) => `SELECT ${list} FROM ${paths.join(', ')}${rest}`,
      };
    });
  });
  return {
    statements: devices.statements((paths) => jobs.map(({ over }) => over(paths))),
    async *batches(options) {
      try {
        for (const { selection, over } of jobs) {
          yield* devices.readInParts(options, (paths) =>
            readBlocks(model.executor, over(paths), options, (result) =>
              partialReader(model, selection, result),
            ),
          );
        }
      } catch (error) {
        throw explained(model, error);
      }
    },
  };
}
