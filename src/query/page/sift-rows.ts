import type { OrderTerm } from '../../dialect/contract/read-dialect.js';
import type { CallOptions } from '../../session/executor.js';
import type { PlannedQuery, PlanReader } from '../plan-reader.js';
import { cellOrder, type RowFinder, type SortedRow, sortedRows } from './total-order.js';

/**
 * Finds rows by reading the whole result and keeping the first that follow the cursor. It is for computed rows, such as
 * a summary's: a filter that starts at the cursor would change their values.
 */
export function siftingFinder(
  { plan }: PlannedQuery,
  read: PlanReader,
  terms: readonly OrderTerm[],
  options: CallOptions,
): RowFinder {
  const compare = cellOrder(terms);
  const whole = { ...plan, order: [], offset: 0, limit: Infinity };
  return async (after, count) => {
    const first = (rows: SortedRow[]): SortedRow[] =>
      rows.sort((a, b) => compare(a.cells, b.cells)).slice(0, count);
    let kept: SortedRow[] = [];
    for await (const rows of sortedRows(read, whole, terms, options)) {
      for (const row of rows) if (!after || compare(row.cells, after) > 0) kept.push(row);
      if (kept.length > 2 * count) kept = first(kept);
    }
    return first(kept);
  };
}
