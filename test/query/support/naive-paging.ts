// What `page` and `asOf` mean, worked out on arrays. It shares no code with src/.
import { ascending, type Order, type Row, sorted } from './naive-evaluator.js';

/** The rows in their order, with ties settled by `identity`, cut into pages. An empty result is one empty page. */
export function pagesOf(
  rows: Row[],
  shape: { order: Order; offset?: number; limit?: number },
  identity: string[],
  size: number,
): Row[][] {
  const { order, offset = 0, limit = Infinity } = shape;
  const all = sorted(rows, [...order, ...ascending(identity)]).slice(offset, offset + limit);
  const count = Math.max(1, Math.ceil(all.length / size));
  return Array.from({ length: count }, (_, at) => all.slice(at * size, (at + 1) * size));
}

/** The newest of `others` at or before a row's time. */
export function asOf(row: Row, others: Row[], on: string[], within?: bigint): Row | null {
  const candidates = others.filter(
    (other) =>
      on.every((name) => row[name] !== null && row[name] === other[name]) &&
      other.time <= row.time &&
      (within === undefined || row.time - other.time <= within),
  );
  return sorted(candidates, [['time', 'desc']])[0] ?? null;
}

/** Follows the cursors of a real query to its end. */
export async function everyPage(query: any, size: number): Promise<Row[][]> {
  const pages: Row[][] = [];
  let after: string | null = null;
  do {
    const page: any = await query.page({ size, after });
    if (pages.push(page.rows) > 1000) throw new Error('The pages do not end.');
    after = page.next;
  } while (after !== null);
  return pages;
}
