import type { Column } from '../../wire/column.js';
import type { BoundModel } from '../bound-model.js';
import { whereSql } from '../condition-sql.js';
import { type Operand, operandsOf } from '../condition.js';
import { keepRows } from '../device-runs.js';
import { pinnedKeys } from '../key-patterns.js';
import { fieldsAmong, keyOperands, TIME } from '../operands.js';
import type { OrderTerm, Run, Scan, ScanRequest } from '../read-dialect.js';
import { checkStoredType, readBlocks } from '../result-blocks.js';
import { rowWitnesses, witnessSql } from '../row-witnesses.js';
import { limitSql } from '../scan-slice.js';
import { columnName, comparable, tableFilter, tableName } from './filter.js';
import { secondField } from './second-field.js';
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

function withWitness(runs: Run[], witnesses: readonly Column[]): Run[] {
  if (witnesses.some(({ nulls }) => nulls === null)) return runs;
  return keepRows(runs, (row) => {
    for (const { nulls } of witnesses) if (nulls![row] === 0) return true;
    return false;
  });
}

export function scanTable(model: BoundModel, request: ScanRequest): Scan {
  const { definition, executor } = model;
  const { clauses, remaining } = tableFilter(model, request.filter);
  const pinned = pinnedKeys(request.filter, definition.keys.length);
  const tags = keyOperands(definition).filter(({ index }) => pinned[index] === undefined);
  const limit = remaining === true ? limitSql(request) : '';

  // Where the witnesses are read anyway, the client sees at a glance that a block has no empty rows.
  const witnesses = rowWitnesses(definition, request.filter);
  const wanted = fieldsAmong([...request.operands, ...operandsOf(remaining)]);
  const guardHere = limit === '' && fieldsAmong([...wanted, ...witnesses]).length === wanted.length;
  const guard = guardHere ? [] : [witnessSql(witnesses, columnName)];
  const used = [...wanted, ...witnesses, ...operandsOf(request.filter)];
  const fields = [...wanted, ...secondField(definition, used)];
  const firstField = 1 + tags.length;

  const sql =
    `SELECT ${[TIME, ...tags, ...fields].map(columnName).join(', ')} FROM ${tableName(model)}` +
    `${whereSql([...clauses, ...guard])}${orderSql(request.order, tags)}${limit}`;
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
          const witnessed = guardHere
            ? withWitness(
                runs,
                witnesses.map(({ index }) => columns[index]!),
              )
            : runs;
          return { runs: witnessed, times: block.columns[0]!.values as BigInt64Array, columns };
        };
      }),
  };
}
