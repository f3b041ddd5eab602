import { throwIfAborted } from '../core/abort.js';
import type { ValidationIssue } from '../core/errors.js';
import type { RowBuffer } from '../model/row-buffer.js';
import { withOutcome } from './write-queue.js';
import { MAX_ISSUES, type WriteTarget } from './write-target.js';

/** One buffer holds as much as it may, since a device's rows make larger tablets together. */
const BUFFER_BYTES = 256 * 1024 * 1024;
/** Checking goes in slices of about this much, and the event loop gets a turn after each stretch of time. */
const SLICE_BYTES = 64 * 1024;
const STRETCH_MS = 8;

/** Rows by position: an array, or columns seen as rows. */
export interface RowList {
  readonly length: number;
  at(row: number): unknown;
}

/** Checks rows and captures them, without sending any. */
export class ArrayCapture {
  readonly buffers: RowBuffer[] = [];
  readonly length: number;
  private readonly issues: ValidationIssue[] = [];
  private position = 0;

  constructor(
    private readonly target: WriteTarget,
    private readonly rows: RowList,
  ) {
    this.length = rows.length;
  }

  /** Captures for a few milliseconds, and tells whether that was the last of it. Throws if any row is bad. */
  advance(): boolean {
    const slice = this.target.rowsIn(SLICE_BYTES);
    const deadline = this.length > slice ? performance.now() + STRETCH_MS : Infinity;
    while (this.position < this.length && this.issues.length < MAX_ISSUES) {
      if (deadline < Infinity && performance.now() > deadline) return false;
      this.captureUpTo(Math.min(this.position + slice, this.length));
    }
    if (this.issues.length > 0) throw this.target.invalid(this.issues.slice(0, MAX_ISSUES));
    return true;
  }

  async finish(signal: AbortSignal | undefined): Promise<void> {
    do {
      await new Promise(setImmediate);
      throwIfAborted(signal);
    } while (!this.advance());
  }

  private captureUpTo(end: number): void {
    const { rows, target, buffers, issues } = this;
    const { encode } = target.model.codec;
    let buffer = buffers.at(-1);
    for (let row = this.position; row < end && issues.length < MAX_ISSUES; row++) {
      if (!buffer || buffer.byteLength >= BUFFER_BYTES) {
        buffers.push((buffer = target.newBuffer(Math.min(this.length - row, target.rowsIn(BUFFER_BYTES)))));
      }
      const problems = encode(rows.at(row), buffer);
      if (problems) for (const problem of problems) issues.push({ row, ...problem });
    }
    this.position = end;
  }
}

/** Sends what was captured. Every buffer takes its place in the queue at once, so later calls stay behind all. */
export function sendCaptured(
  target: WriteTarget,
  { buffers }: ArrayCapture,
  signal: AbortSignal | undefined,
): Promise<void> {
  if (buffers.length === 1) return target.send(buffers[0]!, signal);
  return Promise.allSettled(buffers.map((buffer) => target.send(buffer, signal))).then((results) => {
    const failures = results.flatMap((result) =>
      result.status === 'rejected' ? [result.reason as unknown] : [],
    );
    if (failures.length > 0) throw withOutcome(failures[0], failures.length < results.length, failures);
  });
}
