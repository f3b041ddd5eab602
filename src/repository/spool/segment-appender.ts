import {
  closeSync,
  existsSync,
  fdatasync,
  fdatasyncSync,
  ftruncateSync,
  openSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import type { SpoolHeader } from './spool-header.js';
import { newPreamble, PREAMBLE_BYTES, RECORD_HEAD_BYTES, RecordKind, sealRecord } from './spool-records.js';
import { ROW_COUNT_BYTES, SpoolRowEncoder } from './spool-rows.js';

const ROWS_START = RECORD_HEAD_BYTES + ROW_COUNT_BYTES;

async function syncDirectory(directory: string): Promise<void> {
  // Windows cannot open a directory, and has no need to.
  if (process.platform === 'win32') return;
  const handle = await open(directory, 'r');
  await handle.sync().finally(() => handle.close());
}

/** Writes one spool file. Rows are staged one by one, and reach the file together, as one record. */
export class SegmentAppender {
  /** Bytes in the file. */
  size = 0;
  stagedRows = 0;
  private readonly encoder: SpoolRowEncoder;
  private readonly opening: Buffer;
  private readonly salt: number;
  private descriptor: number | undefined;
  private staged = Buffer.allocUnsafeSlow(4096);
  private view = new DataView(this.staged.buffer);
  private stagedEnd = ROWS_START;
  private syncing: Promise<void> | undefined;
  private nextSync: Promise<void> | undefined;

  constructor(
    readonly file: string,
    header: SpoolHeader,
    readonly buffer: RowBuffer,
  ) {
    const { preamble, salt } = newPreamble();
    this.salt = salt;
    this.opening = Buffer.concat([
      preamble,
      Buffer.alloc(RECORD_HEAD_BYTES),
      Buffer.from(JSON.stringify(header)),
    ]);
    sealRecord(this.opening, PREAMBLE_BYTES, this.opening.length, RecordKind.Header, salt);
    this.encoder = new SpoolRowEncoder(buffer);
  }

  /** Stages a row, unless the file would then grow by more than `room` bytes. */
  stage(row: number, room: number): boolean {
    const bound = this.stagedEnd + this.encoder.sizeBound(row);
    if (bound + (this.size === 0 ? this.opening.length : 0) > room) return false;
    if (bound > this.staged.length) {
      const larger = Buffer.allocUnsafeSlow(bound * 2);
      this.staged.copy(larger, 0, 0, this.stagedEnd);
      [this.staged, this.view] = [larger, new DataView(larger.buffer)];
    }
    this.stagedEnd = this.encoder.write(row, this.staged, this.view, this.stagedEnd);
    this.stagedRows++;
    return true;
  }

  /** Whether the file was written and is no longer there. */
  get hasVanished(): boolean {
    return this.descriptor !== undefined && !existsSync(this.file);
  }

  /** Forgets the staged rows. */
  unstage(): void {
    this.stagedRows = 0;
    this.stagedEnd = ROWS_START;
  }

  /** Makes the file with these rows of the buffer as its first record. If it throws, it made none. */
  create(rows: Iterable<number>, fsync: boolean): this {
    try {
      for (const row of rows) this.stage(row, Infinity);
      this.commit();
      if (fsync) fdatasyncSync(this.descriptor!);
      return this;
    } catch (error) {
      if (this.descriptor !== undefined) rmSync(this.file, { force: true });
      this.close();
      throw error;
    }
  }

  /** Bytes that wait for `commit`. */
  get stagedBytes(): number {
    return this.stagedEnd - ROWS_START;
  }

  /** Hands the staged rows to the operating system. If that fails, none of them stays in the file. */
  commit(): void {
    const { staged, stagedEnd } = this;
    this.view.setUint32(RECORD_HEAD_BYTES, this.stagedRows);
    sealRecord(staged, 0, stagedEnd, RecordKind.Rows, this.salt);
    this.unstage();
    const bytes = this.size === 0 ? Buffer.concat([this.opening, staged.subarray(0, stagedEnd)]) : staged;
    const length = this.size === 0 ? bytes.length : stagedEnd;
    const descriptor = (this.descriptor ??= openSync(this.file, 'wx'));
    try {
      for (let done = 0; done < length;)
        done += writeSync(descriptor, bytes, done, length - done, this.size + done);
    } catch (error) {
      ftruncateSync(descriptor, this.size);
      throw error;
    }
    this.size += length;
  }

  /** Resolves once all that is committed has reached the disk. Callers that come during a sync share the next. */
  sync(): Promise<void> {
    const run = async (): Promise<void> => {
      try {
        await (this.syncing ?? syncDirectory(dirname(this.file)));
      } finally {
        this.nextSync = undefined;
      }
      await (this.syncing = promisify(fdatasync)(this.descriptor!));
    };
    return (this.nextSync ??= run());
  }

  /** Frees the descriptor, as soon as no sync needs it. */
  close(): void {
    const { descriptor } = this;
    if (descriptor === undefined) return;
    const busy = this.nextSync ?? this.syncing;
    if (busy) void Promise.allSettled([busy]).then(() => closeSync(descriptor));
    else closeSync(descriptor);
  }
}
