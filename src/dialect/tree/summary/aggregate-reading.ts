import { QueryError } from '../../../core/errors.js';
import { serverSays } from '../../../core/server/server-text.js';
import type { ResultColumn } from '../../../session/executor.js';
import type { Column, ResultBlock } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import type { Condition, Operand } from '../../filter/condition.js';
import { type MeasureSelection, UNRELIABLE } from '../../reading/measure-selection.js';
import type { PartialBatch, CompiledQuery } from '../../contract/read-dialect.js';
import { nullColumn, readBlocks } from '../../reading/result-blocks.js';
import { DeviceSelection, pathRuns } from '../rows/device-selection.js';
import { seriesName } from '../rows/filter.js';
import { namingOddSeries } from '../rows/odd-series.js';
import { spareSeries } from '../rows/spare-series.js';
import { type SeriesCheck } from './series-check.js';
import { orWithGeneralPlan } from './template-fast-path.js';

/** A statement that aggregates each device, but for its `FROM`. */
export interface AggregateQuery {
  readonly selection: MeasureSelection;
  /** `WHERE`, `GROUP BY` and `ORDER BY`. */
  readonly clauses: string;
  /** To follow `clauses` if the statement turns out to need one. */
  readonly generalPlan?: string;
}

function statementOf(
  { selection, clauses }: AggregateQuery,
  spare: readonly Operand[],
  paths: readonly string[],
  order = '',
): string {
  const calls = selection.calls.map(({ sql }) => sql);
  // count_time must stand alone, and reads every series anyway.
  if (!calls[0]!.startsWith('count_time')) calls.push(...spare.map((field) => `count(${seriesName(field)})`));
  const list = calls.map((sql, at) => `${sql} AS c${at}`).join(', ');
  return `SELECT ${list} FROM ${paths.join(', ')}${clauses}${order} ALIGN BY DEVICE`;
}

function partialReader(
  model: ConnectedModel,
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

function explained(model: ConnectedModel, error: unknown): unknown {
  if (!serverSays(error, 'noSeriesInTemplate')) return error;
  return new QueryError(
    `${model.definition.name} has a field that its template on the server lacks. Push the schema first.`,
    { cause: error },
  );
}

/** Runs the queries on the devices of a filter. If the check fails, it gives instead one batch that is `unreliable`. */
export function readAggregates(
  model: ConnectedModel,
  filter: Condition,
  queries: readonly AggregateQuery[],
  check: SeriesCheck | undefined,
): CompiledQuery<PartialBatch> {
  const devices = new DeviceSelection(model, filter);
  const spare = spareSeries(model, filter);
  const compiled: CompiledQuery<PartialBatch> = {
    statements: devices.statements((paths) => [
      ...(check ? [check.statement(paths)] : []),
      ...queries.map((query) => statementOf(query, spare, paths)),
    ]),
    async *batches(options) {
      if (check && !(await check.passes(devices, options))) return yield UNRELIABLE;
      try {
        for (const query of queries) {
          const { selection, generalPlan } = query;
          yield* devices.readInParts(options, (paths) => {
            const read = (order: string): AsyncIterable<PartialBatch> =>
              readBlocks(model.executor, statementOf(query, spare, paths, order), options, (result) =>
                partialReader(model, selection, result),
              );
            return generalPlan ? orWithGeneralPlan(read, generalPlan) : read('');
          });
        }
      } catch (error) {
        throw explained(model, error);
      }
    },
  };
  const read = queries.flatMap(({ selection }) => selection.calls.flatMap(({ field }) => field ?? []));
  return namingOddSeries(model, filter, read, compiled);
}
