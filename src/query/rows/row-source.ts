import type { BoundModel } from '../../dialect/bound-model.js';
import { keyCell, type Operand } from '../../dialect/filter/condition.js';
import type { Batch } from '../../dialect/contract/read-dialect.js';
import { blankValues } from '../../dialect/reading/result-blocks.js';
import type { Column } from '../../wire/column.js';
import { cellReader, type Position, rowCount } from './batch-cells.js';
import { cellPage, joinColumns, type Page, type Source } from '../result/page.js';
import { rangeAndFilter, type Plan } from '../plan.js';
import { propertiesOf, type Property } from '../input/properties.js';
import { scanRows } from './scan-rows.js';

function keyColumn({ runs }: Batch, { index, type }: Operand, length: number): Column {
  const values = blankValues(type, length);
  let nulls: Uint8Array | null = null;
  let at = 0;
  for (const { keys, from, to } of runs) {
    const key = keyCell(keys, index);
    const end = at + to - from;
    if (key === null) (nulls ??= new Uint8Array(length)).fill(1, at, end);
    else (values as unknown[]).fill(key, at, end);
    at = end;
  }
  return { values, nulls, constant: runs.length === 1 };
}

function batchColumn(batch: Batch, operand: Operand, length: number): Column {
  if (operand.role === 'key') return keyColumn(batch, operand, length);
  const column =
    operand.role === 'time'
      ? { values: batch.times, nulls: null, constant: false }
      : batch.columns[operand.index]!;
  return joinColumns(
    operand.type,
    batch.runs.map(({ from, to }) => ({ column, from, to })),
  );
}

type RowMaker<R> = (batch: Batch, out: R[]) => void;

function instanceMaker<R>({ codec }: BoundModel): RowMaker<R> {
  return ({ runs, times, columns }, out) => {
    for (const { keys, from, to } of runs) codec.hydrate(keys, times, columns, from, to, out as object[]);
  };
}

function selectionMaker<R>(selected: readonly Property[]): RowMaker<R> {
  const cells = selected.map(({ property, operand, read }) => ({
    property,
    read,
    cell: cellReader(operand),
  }));
  // Copies of one object share its shape, so that the stores below add no property.
  const blank = Object.fromEntries(selected.map(({ property }) => [property, null]));
  return (batch, out) => {
    for (const { keys, from, to } of batch.runs) {
      for (const position: Position = { batch, row: from, keys }; position.row < to; position.row++) {
        const row: Record<string, unknown> = { ...blank };
        for (const { property, read, cell } of cells) row[property] = read(cell(position));
        out.push(row as R);
      }
    }
  };
}

/** The result of a plan without a summary. */
export function rowSource<R>(model: BoundModel, plan: Plan): Source<R> {
  const outputs = plan.select ?? propertiesOf(model).all;
  const operands = outputs.map(({ operand }) => operand);
  const { order, offset, limit } = plan;
  const compiled = scanRows(model, {
    filter: rangeAndFilter(model, plan).filter,
    operands,
    order,
    offset,
    limit,
  });
  const makeRows = plan.select ? selectionMaker<R>(plan.select) : instanceMaker<R>(model);
  return {
    statements: compiled.statements,
    async *pages(options): AsyncGenerator<Page<R>> {
      yield cellPage(outputs, []);
      for await (const batch of compiled.batches(options)) {
        const length = rowCount(batch);
        yield {
          length,
          outputs,
          appendRows: (out) => makeRows(batch, out),
          column: (at) => batchColumn(batch, operands[at]!, length),
          release: batch.release,
        };
      }
    },
  };
}
