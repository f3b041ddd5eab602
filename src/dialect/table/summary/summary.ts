import { hasQuirk } from '../../../core/server/quirks.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { timeClauses, whereSql } from '../../filter/condition-sql.js';
import { type Condition, conjuncts, testsOnly } from '../../filter/condition.js';
import { pinnedKeys } from '../../filter/key-patterns.js';
import { timeEdges } from '../../filter/time-edges.js';
import { measuredOperands, orUnreliable, UNRELIABLE } from '../../reading/measure-selection.js';
import { keyOperands, TIME } from '../../filter/operands.js';
import type { Grid, PartialBatch, CompiledQuery, SummaryRequest } from '../../contract/read-dialect.js';
import { columnName, hiddenColumn, tableFilter, tableName } from '../rows/filter.js';
import { nullCheck } from '../rows/lone-field.js';
import type { CallOptions } from '../../../session/executor.js';
import { CellSpan } from '../../reading/cell-span.js';
import {
  maximaStatement,
  positiveMaxima,
  type SummaryStatement,
  statementsFor,
} from './summary-statements.js';
import { shortGrids } from './short-grids.js';
import { readTableBlocks } from '../rows/table-blocks.js';
import { tagRuns } from '../rows/tag-runs.js';

/**
 * Whether the server tests rows after its scan. A `hiddenColumn` for each tag then avoids
 * quirk:table-empty-blocks.
 */
function emptiesBlocks(filter: Condition): boolean {
  const isTimeBound = (part: Condition): boolean =>
    typeof part === 'object' && /^[gl]te?$/.test(part.op) && testsOnly(part, 'time');
  return !conjuncts(filter).every((part) => testsOnly(part, 'key') || isTimeBound(part));
}

/** Bare tags let the server aggregate within its scan, so they are hidden only where they would fail. */
function groupingByTags(
  { version }: ConnectedModel,
  { filter, grids }: SummaryRequest,
  grouped: number,
): { hidesTags: boolean; grids: readonly Grid[] | undefined } {
  // Beside a column of values, bare tags fail as they do after `emptiesBlocks`.
  if (grouped > 0 || (grids && hasQuirk(version, 'table-empty-blocks') && emptiesBlocks(filter)))
    return { hidesTags: true, grids };
  if (!grids || !hasQuirk(version, 'table-many-windows')) return { hidesTags: false, grids };
  const short = shortGrids(grids);
  return short ? { hidesTags: false, grids: short } : { hidesTags: true, grids };
}

function compileStatement(
  model: ConnectedModel,
  request: SummaryRequest,
  clauses: readonly string[],
  { selection, grouped, byDevice }: SummaryStatement,
): CompiledQuery<PartialBatch> {
  const { definition, precision } = model;
  const { calls } = selection;
  const pinned = pinnedKeys(request.filter, definition.keys.length);
  const tags = byDevice
    ? keyOperands(definition)
    : request.groupBy.filter(({ index }) => pinned[index] === undefined);

  const { hidesTags, grids } =
    tags.length > 0 ? groupingByTags(model, request, grouped) : { hidesTags: false, grids: request.grids };
  const time = columnName(model, TIME);
  const statement = (grid: Grid | undefined): string => {
    const groups = tags.map((tag) => (hidesTags ? hiddenColumn(tag) : columnName(model, tag)));
    if (grid) groups.push(`date_bin(${grid.size}${precision}, ${time}, ${grid.from})`);
    const positions = Array.from({ length: groups.length + grouped }, (_, at) => at + 1);
    const groupBy = positions.length === 0 ? '' : ` GROUP BY ${positions.join(', ')}`;
    const bounds = [
      ...timeClauses(grid?.from, grid?.to, time),
      ...timeEdges(model, request.filter, time, grid),
    ];
    const where = whereSql([...new Set([...clauses, ...bounds])]);
    return `SELECT ${[...groups, ...calls.map(({ sql }) => sql)].join(', ')} FROM ${tableName(model)}${where}${groupBy}`;
  };
  const statements = (grids ?? [undefined]).map(statement);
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

/** Adds the cells in which one of these measures is null. */
function noteNulls(
  { parts, columns, runs, times }: PartialBatch,
  measures: readonly number[],
  span: CellSpan,
): void {
  for (const part of parts) {
    const nulls = measures.includes(part.measure) && columns[part.columns[0]!]!.nulls;
    if (!nulls) continue;
    for (const { from, to } of runs)
      for (let row = from; row < to; row++) if (nulls[row]) span.add(times[row] ?? 0n);
  }
}

export function summarizeTable(
  model: ConnectedModel,
  request: SummaryRequest,
): CompiledQuery<PartialBatch> | undefined {
  const { clauses, remaining } = tableFilter(model, request.filter);
  const planned = remaining === true && statementsFor(model, request);
  if (!planned) return undefined;
  const queries = planned.map((plan) => compileStatement(model, request, clauses, plan));
  const { filter, measures, valuesOnly } = request;
  const passesOverNulls =
    valuesOnly && measures.every((measure) => measuredOperands(measure)[0]?.role === 'field');
  const check = nullCheck(model, filter, passesOverNulls ? [] : measures.flatMap(measuredOperands));

  async function* read(options: CallOptions): AsyncGenerator<PartialBatch> {
    if (await check?.findsNulls(options)) return yield UNRELIABLE;
    const [maxima, unknown] = [positiveMaxima(measures), new CellSpan()];
    for (const compiled of queries) {
      for await (const batch of compiled.batches(options)) {
        noteNulls(batch, maxima, unknown);
        yield batch;
      }
    }
    if (unknown.isEmpty) return;
    const narrowed = { ...request, grids: request.grids && unknown.of(request.grids) };
    yield* compileStatement(model, narrowed, clauses, maximaStatement(model, request)).batches(options);
  }
  return {
    statements: [...(check?.statements ?? []), ...queries.flatMap(({ statements }) => statements)],
    batches: (options) => orUnreliable(read(options), 'tooManyGroups'),
  };
}
