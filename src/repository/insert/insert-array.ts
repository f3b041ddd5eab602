import { throwIfAborted } from '../../core/async/abort.js';
import { ArgumentError, type ValidationIssue } from '../../core/errors.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import { MAX_ISSUES, type WriteTarget } from '../queue/write-target.js';
import type { BatchLimits } from '../tablets/batch-limits.js';
import { byDevice } from '../tablets/device-rows.js';
import { rowRequests, rowsJob } from '../tablets/row-requests.js';
import type { WriteJob, WriteRequest } from '../tablets/write-job.js';

/** An array up to this size is encoded before `insert` returns its promise. */
const SYNCHRONOUS_BYTES = 12 * 1024 * 1024;
/** A longer one is encoded in slices of this size, and the event loop runs between them. */
const SLICE_BYTES = 512 * 1024;
/** Rows past this size are encoded twice: first only to validate them, and again when the buffer is free. */
const MAX_BUFFER_BYTES = 256 * 1024 * 1024;
/** A long array is sent in parts that fit the processor's caches, unless that would make its tablets small. */
const PART_BYTES = 8 * 1024 * 1024;
const PART_ROWS_PER_DEVICE = 1000;
/** A call with up to this many rows shares its request with other calls. */
const SHARED_ROWS = 100;
/** Later rows may have longer texts than the first. Memory that is never written costs little. */
const TEXT_MARGIN = 1.25;

/** Rows by position: an array, or columns seen as rows. */
export interface RowList {
  readonly length: number;
  at(row: number): unknown;
}

/** Appends rows `[from, to)`, or fewer once the buffer has `maxBytes`, and returns the position after them. */
function encodeRows(
  encode: WriteTarget['model']['codec']['encode'],
  rows: RowList,
  from: number,
  to: number,
  buffer: RowBuffer,
  maxBytes: number,
  issues: ValidationIssue[],
): number {
  let row = from;
  for (; row < to && buffer.byteLength < maxBytes && issues.length < MAX_ISSUES; row++) {
    const problems = encode(Array.isArray(rows) ? rows[row] : rows.at(row), buffer);
    if (problems) for (const problem of problems) issues.push({ row, ...problem });
  }
  return row;
}

/** Writes a few rows together with those of concurrent calls. `undefined` if they are too many or too large for that. */
export function insertFew(
  target: WriteTarget,
  rows: readonly unknown[],
  signal: AbortSignal | undefined,
): Promise<number> | undefined {
  const { length } = rows;
  if (length === 0 || length > SHARED_ROWS) return undefined;
  const written = target.shared.write((buffer) => {
    const issues: ValidationIssue[] = [];
    const end = encodeRows(target.model.codec.encode, rows, 0, length, buffer, SYNCHRONOUS_BYTES, issues);
    if (issues.length > 0 && (end === length || issues.length >= MAX_ISSUES))
      throw target.invalid(issues.slice(0, MAX_ISSUES));
    return end === length;
  }, signal);
  return written?.then(() => length);
}

/** Validates every row of a list before any is sent. */
class ArrayInsert {
  private readonly length: number;
  private readonly firstRow: unknown;
  private readonly buffer: RowBuffer;
  private readonly issues: ValidationIssue[] = [];
  private readonly deviceNames: string[] = [];
  /** The first row that is neither in the buffer nor sent. */
  private position = 0;
  private isValidated = false;

  constructor(
    private readonly target: WriteTarget,
    private readonly rows: RowList,
    private readonly maxBytes: number,
  ) {
    this.length = rows.length;
    this.firstRow = rows.length > 0 ? rows.at(0) : undefined;
    // The last slice may end past the limit, and one more is validated behind it.
    this.buffer = target.newBuffer(Math.min(rows.length, target.rowsIn(maxBytes + 3 * SLICE_BYTES)));
  }

