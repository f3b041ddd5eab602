import { keepShape } from '../../core/keep-shape.js';
import { releaseMemory, takeBytes } from '../../core/spare-memory.js';
import { swapByteOrder } from '../../wire/byte-order.js';
import type { EncodedTablet, TabletSchema } from '../../wire/encoded-tablet.js';

/** The memory into which one request's tablets are laid, with a view for each width. */
export class RequestMemory {
  readonly bytes: Buffer;
  readonly words: Int32Array;
  readonly longs: BigInt64Array;
  /** Where the next tablet starts. `finish` leaves it at a multiple of 8, as the views need. */
  start = 0;

  constructor(size: number) {
    const length = Math.ceil(size / 8) * 8;
    this.bytes = takeBytes(length);
    this.words = new Int32Array(this.bytes.buffer, this.bytes.byteOffset, length / 4);
    this.longs = new BigInt64Array(this.bytes.buffer, this.bytes.byteOffset, length / 8);
  }

  /** Turns a tablet's numbers big-endian: the time and `wide` columns of 8 bytes, then `narrow` ones of 4. */
  swapNumbers(rows: number, wide: number, narrow: number): void {
    const narrowStart = this.start + (1 + wide) * rows * 8;
    swapByteOrder(this.bytes.subarray(this.start, narrowStart), 8);
    if (narrow > 0) swapByteOrder(this.bytes.subarray(narrowStart, narrowStart + narrow * rows * 4), 4);
  }

  /** Writes one cell `rows` times at `at`, and gives the position after them. */
  repeat(cell: Buffer, rows: number, at: number): number {
    const end = at + cell.length * rows;
    this.bytes.fill(cell, at, end);
    return end;
  }

  /** Closes the tablet that ends at `end`. */
  finish(
    { target, device }: Pick<EncodedTablet, 'target' | 'device'>,
    schema: TabletSchema,
    rowCount: number,
    end: number,
  ): EncodedTablet {
    const { bytes, start } = this;
    this.start = Math.ceil(end / 8) * 8;
    const timestamps = bytes.subarray(start, start + rowCount * 8);
    return {
      target,
      device,
      schema,
      rowCount,
      timestamps,
      values: bytes.subarray(start + rowCount * 8, end),
    };
  }

  /** Only once the request is acknowledged: after a failure, a socket may still be reading it. */
  release(): void {
    releaseMemory(this.bytes.buffer);
  }
}

keepShape(new RequestMemory(0));
