import { copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { type IoTDBError, SpoolError } from '../../core/errors.js';
import type { RowBuffer } from '../../model/row-buffer.js';
import type { WriteTarget } from '../write-target.js';
import { lockDirectory } from './directory-lock.js';
import { diskError } from './disk-error.js';
import {
  damageError,
  findLeftovers,
  type Leftovers,
  readSegment,
  type Segment,
  segmentFile,
} from './leftovers.js';
import { SegmentAppender } from './segment-appender.js';
import { headerOf } from './spool-header.js';
import { readSpoolRows } from './spool-rows.js';

export interface SpoolSettings {
  readonly directory: string;
  readonly maxBytes: number;
  readonly fsync: boolean;
}

/** A writer's directory: one file for each batch that the server has not yet acknowledged. */
export class Spool {
  readonly leftovers: Leftovers;
  private readonly unlock: () => void;
  /** In all files but the open one. */
  private sealedBytes: number;
  private nextNumber: number;
  private open: SegmentAppender | undefined;

  constructor(
    private readonly target: WriteTarget,
    readonly settings: SpoolSettings,
  ) {
    const { directory } = settings;
    let unlock: (() => void) | undefined;
    try {
      mkdirSync(directory, { recursive: true });
      this.unlock = unlock = lockDirectory(directory);
      this.leftovers = findLeftovers(directory, target.model);
    } catch (error) {
      unlock?.();
      throw diskError(error, directory);
    }
    this.nextNumber = this.leftovers.nextNumber;
    this.sealedBytes = this.leftovers.segments.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  get bytes(): number {
    return this.sealedBytes + (this.open ? this.open.size + this.open.stagedBytes : 0);
  }

  /** Stages the buffer's newest row for the open file, or gives the reason why it cannot be. */
  stage(buffer: RowBuffer): SpoolError | undefined {
    const { directory, maxBytes } = this.settings;
    this.open ??= new SegmentAppender(
      segmentFile(directory, this.nextNumber++),
      headerOf(this.target.model),
      buffer,
    );
    if (this.open.stage(buffer.length - 1, maxBytes - this.sealedBytes - this.open.size)) return undefined;
    return new SpoolError(
      'SPOOL_FULL',
      `The spool ${directory} has reached its limit of ${maxBytes} bytes, so the row was not taken. ` +
        'Write it again once the server has caught up, or raise spool.maxBytes.',
    );
  }

  /** Writes the staged rows; if it throws, none was written. With `fsync`, they are safe once the promise resolves. */
  commit(): Promise<void> | undefined {
    const { directory, fsync } = this.settings;
    try {
      this.open!.commit();
    } catch (error) {
      throw diskError(error, directory);
    }
    if (!fsync) return undefined;
    return this.open!.sync().catch((error: unknown) => {
      throw Object.assign(diskError(error, directory), { outcome: 'unknown' });
    });
  }

  /** Ends the open file, which holds `rows` rows. */
  seal(rows: number): Segment {
    const { open } = this;
    this.open = undefined;
    open!.close();
    this.sealedBytes += open!.size;
    return { file: open!.file, rows, bytes: open!.size };
  }

  /** Reads a batch that is no longer in memory. What cannot be read of it goes to `report`. */
  load({ file, rows }: Segment, report: (error: IoTDBError) => void): RowBuffer {
    const buffer = this.target.newBuffer(rows, Infinity);
    try {
      const { fields, bodies } = readSegment(file, this.target.model);
      if (fields) for (const body of bodies) readSpoolRows(body, fields, buffer);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw diskError(error, this.settings.directory);
      report(new SpoolError('SPOOL_DAMAGED', `The spool file ${file} has vanished, with its ${rows} rows.`));
      return buffer;
    }
    if (buffer.length < rows) {
      copyFileSync(file, `${file}.damaged`);
      report(damageError(file, `${rows - buffer.length} of its rows are lost, and the rest are delivered`));
    }
    return buffer;
  }

  /** Replaces a file by one with only some of its rows. On a full disk the whole file stays instead. */
  narrow(segment: Segment, buffer: RowBuffer, rows: readonly number[]): Segment {
    const part = new SegmentAppender(
      segment.file.replace(/\.spool$/, 'r.spool'),
      headerOf(this.target.model),
      buffer,
    );
    if (rows.length === buffer.length) return segment;
    try {
      for (const row of rows) part.stage(row, Infinity);
      part.commit();
    } catch {
      return segment;
    } finally {
      part.close();
    }
    this.sealedBytes += part.size;
    this.remove(segment);
    return { file: part.file, rows: rows.length, bytes: part.size };
  }

  remove({ file, bytes }: Segment): void {
    try {
      rmSync(file, { force: true });
      this.sealedBytes -= bytes;
    } catch (error) {
      const { message } = diskError(error, this.settings.directory);
      this.target.model.logger.warn(
        { file },
        `${message}. The next writer will send the rows of ${file} again.`,
      );
    }
  }

  close(): void {
    // A file is still open only when every write to it has failed.
    if (this.open) this.remove(this.seal(0));
    this.unlock();
  }
}
