import type { Column } from '../../wire/column.js';
import type { BoundModel } from '../bound-model.js';
import { whereSql } from '../condition-sql.js';
import { type Operand, operandsOf } from '../condition.js';
import { type KeyPattern, pinnedKeys } from '../key-patterns.js';
import { fieldsAmong, keyOperands, TIME } from '../operands.js';
import type { OrderTerm, Scan, ScanRequest } from '../read-dialect.js';
import { checkStoredType, readBlocks } from '../result-blocks.js';
import { limitSql } from '../scan-slice.js';
import { columnName, comparable, tableFilter, tableName } from './filter.js';
import { secondField } from './second-field.js';
import { tagRuns } from './tag-runs.js';

/**
 * Names every tag and the time, which settles ties. Where that is the order of storage, the server neither sorts
 * nor reads past a limit; for this it needs the tags that the filter fixes as well.
 */
function orderSql(order: readonly OrderTerm[], keys: readonly Operand[], pinned: KeyPattern): string {
  const isPinned = ({ role, index }: Operand): boolean => role === 'key' && pinned[index] !== undefined;
  const terms = order.filter(({ operand }) => !isPinned(operand));
  const leading = terms.length === 0 ? [] : keys.filter(isPinned);
  const named = [...leading, ...terms.map(({ operand }) => operand)];
  const rest = [...keys, TIME].filter((a) => !named.some((b) => a.role === b.role && a.index === b.index));
  const items = terms.map(
    ({ operand, descending }) => `${comparable(operand)} ${descending ? 'DESC' : 'ASC'}`,
  );
  return ` ORDER BY ${[...leading.map(columnName), ...items, ...rest.map(columnName)].join(', ')}`;
}

export function scanTable(model: BoundModel, request: ScanRequest): Scan {
  const { definition, executor } = model;
  const { filter, operands, order } = request;
  const { clauses, remaining } = tableFilter(model, filter);
  const keys = keyOperands(definition);
  const pinned = pinnedKeys(filter, keys.length);
  const tags = keys.filter(({ index }) => pinned[index] === undefined);
  const used = [...operands, ...operandsOf(filter), ...order.map(({ operand }) => operand)];
  const fields = fieldsAmong([...operands, ...operandsOf(remaining), ...secondField(definition, used)]);
  const firstField = 1 + tags.length;

  const sql =
    `SELECT ${[TIME, ...tags, ...fields].map(columnName).join(', ')} FROM ${tableName(model)}` +
    `${whereSql(clauses)}${orderSql(order, keys, pinned)}${remaining === true ? limitSql(request) : ''}`;
  return {
    statements: [sql],
    remaining: { ...request, filter: remaining, order: [] },
    batches: (options) =>
      readBlocks(executor, sql, options, (result) => {
        fields.forEach((field, at) => checkStoredType(definition, field, result[firstField + at]!.type));
        return (block) => {
          const columns: Column[] = [];
          fields.forEach((field, at) => (columns[field.index] = block.columns[firstField + at]!));
          const runs = tagRuns(model, pinned, tags, block.columns.slice(1, firstField), block.length);
          return { runs, times: block.columns[0]!.values as BigInt64Array, columns };
        };
      }),
  };
}
