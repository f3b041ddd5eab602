import { inSlices } from '../../../core/batches.js';
import { QueryError } from '../../../core/errors.js';
import { quoteIdentifier, quoteString } from '../../../core/literal.js';
import type { KeyValues, TableStorage } from '../../../model/declare/definition.js';
import type { CallOptions } from '../../../session/executor.js';
import { storedCell } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { joinSql, timeClauses, whereSql } from '../../filter/condition-sql.js';
import { conditionTest } from '../../filter/condition-test.js';
import { type Condition, keyCell, type Operand } from '../../filter/condition.js';
import { keepRows } from '../../reading/device-runs.js';
import { keyPatterns, MAX_PATTERNS, pinnedKeys } from '../../filter/key-patterns.js';
import { keyOperands } from '../../filter/operands.js';
import type { DeleteRequest } from '../../contract/read-dialect.js';
import { columnName, tableFilter, tableName } from './filter.js';
import { readTableBlocks } from './table-blocks.js';
import { tagRuns } from './tag-runs.js';

export async function listTableDevices(
  model: ConnectedModel,
  filter: Condition,
  options: CallOptions,
): Promise<KeyValues[]> {
  const { definition } = model;
  const { clauses, remaining } = tableFilter(model, filter);
  const tags = keyOperands(definition);
  const pinned = pinnedKeys(true, tags.length);
  const sql = `SHOW DEVICES FROM ${tableName(model)}${whereSql(clauses)}`;

  const devices: KeyValues[] = [];
  const blocks = readTableBlocks(model, sql, options, (result) => {
    const positionOf = ({ name }: Operand): number => {
      const at = result.findIndex((column) => column.name === name);
      if (at >= 0) return at;
      throw new QueryError(
        `${definition.name}: its table has no tag or attribute '${name}'. Push the schema first.`,
      );
    };
    return ({ columns, length }) => {
      const passes = conditionTest<{ row: number; keys: KeyValues }>(remaining, (operand) => {
        if (operand.role === 'key') return ({ keys }) => keyCell(keys, operand.index);
        const column = columns[positionOf(operand)]!;
        return ({ row }) => storedCell('STRING', column, row);
      });
      const runs = tagRuns(
        model,
        pinned,
        tags,
        tags.map((tag) => columns[positionOf(tag)]!),
        length,
      );
      return keepRows(runs, (row, keys) => passes({ row, keys }));
    };
  });
  for await (const runs of blocks) for (const { keys } of runs) devices.push(keys);
  return devices;
}

/** Must precede a `DELETE`, which is exact only on rows in files (quirk:table-delete-in-memory). */
function flush({ definition, executor }: ConnectedModel, options: CallOptions): Promise<void> {
  const { database } = definition.storage as TableStorage;
  return executor.executeNonQueryStatement(`FLUSH ${quoteIdentifier(database)}`, {
    ...options,
    repeatable: true,
  });
}

/** `DELETE` knows only `=` and `IS NULL` on tags, so any other filter goes through a listing. */
export async function deleteFromTable(
  model: ConnectedModel,
  { devices, from, to }: DeleteRequest,
  options: CallOptions,
): Promise<void> {
  const tags = keyOperands(model.definition);
  const { patterns, exact } = keyPatterns(devices, tags.length);
  const named = exact ? patterns : await listTableDevices(model, devices, options);
  const tests = named.map((keys) =>
    tags.flatMap((tag) => {
      const key = keys[tag.index];
      if (key === undefined) return [];
      return `${columnName(tag)} ${key === null ? 'IS NULL' : `= ${quoteString(String(key))}`}`;
    }),
  );
  if (tests.length > 0) await flush(model, options);
  for (const chunk of inSlices(tests, MAX_PATTERNS)) {
    const everyDevice = chunk.some((test) => test.length === 0);
    const onTags = everyDevice
      ? []
      : [
          joinSql(
            'or',
            chunk.map((test) => joinSql('and', test)),
          ),
        ];
    const sql = `DELETE FROM ${tableName(model)}${whereSql([...onTags, ...timeClauses(from, to)])}`;
    await model.executor.executeNonQueryStatement(sql, options);
  }
}
