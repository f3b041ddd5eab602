import { deferred, type Deferred } from '../../core/async/deferred.js';
import type { IoTDBError } from '../../core/errors.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import type { Spool } from '../spool/spool.js';
import type { WriteTarget } from '../queue/write-target.js';
import type { PendingBatch } from './delivery.js';

/** The batch that is still filling, and its file in the spool. */
export class WriteBuffer {
  buffer: RowBuffer;
  /** Rows taken so far, those of earlier batches included. */
  accepted = 0;
  private offered = 0;
  /** The rows of one turn of the event loop reach the spool in one write, and share one promise. */
  private group: Deferred | undefined;
  private committedRows = 0;
  private committedBytes = 0;
  private committedDevices = 0;

  constructor(
    private readonly target: WriteTarget,
    private readonly spool: Spool | undefined,
  ) {
    this.buffer = target.newBuffer(64);
  }

  /** With a spool, settles when the newest row is safe in it. */
  get spooled(): Promise<void> | undefined {
    return this.group?.promise;
  }

  /** Checks and captures a row, or gives the reason for refusing it. */
  take(row: unknown): IoTDBError | undefined {
    const { buffer } = this;
    const devices = buffer.deviceKeys.length;
    const refusal = this.capture(row);
    // Otherwise an endless run of refused rows, each with a new key, would fill the memory.
    if (refusal) buffer.truncateDevices(devices);
    return refusal;
  }

  private capture(row: unknown): IoTDBError | undefined {
    const { buffer, target } = this;
    const position = this.offered++;
    const { byteLength } = buffer;
    const problems = target.model.codec.encode(row, buffer);
    if (problems) {
      return target.invalid(
        problems.map((problem) => ({ row: position, ...problem })),
        'The row was not taken.',
      );
    }
    const refusal = this.spool?.stage(buffer);
    if (refusal) {
      buffer.truncate(buffer.length - 1, byteLength);
      return Object.assign(refusal, { outcome: 'none' as const });
    }
    if (this.spool && !this.group) {
      this.group = deferred();
      void Promise.resolve().then(this.commit);
    }
    this.accepted++;
    return undefined;
  }

  /** Ends the batch, unless it is empty. */
  seal(): PendingBatch | undefined {
    this.commit();
    const { buffer } = this;
    if (buffer.length === 0) return undefined;
    this.buffer = this.target.newBuffer(buffer.length);
    this.committedRows = this.committedBytes = this.committedDevices = 0;
    return { rows: buffer.length, buffer, segment: this.spool?.seal(buffer.length) };
  }

  private readonly commit = (): void => {
    const { group, buffer } = this;
    if (!group) return;
    this.group = undefined;
    try {
      group.resolve(this.spool!.commit());
      this.committedRows = buffer.length;
      this.committedBytes = buffer.byteLength;
      this.committedDevices = buffer.deviceKeys.length;
    } catch (error) {
      this.accepted -= buffer.length - this.committedRows;
      buffer.truncate(this.committedRows, this.committedBytes);
      buffer.truncateDevices(this.committedDevices);
      group.reject(Object.assign(error as IoTDBError, { outcome: 'none' }));
    }
  };
}
