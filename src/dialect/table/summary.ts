import type { BoundModel } from '../bound-model.js';
import { timeClauses, whereSql } from '../condition-sql.js';
import { keepRows } from '../device-runs.js';
import { pinnedKeys } from '../key-patterns.js';
import { type AggregateNames, MeasureSelection } from '../measure-selection.js';
import { keyOperands } from '../operands.js';
import type { Grid, Measure, PartialBatch, Reading, SummaryRequest } from '../read-dialect.js';
import { readBlocks } from '../result-blocks.js';
import { columnName, tableFilter, tableName } from './filter.js';
import { tagRuns } from './tag-runs.js';

const TABLE_AGGREGATES: AggregateNames = {
  column: columnName,
  functions: { min: 'min', max: 'max', first: 'first', last: 'last' },
  timeOf: (end, column) => `${end}_by(time, ${column})`,
};

function serverHas(measure: Measure): boolean {
  if (measure.kind === 'rows') return true;
  const { kind, operand } = measure;
  if (operand.role === 'time') return kind === 'min' || kind === 'max';
  return operand.role !== 'key' && !('companion' in measure && measure.companion.role === 'key');
}

export function summarizeTable(
  model: BoundModel,
  request: SummaryRequest,
): Reading<PartialBatch> | undefined {
  const { definition, executor, precision } = model;
  const { clauses, remaining } = tableFilter(request.filter);
  if (remaining !== true || !request.measures.every(serverHas)) return undefined;

  const selection = new MeasureSelection(TABLE_AGGREGATES);
  const countRows = { sql: 'count(*)', type: 'INT64' } as const;
  const rowsAt = selection.select(countRows);
  request.measures.forEach((measure, at) => {
    if (measure.kind === 'rows') selection.addPart(at, countRows);
    else selection.addMeasure(at, measure);
  });
  const { calls, parts } = selection;

  // Of two devices with a value at the same time the server would take either, so the client chooses.
  const byDevice = request.measures.some(({ kind }) => kind === 'first' || kind === 'last');
  const pinned = pinnedKeys(request.filter, definition.keys.length);
  const tags = (byDevice ? keyOperands(definition) : request.groupBy).filter(
    ({ index }) => pinned[index] === undefined,
  );

  const statement = (grid: Grid | undefined): string => {
    const groups = tags.map(columnName);
    if (grid) groups.push(`date_bin(${grid.size}${precision}, time, ${grid.from})`);
    const groupBy = groups.length === 0 ? '' : ` GROUP BY ${groups.map((_, at) => at + 1).join(', ')}`;
    const where = whereSql([...new Set([...clauses, ...timeClauses(grid?.from, grid?.to)])]);
    return `SELECT ${[...groups, ...calls.map(({ sql }) => sql)].join(', ')} FROM ${tableName(model)}${where}${groupBy}`;
  };
  const statements = (request.grids ?? [undefined]).map(statement);
  const firstCall = tags.length + (request.grids ? 1 : 0);

  return {
    statements,
    async *batches(options) {
      for (const sql of statements) {
        yield* readBlocks(executor, sql, options, (result) => {
          calls.forEach((_, at) => selection.checkType(definition, at, result[firstCall + at]!.type));
          return (block): PartialBatch => {
            const columns = block.columns.slice(firstCall);
            const groups = tagRuns(model, pinned, tags, block.columns.slice(0, tags.length), block.length);
            const runs = keepRows(groups, (row) => columns[rowsAt]!.values[row] !== 0n);
            const times = request.grids ? (block.columns[tags.length]!.values as BigInt64Array) : block.times;
            return { runs, times, columns, parts, spoilt: selection.isSpoilt(columns) };
          };
        });
      }
    },
  };
}
