import { throwIfAborted } from '../../core/async/abort.js';
import { loadPatternEngine } from '../../dialect/patterns/linear-matcher.js';
import { readAtOnce } from '../../session/result-life.js';
import type { Cell } from '../../wire/column.js';
import { checkCallOptions, checkCount, checkQueryArguments, checkQueryOptions } from '../input/arguments.js';
import { isTransformed } from '../input/transformed.js';
import type { PlannedQuery, PlanReader } from '../plan-reader.js';
import { PageCursors } from './page-cursor.js';
import type { ResultPage } from './page-types.js';
import { seekingFinder } from './seek-rows.js';
import { siftingFinder } from './sift-rows.js';
import { type RowFinder, totalOrder } from './total-order.js';

/** Bounds the memory that an `offset` takes. */
const SKIPPED_AT_ONCE = 100_000;

/** The cells of the last row that an offset skips; `null` if the result ends before it. */
async function skip(find: RowFinder, offset: number): Promise<readonly Cell[] | null | undefined> {
  let cells: readonly Cell[] | undefined;
  for (let left = offset; left > 0; left -= SKIPPED_AT_ONCE) {
    const count = Math.min(left, SKIPPED_AT_ONCE);
    cells = (await find(cells, count))[count - 1]?.cells;
    if (!cells) return null;
  }
  return cells;
}

/** Runs `page`, whose arguments are `given`. A cursor is valid only for an equal `query`, with all that it holds. */
export async function readPage(
  query: PlannedQuery,
  read: PlanReader,
  given: unknown[],
): Promise<ResultPage<unknown>> {
  const { model, plan } = query;
  const where = `${model.definition.name}, page`;
  checkQueryArguments(given, 1, where);
  const checked = checkQueryOptions(given[0], ['size', 'after', 'signal'], where);
  const size = checkCount(checked.size, 1, `${where}: size`);
  const options = checkCallOptions({ signal: checked.signal }, where);
  const terms = totalOrder(query);
  const cursors = new PageCursors(query, terms, where);
  const position = checked.after == null ? undefined : cursors.read(checked.after);
  await loadPatternEngine();
  throwIfAborted(options.signal);

  const isComputed = plan.summary || terms.some(({ operand }) => isTransformed(operand));
  const before = position?.given ?? 0;
  // One row more shows whether another page follows.
  const wanted = Math.min(size + 1, plan.limit - before);
  const found = await readAtOnce(options, async (limited) => {
    const find = (isComputed ? siftingFinder : seekingFinder)(query, read, terms, limited);
    const after = position?.cells ?? (await skip(find, plan.offset));
    return after === null || wanted <= 0 ? [] : find(after, wanted);
  });
  return {
    rows: found.slice(0, size).map(({ row }) => row),
    next: found.length > size ? cursors.write({ given: before + size, cells: found[size - 1]!.cells }) : null,
  };
}
