import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type IoTDBError, SpoolError } from '../../core/errors.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import type { WriteTarget } from '../queue/write-target.js';
import type { Rejection } from './rejected-file.js';
import { DirectoryLock, LOCK_BYTES } from './directory-lock.js';
import { diskError } from './disk-error.js';
import {
  damageError,
  findLeftovers,
  type Leftovers,
  readSegment,
  type Segment,
  segmentFile,
} from './leftovers.js';
import { appendRejected, REJECTED_FILE } from './rejected-file.js';
import { SegmentAppender } from './segment-appender.js';
import { headerOf } from './spool-header.js';
import { readSpoolRows } from './spool-rows.js';

export interface SpoolSettings {
  readonly directory: string;
  readonly maxBytes: number;
  readonly fsync: boolean;
}

const ONLY_IN_MEMORY = 'Rows whose file has vanished are now in memory only.';

const firstRows = (count: number): Iterable<number> => new Array<never>(count).keys();

/** A writer's directory: one file for each batch that the server has not yet acknowledged. */
export class Spool {
  readonly leftovers: Leftovers;
  private readonly lock: DirectoryLock;
  /** In all files but the open one. */
  private sealedBytes: number;
  private nextNumber: number;
  private open: SegmentAppender | undefined;
  /** Rows in the open file. */
  private committedRows = 0;
  /** The consequences that the log has been warned of, until the same work next succeeds. */
  private readonly warned = new Set<string>();

  constructor(
    private readonly target: WriteTarget,
    readonly settings: SpoolSettings,
  ) {
    const { directory } = settings;
    this.lock = new DirectoryLock(directory);
    try {
      this.lock.acquire();
      this.leftovers = findLeftovers(directory, target.model);
    } catch (error) {
      this.lock.release();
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
    this.open ??= this.appender(this.unusedFile(), buffer);
    if (this.open.stage(buffer.length - 1, maxBytes - LOCK_BYTES - this.sealedBytes - this.open.size))
      return undefined;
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
      const { stagedRows, size, hasVanished } = this.open!;
      if (size === 0) this.lock.acquire();
      if (hasVanished) this.recreateOpenFile(this.committedRows + stagedRows);
      else this.open!.commit();
      this.committedRows += stagedRows;
    } catch (error) {
      this.open!.unstage();
      throw diskError(error, directory);
    }
    if (!fsync) return undefined;
    return this.open!.sync().catch((error: unknown) => {
      throw Object.assign(diskError(error, directory), { outcome: 'unknown' });
    });
  }

  /** Ends the open file, which holds `rows` rows. */
  seal(rows: number): Segment {
    this.restoreOpenFile();
    const { open } = this;
    this.open = undefined;
    this.committedRows = 0;
    open!.close();
    this.sealedBytes += open!.size;
    return { file: open!.file, rows, bytes: open!.size };
  }

  /** Reads a batch that is no longer in memory. What cannot be read of it goes to `report`. */
  load({ file, rows }: Segment, report: (error: IoTDBError) => void): RowBuffer {
    const buffer = this.target.newBuffer(rows, Infinity);
    try {
      this.lock.acquire();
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

  /** Renews the lock's heartbeat, and makes the directory, the lock and the open file again if they have vanished. */
  renew(): void {
    this.attempt('New rows cannot be spooled.', () => this.lock.acquire());
    this.lock.renew();
    this.restoreOpenFile();
  }

  /** Writes a batch again if its file has vanished. */
  restore({ file }: Segment, buffer: RowBuffer): void {
    if (existsSync(file)) return;
    this.attempt(ONLY_IN_MEMORY, () => this.createFile(file, buffer, firstRows(buffer.length)).close());
  }

  /**
   * Adds rejected rows to the file of such rows, and cuts their batch down to them. The result is to be removed once
   * the program has been told. There is none if the rows could not be added: the batch then stays for the next writer.
   */
  setAside(segment: Segment, buffer: RowBuffer, rejections: readonly Rejection[]): Segment | undefined {
    const { directory, fsync } = this.settings;
    const { model } = this.target;
    const rows = rejections.flatMap((rejection) => rejection.rows).sort((a, b) => a - b);
    const isKept = this.attempt('Rejected rows stay in the spool for the next writer.', () => {
      this.lock.acquire();
      appendRejected(join(directory, REJECTED_FILE), model, buffer, rejections, fsync);
    });
    let kept = segment;
    if (rows.length < buffer.length) {
      this.attempt('The next writer may send stored rows again.', () => {
        const part = this.createFile(segment.file.replace(/\.spool$/, 'r.spool'), buffer, rows);
        part.close();
        this.sealedBytes += part.size;
        this.remove(segment);
        kept = { file: part.file, rows: rows.length, bytes: part.size };
      });
    }
    return isKept ? kept : undefined;
  }

  remove({ file, bytes }: Segment): void {
    this.attempt('The next writer will send the rows of that file again.', () => {
      // Without the lock, a file of this name may be another writer's.
      if (existsSync(file)) this.lock.acquire();
      rmSync(file, { force: true });
      this.sealedBytes -= bytes;
    });
  }

  close(): void {
    // A file is still open only when every write to it has failed.
    if (this.open) this.remove(this.seal(0));
    this.lock.release();
  }

  private unusedFile(): string {
    const file = segmentFile(this.settings.directory, this.nextNumber++);
    return existsSync(file) ? this.unusedFile() : file;
  }

  private appender(file: string, buffer: RowBuffer): SegmentAppender {
    return new SegmentAppender(file, headerOf(this.target.model), buffer);
  }

  private createFile(file: string, buffer: RowBuffer, rows: Iterable<number>): SegmentAppender {
    this.lock.acquire();
    return this.appender(file, buffer).create(rows, this.settings.fsync);
  }

  private recreateOpenFile(rows: number): void {
    const vanished = this.open!;
    this.open = this.createFile(vanished.file, vanished.buffer, firstRows(rows));
    vanished.close();
  }

  private restoreOpenFile(): void {
    if (this.open?.hasVanished) this.attempt(ONLY_IN_MEMORY, () => this.recreateOpenFile(this.committedRows));
  }

  /** Does work whose failure must not stop the delivery, and warns of the `consequence` if it fails. */
  private attempt(consequence: string, work: () => void): boolean {
    try {
      work();
      this.warned.delete(consequence);
      return true;
    } catch (error) {
      const warning = `${diskError(error, this.settings.directory).message.replace(/\.$/, '')}. ${consequence}`;
      if (!this.warned.has(consequence)) this.target.model.logger.warn({ err: error }, warning);
      this.warned.add(consequence);
      return false;
    }
  }
}