  async run(signal: AbortSignal | undefined): Promise<number> {
    const { target, length } = this;
    const atOnce = Math.min(SYNCHRONOUS_BYTES, this.maxBytes);
    if (length <= target.rowsIn(atOnce)) this.position = this.encodeSlice(0, atOnce);
    if (this.position === length) this.throwIfInvalid();
    await target.run(() => this.job(), signal, this.position < length ? this.readRest(signal) : undefined);
    this.buffer.release();
    return length;
  }

  /** Fills the buffer, and validates the rows that do not fit in it. */
  private async readRest(signal: AbortSignal | undefined): Promise<void> {
    const { buffer, deviceNames, target } = this;
    for (let row = this.position, slice = 0; row < this.length; slice++) {
      const { length, byteLength } = buffer;
      row = this.encodeSlice(row, SLICE_BYTES);
      if (byteLength < this.maxBytes) this.position = row;
      else buffer.truncate(length, byteLength);
      if (slice === 0) this.reserveTexts(row);
      // Naming very many devices at once would block the event loop.
      for (const keys of buffer.deviceKeys.slice(deviceNames.length))
        deviceNames.push(target.shape.deviceName(keys));
      await new Promise(setImmediate);
      throwIfAborted(signal);
    }
    this.throwIfInvalid();
    this.isValidated = true;
  }

  /** Sizes the text heap from the first `count` rows, because growing it step by step copies it several times. */
  private reserveTexts(count: number): void {
    const { heap } = this.buffer;
    heap.reserve(
      Math.min(Math.ceil((heap.used / count) * (this.length - count) * TEXT_MARGIN), this.maxBytes),
    );
  }

  private job(): WriteJob {
    const { buffer, deviceNames, target } = this;
    if (!this.isValidated) return rowsJob(target.shape, buffer);
    return { deviceNames, requests: (limits) => this.sendAndRefill(limits) };
  }

  private *sendAndRefill(limits: BatchLimits): Iterable<WriteRequest | null> {
    const { buffer, deviceNames, target } = this;
    while (buffer.length > 0) {
      const partRows = Math.max(target.rowsIn(PART_BYTES), deviceNames.length * PART_ROWS_PER_DEVICE);
      for (let from = 0; from < buffer.length; from += partRows) {
        const part = { from, to: Math.min(from + partRows, buffer.length) };
        yield* rowRequests(target.shape, buffer, byDevice(target.shape, buffer, deviceNames, part), limits);
      }
      buffer.truncate(0);
      while (this.position < this.length && buffer.byteLength < this.maxBytes) {
        this.position = this.encodeSlice(this.position, SLICE_BYTES);
        this.throwIfInvalid();
        yield null;
      }
    }
  }

  /** Appends about `bytes` of rows, starting at `from`, and returns the position after them. */
  private encodeSlice(from: number, bytes: number): number {
    const { buffer, issues, length, rows, target } = this;
    if (rows.length !== length || (length > 0 && !Object.is(rows.at(0), this.firstRow))) {
      throw new ArgumentError(
        'The array was changed during its insert. Leave a long one alone until the call resolves.',
      );
    }
    const to = Math.min(length, from + target.rowsIn(bytes));
    const end = encodeRows(
      target.model.codec.encode,
      rows,
      from,
      to,
      buffer,
      buffer.byteLength + bytes,
      issues,
    );
    if (issues.length >= MAX_ISSUES) this.throwIfInvalid();
    return end;
  }

  private throwIfInvalid(): void {
    const ending = this.isValidated ? 'The row was changed while its array was being sent.' : undefined;
    if (this.issues.length > 0) throw this.target.invalid(this.issues.slice(0, MAX_ISSUES), ending);
  }
}

/** Writes a list's rows and counts them. It keeps about `maxBytes` of encoded rows at most. */
export async function insertArray(
  target: WriteTarget,
  rows: RowList,
  signal: AbortSignal | undefined,
  maxBytes = MAX_BUFFER_BYTES,
): Promise<number> {
  return new ArrayInsert(target, rows, maxBytes).run(signal);
}
