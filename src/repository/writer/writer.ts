import type { Writable } from 'node:stream';
import type { CallOptions } from '../../session/executor.js';
import type { RowInput } from '../row-input.js';

/** A writer's counters. `accepted` is the sum of the three after it. */
export interface WriterStats {
  /** Rows taken by `write`, or found in the spool at the start. */
  readonly accepted: number;
  /** Rows that the server has stored. */
  readonly acknowledged: number;
  /** Rows that the server refused for good. */
  readonly rejected: number;
  /** Rows that wait, in memory or in the spool. */
  readonly pending: number;
  /** Batches settled. */
  readonly batches: number;
  /** Times that a batch was sent again after a retryable failure. */
  readonly retries: number;
  /** Disk space that the spool takes. */
  readonly spoolBytes: number;
  /** Bytes of unfinished writes that were dropped from the spool at the start. */
  readonly tornBytes: number;
}

/** Gathers single rows into tablets and delivers them, in order, through any outage. */
export interface Writer<T> extends AsyncDisposable {
  /**
   * Checks and captures a row at once. Resolves when the row is buffered (with a spool: when it would survive
   * the process's death), and waits while the buffer is full. A `RejectedRowsError` or a damaged spool is about
   * earlier rows, and this one was taken. After any other error, an `outcome` of `'none'` says that it was not.
   */
  write(row: RowInput<T>): Promise<void>;
  /** Resolves when the server has acknowledged every row written before. Aborting leaves the rows on their way. */
  flush(options?: CallOptions): Promise<void>;
  /** Flushes, then ends the writer. Aborting ends it at once, with a `PendingRowsError` that accounts for the rest. */
  close(options?: CallOptions): Promise<void>;
  /** The counters as they are now. */
  stats(): WriterStats;
  /** An object-mode stream into this writer. It finishes after a flush, and leaves the writer open. */
  writable(): Writable;
}
