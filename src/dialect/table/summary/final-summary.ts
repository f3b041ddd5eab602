import { hasQuirk } from '../../../core/server/quirks.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { whereSql } from '../../filter/condition-sql.js';
import { type Operand, operandsOf, renamed, testsOnly } from '../../filter/condition.js';
import { pinnedKeys } from '../../filter/key-patterns.js';
import { TIME } from '../../filter/operands.js';
import type { Batch, FinalRequest, CompiledQuery } from '../../contract/read-dialect.js';
import { checkStoredType } from '../../reading/result-blocks.js';
import { fitsServer, sliceSql } from '../../reading/scan-slice.js';
import { columnName, comparable, hiddenColumn, tableFilter, tableName } from '../rows/filter.js';
import { nullCheck } from '../rows/lone-field.js';
import { secondField } from '../rows/second-field.js';
import { readTableBlocks } from '../rows/table-blocks.js';
import { tagRuns } from '../rows/tag-runs.js';

type Item = FinalRequest['items'][number];

function isExtreme({ aggregate }: Item): boolean {
  return aggregate === 'min' || aggregate === 'max';
}

/** Whether the server's own figure is final. The extremes of floats are not (quirk:nan-extremes). */
function isFinal(item: Item): boolean {
  const { aggregate, operand } = item;
  if (aggregate === 'count') return operand.role !== 'key';
  if (operand.role !== 'field') return false;
  if (isExtreme(item)) return operand.type === 'INT32' || operand.type === 'INT64';
  return aggregate === 'sum' || aggregate === 'avg';
}

/** The names of the inner statement's columns, which no stored name can be confused with outside it. */
function aliasOf({ role, index }: Pick<Operand, 'role' | 'index'>): string {
  return `${role}_${index}`;
}

function groupedSql(
  model: ConnectedModel,
  request: FinalRequest,
  tags: readonly Operand[],
  clauses: readonly string[],
): string {
  const { filter, grid, items } = request;
  // By bare tags, a group can come twice (quirk:table-region-merge).
  const groups = tags.map((tag) => `${hiddenColumn(tag)} AS ${aliasOf(tag)}`);
  if (grid)
    groups.push(
      `date_bin(${grid.size}${model.precision}, ${columnName(model, TIME)}, ${grid.from}) AS ${aliasOf(TIME)}`,
    );
  const calls = items.map(({ aggregate, operand }, index) => {
    const argument = operand.role === 'time' ? '*' : columnName(model, operand);
    return `${aggregate}(${argument}) AS ${aliasOf({ role: 'aggregate', index })}`;
  });
  const used = [...operandsOf(filter), ...items.map(({ operand }) => operand)];
  for (const field of secondField(model, used))
    calls.push(`count(${columnName(model, field)}) AS ${aliasOf(field)}`);

  const list = [...groups, ...calls].join(', ');
  return `SELECT ${list} FROM ${tableName(model)}${whereSql(clauses)} GROUP BY ${groups.map((_, at) => at + 1).join(', ')}`;
}

/** Ties go by the group's keys, and then by time. */
function orderSql(model: ConnectedModel, { order, grid }: FinalRequest, tags: readonly Operand[]): string {
  const ties = [...tags, ...(grid ? [TIME] : [])].map((operand) => ({ operand, descending: false }));
  const terms = new Map<string, string>();
  for (const { operand, descending } of [...order, ...ties]) {
    const name = aliasOf(operand);
    const isFixed = operand.role === 'key' && !tags.some(({ index }) => index === operand.index);
    if (isFixed || terms.has(name)) continue;
    const column: Operand = { ...operand, name, role: operand.role === 'key' ? 'key' : 'aggregate' };
    terms.set(name, `${comparable(model, column)} ${descending ? 'DESC' : 'ASC'} NULLS LAST`);
  }
  return ` ORDER BY ${[...terms.values()].join(', ')}`;
}

export function finishTableSummary(
  model: ConnectedModel,
  request: FinalRequest,
): CompiledQuery<Batch> | undefined {
  const { definition } = model;
  const { filter, grid, items, having } = request;
  const pinned = pinnedKeys(filter, definition.keys.length);
  const tags = request.groupBy.filter(({ index }) => pinned[index] === undefined);
  const firstItem = tags.length + (grid ? 1 : 0);
  if (firstItem === 0 || !items.every(isFinal) || !testsOnly(having, 'aggregate')) return undefined;
  if (grid && hasQuirk(model.version, 'table-repeated-windows')) return undefined;
  if (
    nullCheck(
      model,
      filter,
      items.map(({ operand }) => operand),
    )
  )
    return undefined;
  const onRows = tableFilter(model, filter);
  const onGroups = tableFilter(model, renamed(having, aliasOf));
  if (onRows.remaining !== true || onGroups.remaining !== true || !fitsServer(request)) return undefined;

  const sql = `SELECT * FROM (${groupedSql(model, request, tags, onRows.clauses)})${whereSql(onGroups.clauses)}${orderSql(model, request, tags)}${sliceSql(request, true).sql}`;
  return {
    statements: [sql],
    batches: (options) =>
      readTableBlocks(model, sql, options, (result) => {
        items.forEach((item, at) => {
          if (isExtreme(item)) checkStoredType(definition, item.operand, result[firstItem + at]!.type);
        });
        return ({ columns, times, length }) => ({
          runs: tagRuns(model, pinned, tags, columns.slice(0, tags.length), length),
          times: grid ? (columns[tags.length]!.values as BigInt64Array) : times,
          columns: columns.slice(firstItem),
        });
      }),
  };
}
