import { throwIfAborted } from '../core/abort.js';
import { ArgumentError, type ValidationIssue } from '../core/errors.js';
import type { RowCodec } from '../model/model.js';
import type { RowBuffer } from '../model/row-buffer.js';
import type { Pace } from './request-pace.js';
import { byDevice, rowRequests, rowsJob } from './row-requests.js';
import type { WriteJob, WriteRequest } from './write-job.js';
import { MAX_ISSUES, type WriteTarget } from './write-target.js';

/** An array that needs more is checked first and then captured a window at a time, which beats filling fresh memory. */
const WINDOW_BYTES = 12 * 1024 * 1024;
/** With many devices the window grows, so that their tablets do not get tiny. */
const ROWS_PER_DEVICE = 200;
const LARGEST_WINDOW_BYTES = 256 * 1024 * 1024;
/** Between two slices of a long array, the event loop gets a turn. */
const SLICE_BYTES = 512 * 1024;

/** Rows by position: an array, or columns seen as rows. */
export interface RowList {
  readonly length: number;
  at(row: number): unknown;
}

/** Encodes rows `[from, to)`, or fewer once the buffer has `maxBytes`, and gives the position after them. */
function encodeRows(
  encode: RowCodec<object>['encode'],
  rows: RowList,
  from: number,
  to: number,
  buffer: RowBuffer,
  maxBytes: number,
  issues: ValidationIssue[],
): number {
  const array = Array.isArray(rows) ? (rows as unknown[]) : undefined;
  const { words, texts, attributes } = buffer.model.layout;
  const isFixedSize = texts.length + attributes.length === 0;
  const end = Math.min(to, from + Math.ceil((maxBytes - buffer.byteLength) / (words * 4)));
  for (let row = from; row < end; row++) {
    const problems = encode(array ? array[row] : rows.at(row), buffer);
    if (problems) for (const problem of problems) issues.push({ row, ...problem });
    if ((problems && issues.length >= MAX_ISSUES) || (!isFixedSize && buffer.byteLength >= maxBytes))
      return row + 1;
  }
  return end;
}

/** Checks every row of a list before any is sent. */
export class ArrayInsert {
  readonly length: number;
  readonly buffer: RowBuffer;
  private readonly issues: ValidationIssue[] = [];
  private readonly firstRow: unknown;
  private position = 0;

  /** Captures the list at once if one window holds it. */
  constructor(
    private readonly target: WriteTarget,
    private readonly rows: RowList,
  ) {
    const fits = rows.length <= target.rowsIn(WINDOW_BYTES);
    this.length = rows.length;
    this.firstRow = rows.length > 0 ? rows.at(0) : undefined;
    this.buffer = target.newBuffer(fits ? rows.length : target.rowsIn(SLICE_BYTES));
    if (fits) this.take(rows.length, WINDOW_BYTES);
    if (this.position === this.length) this.refuseIssues();
  }

  get isCaptured(): boolean {
    return this.buffer.length === this.length;
  }

  /** Checks the rows that were not captured, and keeps only their devices. */
  async checkRest(signal: AbortSignal | undefined): Promise<void> {
    this.buffer.discardsTexts = true;
    while (this.position < this.length) {
      this.buffer.truncate(0);
      this.take(this.length, SLICE_BYTES);
      await new Promise(setImmediate);
      throwIfAborted(signal);
    }
    this.refuseIssues();
    this.buffer.discardsTexts = false;
    this.buffer.truncate(0);
  }

  job(): WriteJob {
    const { buffer, target } = this;
    if (this.isCaptured) return rowsJob(target.shape, buffer);
    const deviceNames = buffer.deviceKeys.map(target.shape.deviceName);
    return { deviceNames, requests: (pace) => this.windows(deviceNames, pace) };
  }

  private *windows(deviceNames: string[], pace: Pace): Iterable<WriteRequest | null> {
    const { buffer, target } = this;
    const wanted = Math.max(target.rowsIn(WINDOW_BYTES), deviceNames.length * ROWS_PER_DEVICE);
    const windowRows = Math.min(wanted, target.rowsIn(LARGEST_WINDOW_BYTES), this.length);
    const textAllowance = Math.min(2 * windowRows * target.recordBytes, LARGEST_WINDOW_BYTES);
    buffer.reserveRows(windowRows);
    for (this.position = 0; this.position < this.length; buffer.truncate(0)) {
      const end = Math.min(this.position + windowRows, this.length);
      while (this.position < end && buffer.byteLength < Math.max(textAllowance, WINDOW_BYTES)) {
        this.take(end, buffer.byteLength + SLICE_BYTES);
        this.refuseIssues('The row was changed while its array was being sent.');
        yield null;
      }
      yield* rowRequests(target.shape, buffer, byDevice(target.shape, buffer, deviceNames), pace);
    }
  }

  private take(end: number, maxBytes: number): void {
    const { rows, target, issues } = this;
    if (rows.length !== this.length || (this.length > 0 && !Object.is(rows.at(0), this.firstRow))) {
      throw new ArgumentError(
        'The array was changed during its insert. Leave a long one alone until the call resolves.',
      );
    }
    this.position = encodeRows(
      target.model.codec.encode,
      rows,
      this.position,
      end,
      this.buffer,
      maxBytes,
      issues,
    );
    if (issues.length >= MAX_ISSUES) this.refuseIssues();
  }

  private refuseIssues(ending?: string): void {
    if (this.issues.length > 0) throw this.target.invalid(this.issues.slice(0, MAX_ISSUES), ending);
  }
}
