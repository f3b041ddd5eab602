// Keyset paging. The rows after (a, b, c) are those with (= a, = b, > c), then (= a, > b), then (> a). Each part is a
// statement of its own, because the server can skip to a plain conjunction and apply a limit to it, but not to an OR.
import type { OrderTerm } from '../../dialect/contract/read-dialect.js';
import { type Condition, junction, type Operand } from '../../dialect/filter/condition.js';
import { isFloat } from '../../dialect/filter/operands.js';
import type { CallOptions } from '../../session/executor.js';
import type { Cell } from '../../wire/column.js';
import type { PlannedQuery, PlanReader } from '../plan-reader.js';
import { cellOrder, type RowFinder, type SortedRow, sortedRows } from './total-order.js';

/** The rows that have the values `equal` in the first terms of the order, and pass `beyond`. */
interface Part {
  readonly equal: readonly Cell[];
  readonly beyond: Condition;
}

/** NaN, 0 and -0 each have a place in the order, but no filter selects just one of them. */
function isUnselectable(operand: Operand, cell: Cell): boolean {
  return isFloat(operand) && (cell === 0 || Number.isNaN(cell));
}

function equalTo(operand: Operand, value: Cell): Condition {
  if (value === null || Number.isNaN(value)) return { op: 'null', operand, negated: value !== null };
  return { op: 'eq', operand, value };
}

/** The parts, in order, whose rows equal `cells` in all terms before the last, and follow it in the last. */
function partsAfter(cells: readonly Cell[], { operand, descending }: OrderTerm): Part[] {
  const [equal, value] = [cells.slice(0, -1), cells.at(-1)!];
  if (value === null) return [];
  const passing = (beyond: Condition): Part => ({ equal, beyond });
  const at = (cell: Cell): Part => ({ equal: [...equal, cell], beyond: true });
  const further: Condition = { op: descending ? 'lt' : 'gt', operand, value };
  if (operand.role === 'time') return [passing(further)];
  // Only a table's keys can be null, and in the tree a part of its own would list the devices again.
  if (operand.role === 'key') return [passing(junction('or', [further, equalTo(operand, null)]))];
  if (typeof value === 'boolean') return value === descending ? [at(!value), at(null)] : [at(null)];
  if (!isFloat(operand)) return [passing(further), at(null)];
  if (Number.isNaN(value))
    return descending ? [passing({ op: 'gte', operand, value: -Infinity }), at(null)] : [at(null)];
  return [
    ...(Object.is(value, descending ? 0 : -0) ? [at(-value)] : []),
    passing(further),
    ...(descending ? [] : [at(NaN)]),
    at(null),
  ];
}

/** Finds stored rows by filters that start at the cursor. `terms` is a total order. */
export function seekingFinder(
  { model, plan }: PlannedQuery,
  read: PlanReader,
  terms: readonly OrderTerm[],
  options: CallOptions,
): RowFinder {
  const compare = cellOrder(terms);

  /** The first rows of a part, sorted by the terms before `end`. */
  async function fetch({ equal, beyond }: Part, end: number, limit: number): Promise<SortedRow[]> {
    const filter = junction('and', [
      plan.filter,
      ...equal.map((cell, at) => equalTo(terms[at]!.operand, cell)),
      beyond,
    ]);
    // Sorted so that an unselectable value comes before the others that its filter lets through.
    const leading = equal.flatMap((cell, at): OrderTerm[] => {
      const { operand } = terms[at]!;
      return isUnselectable(operand, cell) ? [{ operand, descending: !Object.is(cell, -0) }] : [];
    });
    const order = [...leading, ...terms.slice(equal.length, end)];
    // Ties go by time anyway, and a table that is asked for it sorts rows which are in order already.
    if (end === terms.length && order.at(-1)?.operand.role === 'time' && !order.at(-1)!.descending)
      order.pop();
    const compareEqual = cellOrder(terms.slice(0, equal.length));
    const found: SortedRow[] = [];
    for await (const rows of sortedRows(read, { ...plan, filter, order, offset: 0, limit }, terms, options)) {
      for (const row of rows) if (compareEqual(row.cells, equal) === 0) found.push(row);
    }
    return found;
  }

  /** The position of the first key that the server cannot sort by, as in the tree after a time or a field. */
  function sortableEnd(start: number): number {
    const isKey = (at: number): boolean => terms[at]?.operand.role === 'key';
    const end = terms.findIndex((_, at) => at > start && isKey(at) && !isKey(at - 1));
    if (end < 0) return terms.length;
    const sortsInClient = (order: readonly OrderTerm[]): boolean =>
      model.dialect.reads.scan(model, { filter: true, operands: [], order, offset: 0, limit: 1 }).remaining
        .order.length > 0;
    return sortsInClient(terms.slice(start)) && !sortsInClient(terms.slice(start, end)) ? end : terms.length;
  }

  async function firstOf(part: Part, count: number): Promise<SortedRow[]> {
    const end = sortableEnd(part.equal.length);
    const rows = await fetch(part, end, count);
    if (end === terms.length) return rows;
    rows.sort((a, b) => compare(a.cells, b.cells));
    if (rows.length < count) return rows;
    // The limit may have cut the last rows that tie at any point, so those are read again in their full order.
    const equal = rows.at(-1)!.cells.slice(0, end);
    const compareSorted = cellOrder(terms.slice(0, end));
    const sure = rows.filter(({ cells }) => compareSorted(cells, equal) < 0);
    return sure.concat(await firstOf({ equal, beyond: true }, count - sure.length));
  }

  return async (after, count) => {
    const parts = after
      ? terms.map((term, at) => partsAfter(after.slice(0, at + 1), term)).reverse()
      : [{ equal: [], beyond: true }];
    let rows: SortedRow[] = [];
    for (const part of parts.flat()) {
      if (rows.length < count) rows = rows.concat(await firstOf(part, count - rows.length));
    }
    return rows;
  };
}
