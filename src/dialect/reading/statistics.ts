// The server answers some aggregates from the statistics of its files, without reading rows. One such question can show
// that a cheaper scan gives the same rows.
import { NANOS_PER_TICK } from '../../core/data/precision.js';
import { ServerError } from '../../core/errors.js';
import type { CallOptions } from '../../session/executor.js';
import { type Cell, storedCell } from '../../wire/column.js';
import type { ConnectedModel } from '../contract/connected-model.js';
import { type Condition, conjuncts } from '../filter/condition.js';
import { readBlocks } from './result-blocks.js';

const HOUR_NANOS = 3_600_000_000_000n;

/** Whether the filter spans so little time that its scan costs less than a question first. An open end counts as now. */
export function isBrief({ precision }: ConnectedModel, filter: Condition): boolean {
  const bound = (ops: RegExp): bigint | undefined => {
    for (const part of conjuncts(filter)) {
      if (typeof part === 'object' && 'value' in part && part.operand.role === 'time' && ops.test(part.op))
        return (part.value as bigint) * NANOS_PER_TICK[precision];
    }
    return undefined;
  };
  const from = bound(/gt|eq/);
  return from !== undefined && (bound(/lt|eq/) ?? BigInt(Date.now()) * 1_000_000n) - from <= HOUR_NANOS;
}

/** The one row of an aggregate. Empty if the server refuses: the usual scan then reports the cause. */
export async function askStatistics(
  { executor }: ConnectedModel,
  sql: string,
  options: CallOptions,
): Promise<Cell[]> {
  const rows: Cell[][] = [];
  const blocks = readBlocks(
    executor,
    sql,
    options,
    (result) =>
      ({ columns }) =>
        result.map(({ type }, at) => storedCell(type, columns[at]!, 0)),
  );
  try {
    for await (const row of blocks) rows.push(row);
  } catch (error) {
    if (!(error instanceof ServerError)) throw error;
    return [];
  }
  return rows[0] ?? [];
}
