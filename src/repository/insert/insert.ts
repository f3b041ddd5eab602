import { expected } from '../../core/data/data-type.js';
import { isMap } from '../../core/input/value-kind.js';
import { columnsAsRows, readColumnInput } from './column-input.js';
import { columnsJob } from './column-requests.js';
import { insertArray, insertFew } from './insert-array.js';
import { insertStream, type RowSource } from './insert-stream.js';
import type { WriteTarget } from '../queue/write-target.js';

type Signal = AbortSignal | undefined;

function isSource(value: unknown): value is RowSource {
  return (
    typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value)
  );
}

/** Writes one row, an array or an iterable, and counts the rows. */
export function insertRows(target: WriteTarget, rows: unknown, signal: Signal): Promise<number> {
  if (Array.isArray(rows)) return insertFew(target, rows, signal) ?? insertArray(target, rows, signal);
  if (isMap(rows) || ArrayBuffer.isView(rows)) {
    const message = isMap(rows) ? 'expected rows, got a Map; pass its values()' : expected('rows', rows);
    throw target.invalid([{ row: 0, property: '', message }]);
  }
  if (isSource(rows)) return insertStream(target, rows, signal);
  return insertFew(target, [rows], signal)!;
}

export async function insertColumns(target: WriteTarget, columns: unknown, signal: Signal): Promise<number> {
  const input = readColumnInput(target, columns);
  const job = columnsJob(target, input);
  if (!job) return insertArray(target, columnsAsRows(target, input), signal);
  await target.run(() => job, signal);
  return input.length;
}
