import { DATA_TYPES } from '../../core/data-type.js';
import type { BoundModel } from '../bound-model.js';
import { timeClauses, whereSql } from '../condition-sql.js';
import { operandsOf, testsOnly } from '../condition.js';
import { pinnedKeys } from '../key-patterns.js';
import { type AggregateNames, type Call, measuredOperands, MeasureSelection } from '../measure-selection.js';
import { isFloat, keyOperands } from '../operands.js';
import type { Grid, Measure, PartialBatch, Reading, SummaryRequest } from '../read-dialect.js';
import { columnName, tableFilter, tableName } from './filter.js';
import { secondField } from './second-field.js';
import { readTableBlocks } from './table-blocks.js';
import { tagRuns } from './tag-runs.js';

const TABLE_AGGREGATES: AggregateNames = {
  column: columnName,
  valueAt(end, operand) {
    const column = columnName(operand);
    // Merging regions, first() makes up a 0 for a group without a value.
    if (end === 'first') return `first_by(${column}, ${column})`;
    // In a group, max() misses floats that are not above 0.
    if (end === 'max' && isFloat(operand)) return `-min(-${column})`;
    // From its statistics, the server gives the extremes of the rows' times for those of any TIMESTAMP.
    const isMistaken = end !== 'last' && operand.role === 'field' && operand.type === 'TIMESTAMP';
    return `${end}(${isMistaken ? `CAST(${column} AS INT64)` : column})`;
  },
  timeOf: (end, column) => `${end}_by(time, ${column})`,
};

const COUNT_ROWS: Call = { sql: 'count(*)', type: 'INT64', counts: true };

/** The server gets text, bytes and companions right only when it aggregates device by device, without windows. */
function isFragile(measure: Measure): boolean {
  if (measure.kind === 'rows' || measure.kind === 'count') return false;
  return 'companion' in measure || DATA_TYPES[measure.operand.type].width === 0;
}

function serverHas(measure: Measure, hasWindows: boolean): boolean {
  if (measure.kind === 'rows') return true;
  const { kind, operand } = measure;
  if (operand.role === 'time') return kind === 'min' || kind === 'max';
  if (isFragile(measure) && (hasWindows || kind === 'first')) return false;
  // Merging regions, the server fails on a BOOLEAN companion.
  const companion = 'companion' in measure ? measure.companion : undefined;
  return operand.role !== 'key' && companion?.role !== 'key' && companion?.type !== 'BOOLEAN';
}

export function summarizeTable(
  model: BoundModel,
  request: SummaryRequest,
): Reading<PartialBatch> | undefined {
  const { definition, precision } = model;
  const { clauses, remaining } = tableFilter(model, request.filter);
  if (remaining !== true || !request.measures.every((measure) => serverHas(measure, !!request.grids)))
    return undefined;

  const selection = new MeasureSelection(TABLE_AGGREGATES);
  selection.select(COUNT_ROWS);
  request.measures.forEach((measure, at) => {
    if (measure.kind === 'rows') selection.addPart(at, COUNT_ROWS);
    else selection.addMeasure(at, measure);
  });
  const used = [...operandsOf(request.filter), ...request.measures.flatMap(measuredOperands)];
  for (const field of secondField(definition, used)) selection.select(selection.count(field));
  const { calls } = selection;

  // Of two devices with a value at the same time the server would take either, so the client chooses.
  const byDevice = request.measures.some(
    (each) => each.kind === 'first' || each.kind === 'last' || isFragile(each),
  );
  const pinned = pinnedKeys(request.filter, definition.keys.length);
  const tags = byDevice
    ? keyOperands(definition)
    : request.groupBy.filter(({ index }) => pinned[index] === undefined);

  // Grouping by bare tags and a window, the server fails in a region where no row passes the filter.
  const hidesTags = !testsOnly(request.filter, 'key', 'time');
  const statement = (grid: Grid | undefined): string => {
    const groups = tags.map((tag) =>
      grid && hidesTags ? `CAST(${columnName(tag)} AS TEXT)` : columnName(tag),
    );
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
        yield* readTableBlocks(model, sql, options, (result) => {
          calls.forEach((_, at) => selection.checkType(definition, at, result[firstCall + at]!.type));
          return (block): PartialBatch => {
            const columns = block.columns.slice(firstCall);
            const runs = tagRuns(model, pinned, tags, block.columns.slice(0, tags.length), block.length);
            const times = request.grids ? (block.columns[tags.length]!.values as BigInt64Array) : block.times;
            return selection.partialBatch({ runs, times, columns });
          };
        });
      }
    },
  };
}
