import type { Column } from '../../wire/column.js';
import type { BoundModel } from '../bound-model.js';
import { whereSql } from '../condition-sql.js';
import { type Operand, operandsOf } from '../condition.js';
import { pinnedKeys } from '../key-patterns.js';
import { fieldsAmong, keyOperands, TIME } from '../operands.js';
import type { OrderTerm, Scan, ScanRequest } from '../read-dialect.js';
import { checkStoredType, readBlocks } from '../result-blocks.js';
import { limitSql } from '../scan-slice.js';
import { columnName, comparable, tableFilter, tableName } from './filter.js';
import { tagRuns } from './tag-runs.js';

/** Ends in tags and time, which settles ties, and which alone is the order of storage and costs no sort. */
function orderSql(order: readonly OrderTerm[], tags: readonly Operand[]): string {
  const varies = ({ role, index }: Operand): boolean =>
    role !== 'key' || tags.some((tag) => tag.index === index);
  const terms = order.filter(({ operand }) => varies(operand));
  const unsorted = [...tags, TIME].filter(
    ({ role, index }) => !terms.some(({ operand }) => operand.role === role && operand.index === index),
  );
  const items = terms.map(
    ({ operand, descending }) => `${comparable(operand)} ${descending ? 'DESC' : 'ASC'}`,
  );
  return ` ORDER BY ${[...items, ...unsorted.map(columnName)].join(', ')}`;
}

export function scanTable(model: BoundModel, request: ScanRequest): Scan {
  const { definition, executor } = model;
  const { clauses, remaining } = tableFilter(request.filter);
  const pinned = pinnedKeys(request.filter, definition.keys.length);
  const tags = keyOperands(definition).filter(({ index }) => pinned[index] === undefined);
  const fields = fieldsAmong([...request.operands, ...operandsOf(remaining)]);
  const firstField = 1 + tags.length;

  const sql =
    `SELECT ${[TIME, ...tags, ...fields].map(columnName).join(', ')} FROM ${tableName(model)}` +
    `${whereSql(clauses)}${orderSql(request.order, tags)}${remaining === true ? limitSql(request) : ''}`;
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
