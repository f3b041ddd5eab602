import type { DataTypeName } from '../../core/data/data-type.js';
import { blankValues } from '../../dialect/reading/result-blocks.js';
import type { CallOptions } from '../../session/executor.js';
import type { Column, ColumnValues } from '../../wire/column.js';
import type { Output } from '../input/properties.js';
import type { Cell } from '../../wire/column.js';

/** Some rows of a finished result, readable as objects or as columns. */
export interface Page<R> {
  readonly length: number;
  readonly outputs: readonly Output[];
  appendRows(out: R[]): void;
  /** The stored values of one output, exactly `length` long. */
  column(at: number): Column;
  /** Frees the page's memory. Call it only if none of its columns is kept. */
  readonly release?: () => void;
}

/** A result that is ready to run. It gives at least one page, so that an empty one still has columns. */
export interface Source<R> {
  readonly statements: readonly string[];
  pages(options: CallOptions): AsyncIterable<Page<R>>;
}

/** Any column's values, for code that only moves them. */
export type WritableValues = Record<number, unknown>;

/** Copies `source[from, to)` to `target[at...]`. */
function copyValues(source: ColumnValues, from: number, to: number, target: ColumnValues, at: number): void {
  if (Array.isArray(source) || to - from < 16) {
    for (let row = from; row < to; row++) (target as WritableValues)[at++] = source[row];
  } else (target as Float64Array).set((source as Float64Array).subarray(from, to), at);
}

/** Concatenates row ranges of columns of one type. */
export function joinColumns(
  type: DataTypeName,
  pieces: readonly { readonly column: Column; readonly from: number; readonly to: number }[],
): Column {
  const length = pieces.reduce((sum, { from, to }) => sum + to - from, 0);
  if (pieces.length === 1 && pieces[0]!.column.values.length === length) return pieces[0]!.column;
  const values = blankValues(type, length);
  const nulls = pieces.some(({ column }) => column.nulls) ? new Uint8Array(length) : null;
  let at = 0;
  for (const { column, from, to } of pieces) {
    copyValues(column.values, from, to, values, at);
    if (column.nulls) copyValues(column.nulls, from, to, nulls!, at);
    at += to - from;
  }
  return { values, nulls, constant: false };
}

/** One output of all the pages. */
export function wholeColumn(type: DataTypeName, columns: readonly Column[]): Column {
  return joinColumns(
    type,
    columns.map((column) => ({ column, from: 0, to: column.values.length })),
  );
}

export function cellColumn(type: DataTypeName, cells: readonly Cell[]): Column {
  const [values, nulls] = [blankValues(type, cells.length), new Uint8Array(cells.length)];
  cells.forEach((cell, row) => {
    if (cell === null) nulls[row] = 1;
    // Not packDate: the server stores days that do not exist, and they must come back as they are.
    else
      (values as WritableValues)[row] = type === 'DATE' ? Number((cell as string).replaceAll('-', '')) : cell;
  });
  return { values, nulls: nulls.includes(1) ? nulls : null, constant: false };
}

/** A page of rows that the client has computed, with one cell for each output. */
export function cellPage<R>(outputs: readonly Output[], rows: readonly (readonly Cell[])[]): Page<R> {
  return {
    length: rows.length,
    outputs,
    appendRows(out) {
      for (const cells of rows) {
        const row: Record<string, unknown> = {};
        outputs.forEach(({ property, read }, at) => (row[property] = read(cells[at]!)));
        out.push(row as R);
      }
    },
    column: (at) =>
      cellColumn(
        outputs[at]!.type,
        rows.map((cells) => cells[at]!),
      ),
  };
}
