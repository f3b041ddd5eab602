import { quoteString } from '../../../core/literal.js';
import type { KeyValues } from '../../../model/declare/definition.js';
import type { CallOptions } from '../../../session/executor.js';
import { type Cell, storedCell } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { whereSql } from '../../filter/condition-sql.js';
import { type Condition, keysCondition, type Operand, relax } from '../../filter/condition.js';
import { pinnedKeys } from '../../filter/key-patterns.js';
import { keyOperands } from '../../filter/operands.js';
import { columnName, tableFilter, tableName } from './filter.js';
import { readTableBlocks } from './table-blocks.js';
import { tagRuns } from './tag-runs.js';

/**
 * Gives a function from a device's keys to its attributes, for at least the devices that pass the filter. An attribute
 * that was never pushed is null.
 */
export async function readAttributes(
  model: ConnectedModel,
  filter: Condition,
  attributes: readonly Operand[],
  options: CallOptions,
): Promise<(keys: KeyValues) => readonly Cell[] | undefined> {
  const tags = keyOperands(model.definition);
  const { clauses } = tableFilter(
    model,
    relax(filter, ({ operand }) => operand.role === 'key'),
  );
  const sql = `SHOW DEVICES FROM ${tableName(model)}${whereSql(clauses)}`;
  const blocks = readTableBlocks(model, sql, options, (result) => ({ columns, length }) => {
    const [tagColumns, values] = [tags, attributes].map((operands) =>
      operands.map(({ name }) => columns[result.findIndex((column) => column.name === name)]!),
    );
    return {
      runs: tagRuns(model, pinnedKeys(true, tags.length), tags, tagColumns!, length),
      values: values!,
    };
  });
  const found = new Map<string, Cell[]>();
  for await (const { runs, values } of blocks) {
    for (const { keys, from } of runs)
      found.set(
        JSON.stringify(keys),
        values.map((column) => (column ? storedCell('STRING', column, from) : null)),
      );
  }
  return (keys) => found.get(JSON.stringify(keys));
}

/** Sets attributes of one device. The server does nothing, and says nothing, if it has no such device. */
export function updateAttributes(
  model: ConnectedModel,
  keys: KeyValues,
  changes: readonly (readonly [Operand, string | null])[],
  options: CallOptions,
): Promise<void> {
  const { clauses } = tableFilter(model, keysCondition(keyOperands(model.definition), keys));
  const items = changes.map(
    ([operand, value]) => `${columnName(model, operand)} = ${value === null ? 'NULL' : quoteString(value)}`,
  );
  const sql = `UPDATE ${tableName(model)} SET ${items.join(', ')}${whereSql(clauses)}`;
  return model.executor.executeNonQueryStatement(sql, { ...options, repeatable: true });
}
