import type { OrderTerm } from '../../dialect/contract/read-dialect.js';
import type { Operand } from '../../dialect/filter/condition.js';
import { pinnedKeys } from '../../dialect/filter/key-patterns.js';
import { compareCells } from '../../dialect/filter/value-order.js';
import type { CallOptions } from '../../session/executor.js';
import { type Cell, storedCell } from '../../wire/column.js';
import { storedOperand } from '../input/transformed.js';
import { type PlannedQuery, type PlanReader, rowProperties, sameOperand } from '../plan-reader.js';
import type { Plan } from '../plan.js';

/** A row of the result, with its stored value for each term of the order. */
export interface SortedRow {
  readonly row: unknown;
  readonly cells: readonly Cell[];
}

/** Finds up to `count` rows that follow the one with these cells, in order. Without cells, it finds the first. */
export type RowFinder = (after: readonly Cell[] | undefined, count: number) => Promise<SortedRow[]>;

/** The query's order, continued until no two rows tie. Terms that can decide nothing are left out. */
export function totalOrder(query: PlannedQuery): OrderTerm[] {
  const { order, summary, filter } = query.plan;
  const pinned = pinnedKeys(filter, query.model.definition.keys.length);
  const varies = ({ role, index }: Operand): boolean => role !== 'key' || pinned[index] === undefined;
  const identity = rowProperties(query)
    .all.map(({ operand }) => operand)
    .filter(({ role }) => (summary ? role !== 'aggregate' : role === 'key' || role === 'time'));
  const terms = [
    ...order,
    ...identity
      .filter((operand) => !order.some((term) => term.operand === operand))
      .map((operand) => ({ operand, descending: false })),
  ].filter(({ operand }) => varies(operand));
  const last = terms.findLastIndex(({ operand }) => identity.some((each) => sameOperand(each, operand)));
  return terms.slice(0, last + 1);
}

export function cellOrder(terms: readonly OrderTerm[]): (a: readonly Cell[], b: readonly Cell[]) => number {
  return (a, b) => {
    for (let at = 0; at < terms.length; at++) {
      const order = compareCells(a[at]!, b[at]!, terms[at]!.descending);
      if (order !== 0) return order;
    }
    return 0;
  };
}

/** The rows of a plan, with their cells for `terms`. */
export async function* sortedRows(
  read: PlanReader,
  plan: Plan,
  terms: readonly OrderTerm[],
  options: CallOptions,
): AsyncGenerator<SortedRow[]> {
  const operands = terms.map(({ operand }) => storedOperand(operand));
  for await (const page of read(plan, operands).pages(options)) {
    const rows: unknown[] = [];
    page.appendRows(rows);
    const columns = operands.map((_, at) => page.keyColumn(at));
    yield rows.map((row, at) => ({
      row,
      cells: operands.map(({ type }, term) => storedCell(type, columns[term]!, at)),
    }));
  }
}
