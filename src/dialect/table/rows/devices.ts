import { QueryError } from '../../../core/errors.js';
import type { KeyValues } from '../../../model/declare/definition.js';
import type { CallOptions } from '../../../session/executor.js';
import { storedCell } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { whereSql } from '../../filter/condition-sql.js';
import { conditionTest } from '../../filter/condition-test.js';
import { type Condition, keyCell, type Operand } from '../../filter/condition.js';
import { keepRows } from '../../reading/device-runs.js';
import { pinnedKeys } from '../../filter/key-patterns.js';
import { keyOperands } from '../../filter/operands.js';
import { tableFilter, tableName } from './filter.js';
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
