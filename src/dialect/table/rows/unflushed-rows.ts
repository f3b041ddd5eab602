// If a DELETE takes some of a device's unflushed rows and leaves others, the next flush moves their values to other
// times (quirk:table-delete-in-memory). It is right when it takes all of them, or none.
import { isFarTime } from '../../../core/data/far-time.js';
import { ServerError } from '../../../core/errors.js';
import { quoteIdentifier } from '../../../core/literal.js';
import { SERVER_TEXT } from '../../../core/server/server-text.js';
import { hasStatus, StatusCode } from '../../../core/server/status-codes.js';
import type { TableStorage } from '../../../model/declare/definition.js';
import type { CallOptions } from '../../../session/executor.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import type { DeleteRequest } from '../../contract/read-dialect.js';
import { timeClauses, whereSql } from '../../filter/condition-sql.js';
import { timeColumn } from '../schema/time-column.js';
import { tableName } from './filter.js';

type Range = Pick<DeleteRequest, 'from' | 'to'>;

/** False only when there are no such rows, or the server reports that it read them all from files. */
async function mayBeUnflushed(
  model: ConnectedModel,
  onTags: readonly string[],
  { from, to }: Range,
  options: CallOptions,
): Promise<boolean> {
  const { executor, precision } = model;
  // Without its far end, a range only takes in more rows (quirk:far-time).
  const isBounded = from !== undefined && to !== undefined;
  const [start, end] = [from, to].map((at) => (isBounded && isFarTime(at!, precision) ? undefined : at));
  const where = whereSql([...onTags, ...timeClauses(start, end, timeColumn(model))]);
  const count = `SELECT count(*) FROM ${tableName(model)}${where}`;
  if (!(await executor.queryRows(count, options)).rows[0]?.[0]) return false;
  const report = (await executor.queryRows(`EXPLAIN ANALYZE VERBOSE ${count}`, options)).rows.join('\n');
  return SERVER_TEXT.readFromMemory.test(report) || !SERVER_TEXT.readFromFiles.test(report);
}

async function splitsUnflushedRows(
  model: ConnectedModel,
  onTags: readonly string[],
  { from, to }: Range,
  options: CallOptions,
): Promise<boolean> {
  const within = (range: Range): Promise<boolean> => mayBeUnflushed(model, onTags, range, options);
  if ((from === undefined && to === undefined) || !(await within({ from, to }))) return false;
  if (from !== undefined && (await within({ from: undefined, to: from }))) return true;
  return to !== undefined && within({ from: to, to: undefined });
}

/**
 * Flushes the database. For a user who may not, it refuses a range that would damage the rows around it.
 * `selections` are the clauses on tags of each `DELETE`.
 */
export async function protectUnflushedRows(
  model: ConnectedModel,
  selections: readonly (readonly string[])[],
  range: Range,
  options: CallOptions,
): Promise<void> {
  const { definition, executor } = model;
  const flush = `FLUSH ${quoteIdentifier((definition.storage as TableStorage).database)}`;
  try {
    await executor.executeNonQueryStatement(flush, { ...options, repeatable: true });
  } catch (error) {
    if (!hasStatus(error, StatusCode.NoPermission)) throw error;
    for (const onTags of selections) {
      if (!(await splitsUnflushedRows(model, onTags, range, options))) continue;
      throw new ServerError(
        `${definition.name}, delete: the range cuts through rows that the server has not flushed, and IoTDB would ` +
          'damage those that remain. Nothing was erased. Try again after the server has flushed them (by default, ' +
          `within about 10 minutes), or as a user who may run FLUSH. ${(error as Error).message}`,
        StatusCode.NoPermission,
      );
    }
  }
}
