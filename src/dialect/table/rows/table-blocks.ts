import { QueryError } from '../../../core/errors.js';
import { hasStatus, StatusCode } from '../../../core/server/status-codes.js';
import type { CallOptions, ResultColumn } from '../../../session/executor.js';
import type { ResultBlock } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { readBlocks } from '../../reading/result-blocks.js';
import { forgetTimeColumn } from '../schema/time-column.js';

/** `readBlocks` on a model's table. The server refuses a query that names a column which was never pushed. */
export async function* readTableBlocks<B>(
  model: ConnectedModel,
  sql: string,
  options: CallOptions,
  prepare: (columns: readonly ResultColumn[]) => (block: ResultBlock) => B,
): AsyncGenerator<B> {
  try {
    yield* readBlocks(model.executor, sql, options, prepare);
  } catch (error) {
    if (!hasStatus(error, StatusCode.NoColumn)) throw error;
    forgetTimeColumn(model);
    throw new QueryError(
      `${model.definition.name}: its table lacks a column that the query needs. ` +
        `Run \`iotdb-orm push\`, or call db.schema.push(), first. ${(error as Error).message}`,
      { cause: error },
    );
  }
}
