// The loops over a caller's rows. They are no methods of an insert: V8 drops the code that it has optimised for a
// class whenever a collection finds no instance of it.
import type { ValidationIssue } from '../../core/errors.js';
import type { TabletSink, UncheckedRows } from '../../model/record/codec-runtime.js';
import { allowsEmptyRows } from '../../model/codec/empty-row.js';
import type { RowCodec } from '../../model/model.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import { MAX_ISSUES } from '../queue/write-target.js';

/** Few enough that their objects stay in the processor's cache. */
const BLOCK_ROWS = 512;
/** Fewer rows do not repay the setting up of a block. */
const SHORTEST_BLOCK = 16;

/** Rows by position: an array, or columns seen as rows. */
export interface RowList {
  readonly length: number;
  at(row: number): unknown;
}

/** A list on its way into a buffer. Rows are passed over once it has `MAX_ISSUES` issues. */
export interface ListReading {
  readonly rows: RowList;
  readonly codec: RowCodec<object>;
  readonly buffer: RowBuffer;
  readonly issues: ValidationIssue[];
}

function encodeRow({ rows, codec, buffer, issues }: ListReading, row: number): void {
  if (issues.length >= MAX_ISSUES) return;
  const problems = codec.encode(Array.isArray(rows) ? rows[row] : rows.at(row), buffer);
  if (problems) for (const problem of problems) issues.push({ row, ...problem });
}

/** The position of the first row without any value, or `to`. Only `encode` can judge such a row. */
function firstEmptyRow({ model }: RowBuffer, rows: UncheckedRows, from: number, to: number): number {
  if (!allowsEmptyRows(model.definition)) return to;
  const { fields } = model.definition;
  for (let row = from; row < to; row++) {
    let at = 0;
    while (at < fields.length && rows[row]?.[fields[at]!.property] == null) at++;
    if (at === fields.length) return row;
  }
  return to;
}

function captureEach(reading: ListReading, from: number, to: number, maxBytes: number): number {
  for (let row = from; row < to; row++) {
    if (maxBytes < Infinity && reading.buffer.byteLength >= maxBytes) return row;
    encodeRow(reading, row);
  }
  return to;
}

/** Appends rows `[from, to)`, or fewer once the buffer has `maxBytes`, and gives the position after them. */
export function captureRows(reading: ListReading, from: number, to: number, maxBytes: number): number {
  const { rows, codec, buffer, issues } = reading;
  if (!codec.encodeBlock || !Array.isArray(rows) || to - from < SHORTEST_BLOCK) {
    return captureEach(reading, from, to, maxBytes);
  }
  let row = from;
  while (row < to && buffer.byteLength < maxBytes && issues.length < MAX_ISSUES) {
    const end = Math.min(row + BLOCK_ROWS, to);
    const blockEnd = firstEmptyRow(buffer, rows, row, end);
    // Starting a block again behind each row that needs more care would read the others many times.
    row = captureEach(reading, codec.encodeBlock(rows, row, blockEnd, buffer, maxBytes), end, maxBytes);
  }
  return row;
}

/** Checks rows `[from, to)`, and keeps only the number of each one's device. */
export function checkRows(reading: ListReading, from: number, to: number, deviceOf: Int32Array): void {
  const { rows, codec, buffer } = reading;
  const { length, byteLength } = buffer;
  for (let row = from, end = -1; row < to; row++) {
    if (codec.check && Array.isArray(rows)) {
      if (end < row) end = firstEmptyRow(buffer, rows, row, to);
      row = codec.check(rows, row, end, buffer, deviceOf);
    }
    if (row === to) return;
    encodeRow(reading, row);
    deviceOf[row] = buffer.deviceOf[length]!;
    buffer.truncate(length, byteLength);
  }
}

/** Writes checked rows `[from, to)` of an array into their tablets. False if one of them needs more care. */
export function spreadRows(
  { rows, codec, buffer }: ListReading,
  from: number,
  to: number,
  deviceOf: Int32Array,
  tablets: TabletSink,
): boolean {
  for (let start = from; start < to; start += BLOCK_ROWS) {
    const end = Math.min(start + BLOCK_ROWS, to);
    codec.touch!(rows as UncheckedRows, start, end);
    if (codec.spread!(rows as UncheckedRows, start, end, buffer, deviceOf, tablets) < end) return false;
  }
  return true;
}
