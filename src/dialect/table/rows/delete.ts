import { inSlices } from '../../../core/batches.js';
import { quoteString } from '../../../core/literal.js';
import { hasStatus, StatusCode } from '../../../core/server/status-codes.js';
import type { CallOptions } from '../../../session/executor.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import type { DeleteRequest } from '../../contract/read-dialect.js';
import { joinSql, timeClauses, whereSql } from '../../filter/condition-sql.js';
import type { Condition } from '../../filter/condition.js';
import { keyPatterns, MAX_PATTERNS } from '../../filter/key-patterns.js';
import { keyOperands } from '../../filter/operands.js';
import { learnTimeColumn, timeColumn } from '../schema/time-column.js';
import { listTableDevices } from './devices.js';
import { columnName, tableName } from './filter.js';
import { protectUnflushedRows } from './unflushed-rows.js';

/**
 * The clauses on tags of each statement. `DELETE` knows only `=` and `IS NULL` on them, so any other filter goes
 * through a listing.
 */
async function deviceClauses(
  model: ConnectedModel,
  devices: Condition,
  options: CallOptions,
): Promise<string[][]> {
  const tags = keyOperands(model.definition);
  const { patterns, exact } = keyPatterns(devices, tags.length);
  const named = exact ? patterns : await listTableDevices(model, devices, options);
  const tests = named.map((keys) =>
    tags.flatMap((tag) => {
      const key = keys[tag.index];
      if (key === undefined) return [];
      return `${columnName(model, tag)} ${key === null ? 'IS NULL' : `= ${quoteString(String(key))}`}`;
    }),
  );
  return inSlices(tests, MAX_PATTERNS).map((chunk) => {
    if (chunk.some((test) => test.length === 0)) return [];
    const alternatives = chunk.map((test) => joinSql('and', test));
    return [joinSql('or', alternatives)];
  });
}

export async function deleteFromTable(
  model: ConnectedModel,
  request: DeleteRequest,
  options: CallOptions,
): Promise<void> {
  const selections = await deviceClauses(model, request.devices, options);
  if (selections.length === 0) return;
  await learnTimeColumn(model, options);
  await protectUnflushedRows(model, selections, request, options);
  for (const onTags of selections) {
    const erase = (time: string): Promise<void> => {
      const where = whereSql([...onTags, ...timeClauses(request.from, request.to, time)]);
      return model.executor.executeNonQueryStatement(`DELETE FROM ${tableName(model)}${where}`, options);
    };
    await erase(timeColumn(model)).catch((error: unknown) => {
      // The DELETE of 2.0.7 knows the time column only as `time`, whatever its name.
      if (timeColumn(model) === 'time' || !hasStatus(error, StatusCode.SemanticError)) throw error;
      return erase('time');
    });
  }
}
