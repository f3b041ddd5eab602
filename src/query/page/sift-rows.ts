import { QueryError } from '../../core/errors.js';
import type { OrderTerm } from '../../dialect/contract/read-dialect.js';
import type { CallOptions } from '../../session/executor.js';
import type { Cell } from '../../wire/column.js';
import { withTransforms } from '../input/transformed.js';
import type { PlannedQuery, PlanReader } from '../plan-reader.js';
import { cellOrder, type RowFinder, type SortedRow, sortedRows } from './total-order.js';

/**
 * Finds rows by reading the whole result and keeping the first that follow the cursor. It is for a summary, whose values
 * a filter that starts at the cursor would change, and for an order by a transform, which the server does not know.
 */
export function siftingFinder(
  { model, plan }: PlannedQuery,
  read: PlanReader,
  terms: readonly OrderTerm[],
  options: CallOptions,
): RowFinder {
  const compare = cellOrder(terms);
  const readers = terms.map(({ operand }, at) =>
    withTransforms<readonly Cell[]>(() => (cells) => cells[at]!)(operand),
  );
  const sortValues = (cells: readonly Cell[]): Cell[] => readers.map((reader) => reader(cells));
  const cursorValues = (cells: readonly Cell[]): Cell[] => {
    try {
      return sortValues(cells);
    } catch (cause) {
      throw new QueryError(`${model.definition.name}, page: a transform refuses a value of the cursor.`, {
        cause,
      });
    }
  };
  const whole = { ...plan, order: [], offset: 0, limit: Infinity };
  return async (after, count) => {
    const start = after && cursorValues(after);
    let kept: (SortedRow & { values: Cell[] })[] = [];
    const first = (): typeof kept => kept.sort((a, b) => compare(a.values, b.values)).slice(0, count);
    for await (const rows of sortedRows(read, whole, terms, options)) {
      for (const { row, cells } of rows) {
        const values = sortValues(cells);
        if (!start || compare(values, start) > 0) kept.push({ row, cells, values });
      }
      if (kept.length > 2 * count) kept = first();
    }
    return first();
  };
}
