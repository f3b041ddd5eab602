import { resolve } from 'node:path';
import { type Duration, timerMillis } from '../../core/data/duration.js';
import { ArgumentError, type IoTDBError } from '../../core/errors.js';
import { checkOptions, positiveInteger } from '../../core/input/options.js';
import type { SpoolSettings } from '../spool/spool.js';

/** Where and how a writer keeps its rows on disk. */
export interface SpoolOptions {
  /** Made if it is missing. One writer of one model uses it at a time. */
  directory: string;
  /** Disk use at which `write` starts to refuse rows. Higher outlasts a longer outage. @default 1 GiB */
  maxBytes?: number;
  /** Whether a row must also survive a power cut before `write` resolves. Costs a disk sync each time. @default false */
  fsync?: boolean;
}

/** Options of `repository.writer()`. */
export interface WriterOptions<T> {
  /** Rows that make a batch leave at once. Higher makes larger tablets and takes more memory. @default 50000 */
  maxRows?: number;
  /** Longest time a row waits for a batch to fill. Lower is fresher; higher makes larger tablets. @default '100ms' */
  maxDelay?: Duration;
  /** Rows in memory beyond which `write` waits. Higher rides out a longer pause without waiting. @default 250000 */
  maxBufferedRows?: number;
  /** A directory in which rows outlive the process until the server has them. Costs a file write. @default none */
  spool?: string | SpoolOptions;
  /** Takes the rows that the server rejects for good. @default the next call fails with a `RejectedRowsError` */
  onError?: (error: IoTDBError, rows: T[]) => unknown;
}

export interface WriterSettings<T> {
  readonly maxRows: number;
  readonly maxDelay: number;
  readonly maxBufferedRows: number;
  readonly spool: SpoolSettings | undefined;
  readonly onError: WriterOptions<T>['onError'];
}

export const DEFAULT_MAX_DELAY_MS = 100;

function spoolSettings(spool: string | SpoolOptions): SpoolSettings {
  const options = typeof spool === 'string' ? { directory: spool } : spool;
  checkOptions(options, ['directory', 'maxBytes', 'fsync'], 'spool');
  const { directory, maxBytes = 2 ** 30, fsync = false } = options;
  if (typeof directory !== 'string' || directory === '') throw new ArgumentError('spool needs a directory.');
  if (typeof fsync !== 'boolean') throw new ArgumentError('spool.fsync must be true or false.');
  return { directory: resolve(directory), maxBytes: positiveInteger(maxBytes, 'spool.maxBytes'), fsync };
}

export function writerSettings<T>(options: WriterOptions<T>): WriterSettings<T> {
  checkOptions(options, ['maxRows', 'maxDelay', 'maxBufferedRows', 'spool', 'onError'], 'writer');
  const { maxRows = 50_000, maxDelay = DEFAULT_MAX_DELAY_MS, spool, onError } = options;
  const { maxBufferedRows = Math.max(250_000, positiveInteger(maxRows, 'maxRows')) } = options;
  if (onError !== undefined && typeof onError !== 'function')
    throw new ArgumentError('onError must be a function.');
  return {
    maxRows: Math.min(
      positiveInteger(maxRows, 'maxRows'),
      positiveInteger(maxBufferedRows, 'maxBufferedRows'),
    ),
    maxDelay: timerMillis(maxDelay, 'maxDelay'),
    maxBufferedRows,
    spool: spool === undefined ? undefined : spoolSettings(spool),
    onError,
  };
}
