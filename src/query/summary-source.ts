import { setImmediate } from 'node:timers/promises';
import type { BoundModel } from '../dialect/bound-model.js';
import { type CellReader, conditionTest } from '../dialect/condition-test.js';
import type { Operand } from '../dialect/condition.js';
import { compareCells } from '../dialect/value-order.js';
import { finalRows } from './final-rows.js';
import { cellPage, type Source } from './page.js';
import { type Plan, summaryProperties } from './plan.js';
import type { Property } from './properties.js';
import { NOTHING } from './scan-rows.js';
import { type SummaryRows, summaryRows } from './summary-rows.js';
import type { Cell } from './tally.js';

const ROWS_PER_PAGE = 8192;

type Rows = Cell[][];

/** Filters, and lets other work in now and then, since finished groups come without any wait. */
async function* passing(batches: AsyncIterable<Rows>, test: (row: Cell[]) => boolean): AsyncGenerator<Rows> {
  let kept: Rows = [];
  let seen = 0;
  for await (const rows of batches) {
    for (const row of rows) {
      if (test(row)) kept.push(row);
      if (++seen % ROWS_PER_PAGE !== 0) continue;
      yield kept;
      kept = [];
      await setImmediate();
    }
  }
  yield kept;
}

async function* sorted(
  batches: AsyncIterable<Rows>,
  compare: (a: Cell[], b: Cell[]) => number,
  limit: number,
): AsyncGenerator<Rows> {
  const held: Rows = [];
  for await (const rows of batches) {
    for (const row of rows) held.push(row);
    if (held.length > 2 * limit) held.sort(compare).length = limit;
  }
  held.sort(compare);
  for (let at = 0; at < held.length; at += ROWS_PER_PAGE) yield held.slice(at, at + ROWS_PER_PAGE);
}

/** A summary's rows with `having`, order and slice applied in the client. */
function finishedHere(model: BoundModel, plan: Plan, outputs: readonly Property[]): SummaryRows {
  const { summary, order, offset, limit } = plan;
  const planned = summaryRows(model, plan, outputs);
  const reading = limit === 0 ? NOTHING : planned;
  const readerOf = ({ role, index }: Operand): CellReader<Cell[]> => {
    const at = outputs.findIndex(({ operand }) => operand.role === role && operand.index === index);
    return (row) => row[at]!;
  };
  const terms = order.map(({ operand, descending }) => ({ read: readerOf(operand), descending }));
  const compare = (a: Cell[], b: Cell[]): number => {
    for (const { read, descending } of terms) {
      const verdict = compareCells(read(a), read(b), descending);
      if (verdict !== 0) return verdict;
    }
    return 0;
  };

  return {
    statements: reading.statements,
    async *batches(options) {
      const batches = passing(reading.batches(options), conditionTest(summary!.having, readerOf));
      let passed = 0;
      for await (const rows of order.length > 0 ? sorted(batches, compare, offset + limit) : batches) {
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
  const reading = finalRows(model, plan, finishedHere(model, plan, outputs));
  return {
    statements: reading.statements,
    async *pages(options) {
      yield cellPage(outputs, []);
      for await (const rows of reading.batches(options)) yield cellPage<R>(outputs, rows);
    },
  };
}
