import type { Column } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { whereSql } from '../../filter/condition-sql.js';
import { type Operand, operandsOf } from '../../filter/condition.js';
import { type KeyPattern, pinnedKeys } from '../../filter/key-patterns.js';
import { fieldsAmong, keyOperands, TIME } from '../../filter/operands.js';
import type { OrderTerm, Scan, ScanRequest } from '../../contract/read-dialect.js';
import { checkStoredType } from '../../reading/result-blocks.js';
import { sliceSql } from '../../reading/scan-slice.js';
import { columnName, comparable, hiddenColumn, tableFilter, tableName } from './filter.js';
import { secondField } from './second-field.js';
import { readTableBlocks } from './table-blocks.js';
import { tagRuns } from './tag-runs.js';

/**
 * Names every tag and the time, which settles ties. Where all tags come first, the server neither sorts nor reads
 * past a limit. Otherwise a cast avoids quirk:table-skipped-sort and quirk:table-nulls-first.
 */
function orderSql(
  model: ConnectedModel,
  order: readonly OrderTerm[],
  keys: readonly Operand[],
  pinned: KeyPattern,
): string {
  const same = (a: Operand) => (b: OrderTerm) => a.role === b.operand.role && a.index === b.operand.index;
  const given = order.filter(({ operand }) => operand.role !== 'key' || pinned[operand.index] === undefined);
  const unnamed = [...keys, TIME]
    .filter((operand) => !given.some(same(operand)))
    .map((operand) => columnName(model, operand));
  const asked = (hidesTags: boolean): string[] =>
    given.map(({ operand, descending }) => {
      const isText = (operand.role === 'key' || operand.role === 'attribute') && operand.type === 'STRING';
      const value = hidesTags && isText ? hiddenColumn(operand) : comparable(model, operand);
      return `${value} ${descending ? 'DESC' : 'ASC'}`;
    });
  const isPlainTag = ({ operand, descending }: OrderTerm): boolean =>
    operand.role === 'key' && operand.type === 'STRING' && !descending;
  const items = pinned.includes(undefined)
    ? [...asked(!given.every(isPlainTag)), ...unnamed]
    : [...unnamed.slice(0, keys.length), ...asked(false), ...unnamed.slice(keys.length)];
  return ` ORDER BY ${items.join(', ')}`;
}

/** `implied` are further conditions, which the filter implies. */
export function scanTable(
  model: ConnectedModel,
  request: ScanRequest,
  implied: readonly string[] = [],
): Scan {
  const { definition } = model;
  const { filter, operands, order } = request;
  const { clauses, remaining } = tableFilter(model, filter);
  const keys = keyOperands(definition);
  const pinned = pinnedKeys(filter, keys.length);
  // A key that the client has to test must be read, even if only one value of it can pass.
  const tested = operandsOf(remaining).filter(({ role }) => role === 'key');
  const tags = keys.filter(
    ({ index }) => pinned[index] === undefined || tested.some((key) => key.index === index),
  );
  const used = [...operands, ...operandsOf(filter), ...order.map(({ operand }) => operand)];
  const fields = fieldsAmong([...operands, ...operandsOf(remaining), ...secondField(model, used)]);
  const firstField = 1 + tags.length;

  const slice = remaining === true ? sliceSql(request, true) : { sql: '', offset: request.offset };
  const sql =
    `SELECT ${[TIME, ...tags, ...fields].map((operand) => columnName(model, operand)).join(', ')} FROM ${tableName(model)}` +
    `${whereSql([...clauses, ...implied])}${orderSql(model, order, keys, pinned)}${slice.sql}`;
  return {
    statements: [sql],
    remaining: { ...request, filter: remaining, order: [], offset: slice.offset },
    batches: (options) =>
      readTableBlocks(model, sql, options, (result) => {
        fields.forEach((field, at) => checkStoredType(definition, field, result[firstField + at]!.type));
        return (block) => {
          const columns: Column[] = [];
          fields.forEach((field, at) => (columns[field.index] = block.columns[firstField + at]!));
          const runs = tagRuns(model, pinned, tags, block.columns.slice(1, firstField), block.length);
          return { runs, times: block.columns[0]!.values as BigInt64Array, columns, release: block.release };
        };
      }),
  };
}
