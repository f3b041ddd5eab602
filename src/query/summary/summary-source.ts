import type { BoundModel } from '../../dialect/bound-model.js';
import { type CellReader, conditionTest } from '../../dialect/filter/condition-test.js';
import type { Operand } from '../../dialect/filter/condition.js';
import { compareCells } from '../../dialect/filter/value-order.js';
import { finalRows } from './final-rows.js';
import { mergeSort } from '../rows/merge-sort.js';
import { Pacer } from '../rows/pacer.js';
import { cellPage, type Source } from '../result/page.js';
import { type Plan, summaryProperties } from '../plan.js';
import type { Property } from '../input/properties.js';
import { EMPTY_QUERY } from '../rows/scan-rows.js';
import { type SummaryRows, summaryRows } from './summary-rows.js';
import type { Cell } from '../../wire/column.js';
import { MemoryBudget, rowBytes, SORT_HINT } from '../rows/memory-budget.js';
import { withTransforms } from '../input/transformed.js';

const ROWS_PER_PAGE = 8192;

type Rows = Cell[][];

async function* passing(
  batches: AsyncIterable<Rows>,
  test: (row: Cell[]) => boolean,
  pacer: Pacer,
): AsyncGenerator<Rows> {
  let kept: Rows = [];
  let seen = 0;
  for await (const rows of batches) {
    for (const row of rows) {
      if (test(row)) kept.push(row);
      if (pacer.isDue()) await pacer.pause();
      if (++seen % ROWS_PER_PAGE !== 0) continue;
      yield kept;
      kept = [];
    }
  }
  yield kept;
}

async function* sorted(
  batches: AsyncIterable<Rows>,
  compare: (a: Cell[], b: Cell[]) => number,
  limit: number,
  pacer: Pacer,
): AsyncGenerator<Rows> {
  let held: Rows = [];
  const budget = new MemoryBudget();
  const hold = (row: Cell[]): void => {
    budget.charge(rowBytes(row), 'orderBy', SORT_HINT);
    held.push(row);
  };
  for await (const rows of batches) {
    rows.forEach(hold);
    if (held.length <= 2 * limit) continue;
    const best = (await mergeSort(held, compare, pacer)).slice(0, limit);
    held = [];
    budget.reset();
    best.forEach(hold);
  }
  held = await mergeSort(held, compare, pacer);
  for (let at = 0; at < held.length; at += ROWS_PER_PAGE) {
    if (at > 0) await pacer.pause();
    yield held.slice(at, at + ROWS_PER_PAGE);
  }
}

/** A summary's rows with `having`, order and slice applied in the client. */
function finishInClient(model: BoundModel, plan: Plan, outputs: readonly Property[]): SummaryRows {
  const { summary, order, offset, limit } = plan;
  const planned = summaryRows(model, plan, outputs);
  const compiled = limit === 0 ? EMPTY_QUERY : planned;
  const readerOf = withTransforms(({ role, index }: Operand): CellReader<Cell[]> => {
    const at = outputs.findIndex(({ operand }) => operand.role === role && operand.index === index);
    return (row) => row[at]!;
  });
  const terms = order.map(({ operand, descending }) => ({ read: readerOf(operand), descending }));
  const compare = (a: Cell[], b: Cell[]): number => {
    for (const { read, descending } of terms) {
      const order = compareCells(read(a), read(b), descending);
      if (order !== 0) return order;
    }
    return 0;
  };

  return {
    statements: compiled.statements,
    async *batches(options) {
      const pacer = new Pacer(options.signal);
      const batches = passing(compiled.batches(options), conditionTest(summary!.having, readerOf), pacer);
      let passed = 0;
      for await (const rows of order.length > 0 ? sorted(batches, compare, offset + limit, pacer) : batches) {
        yield rows.slice(Math.max(0, offset - passed), offset + limit - passed);
        passed += rows.length;
        if (passed >= offset + limit) return;
      }
    },
  };
}

/** The result of a plan with a summary. */
export function summarySource<R>(model: BoundModel, plan: Plan): Source<R> {
  const outputs = summaryProperties(model, plan.summary!).all;
  const compiled = finalRows(model, plan, finishInClient(model, plan, outputs));
  return {
    statements: compiled.statements,
    async *pages(options) {
      yield cellPage(outputs, []);
      for await (const rows of compiled.batches(options)) yield cellPage<R>(outputs, rows);
    },
  };
}
