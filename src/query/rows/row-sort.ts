import type { Operand } from '../../dialect/filter/condition.js';
import type { Batch, OrderTerm, Run } from '../../dialect/contract/read-dialect.js';
import { compareCells, compareKeys } from '../../dialect/filter/value-order.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { Column } from '../../wire/column.js';
import { cellReader, type Position, rowCount } from './batch-cells.js';
import { mergeSort } from './merge-sort.js';
import type { Pacer } from './pacer.js';
import { joinColumns } from '../result/page.js';
import { cellBytes, MemoryBudget, SORT_HINT } from './memory-budget.js';

const ROWS_PER_BATCH = 8192;

/** The rows of some batches as one batch without gaps, holding the given fields. */
function joinBatches(batches: readonly Batch[], fields: readonly Operand[]): Batch {
  const join = (type: Operand['type'], pick: (batch: Batch) => Column): Column =>
    joinColumns(
      type,
      batches.flatMap((batch) => {
        const column = pick(batch);
        return batch.runs.map(({ from, to }) => ({ column, from, to }));
      }),
    );
  const columns: Column[] = [];
  for (const { index, type } of fields) columns[index] = join(type, (batch) => batch.columns[index]!);
  const times = join('TIMESTAMP', (batch) => ({ values: batch.times, nulls: null, constant: false }));
  let end = 0;
  const runs = batches.flatMap((batch) =>
    batch.runs.map(({ keys, from, to }) => ({ keys, from: end, to: (end += to - from) })),
  );
  return { runs, times: times.values as BigInt64Array, columns };
}

/** The first `limit` rows in order, as runs over one copy of the rows. Ties go by keys, then by time. */
async function* firstRows(
  batches: readonly Batch[],
  fields: readonly Operand[],
  order: readonly OrderTerm[],
  limit: number,
  pacer: Pacer,
): AsyncGenerator<Batch> {
  const batch = joinBatches(batches, fields);
  const devices = new Array<KeyValues>(batch.times.length);
  for (const { keys, from, to } of batch.runs) devices.fill(keys, from, to);

  const terms = order.map(({ operand, descending }) => ({ read: cellReader(operand), descending }));
  const [one, other]: [Position, Position] = [
    { batch, row: 0, keys: [] },
    { batch, row: 0, keys: [] },
  ];
  const compare = (a: number, b: number): number => {
    [one.row, one.keys, other.row, other.keys] = [a, devices[a]!, b, devices[b]!];
    for (const { read, descending } of terms) {
      const order = compareCells(read(one), read(other), descending);
      if (order !== 0) return order;
    }
    return compareKeys(one.keys, other.keys) || compareCells(batch.times[a]!, batch.times[b]!);
  };
  const rows = await mergeSort(Array.from(devices.keys()), compare, pacer);

  const end = Math.min(limit, rows.length);
  for (let start = 0; start < end; start += ROWS_PER_BATCH) {
    const runs: { -readonly [K in keyof Run]: Run[K] }[] = [];
    for (const row of rows.slice(start, Math.min(end, start + ROWS_PER_BATCH))) {
      const last = runs.at(-1);
      if (last?.to === row && last.keys === devices[row]) last.to++;
      else runs.push({ keys: devices[row]!, from: row, to: row + 1 });
    }
    yield { ...batch, runs };
    if (start + ROWS_PER_BATCH < end) await pacer.pause();
  }
}

/** The sort's own arrays, for each row. */
const SORT_BYTES_PER_ROW = 48;

/** A number takes 8 bytes in the batch and 8 in the joined copy. */
function batchBytes({ times, columns }: Batch): number {
  let bytes = times.length * (SORT_BYTES_PER_ROW + 16);
  columns.forEach(({ values }) => {
    if (Array.isArray(values)) for (const value of values) bytes += cellBytes(value);
    else bytes += 16 * values.length;
  });
  return bytes;
}

/** Sorts in the client. Memory grows with `limit`, or without one with the result. */
export async function* sortBatches(
  batches: AsyncIterable<Batch>,
  fields: readonly Operand[],
  order: readonly OrderTerm[],
  limit: number,
  pacer: Pacer,
): AsyncGenerator<Batch> {
  let held: Batch[] = [];
  let count = 0;
  const budget = new MemoryBudget();
  const hold = (batch: Batch): void => {
    const compact = joinBatches([batch], fields);
    budget.charge(batchBytes(compact), 'orderBy', SORT_HINT);
    held.push(compact);
    count += rowCount(batch);
  };
  for await (const batch of batches) {
    hold(batch);
    if (count <= 2 * limit + ROWS_PER_BATCH) continue;
    const best = firstRows(held, fields, order, limit, pacer);
    [held, count] = [[], 0];
    budget.reset();
    for await (const part of best) hold(part);
  }
  yield* firstRows(held, fields, order, limit, pacer);
}
