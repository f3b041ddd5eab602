import { LOW_WORD } from '../model/row-layout.js';

/** The memory into which one request's tablets are laid, with a view for each width. */
export class RequestMemory {
  readonly bytes: Buffer;
  readonly words: Int32Array;
  /** Where the next tablet starts; always a multiple of 8. */
  private used = 0;

  constructor(size: number) {
    // Small ones come from Node's pool, which also aligns them to 8 bytes.
    this.bytes = Buffer.allocUnsafe(Math.ceil(size / 8) * 8);
    this.words = new Int32Array(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length / 4);
  }

  /** This memory emptied, if it has room for `size` bytes, or else a new one. */
  static reusing(memory: RequestMemory | undefined, size: number): RequestMemory {
    if (!memory || memory.bytes.length < size) return new RequestMemory(size);
    memory.used = 0;
    return memory;
  }

  get start(): number {
    return this.used;
  }

  /** Turns a tablet's numbers big-endian: the time and `wide` columns of 8 bytes, then `narrow` ones of 4. */
  swapNumbers(rows: number, wide: number, narrow: number): void {
    if (LOW_WORD !== 0) return;
    const narrowStart = this.used + (1 + wide) * rows * 8;
    this.bytes.subarray(this.used, narrowStart).swap64();
    if (narrow > 0) this.bytes.subarray(narrowStart, narrowStart + narrow * rows * 4).swap32();
  }

  /** Writes one cell `rows` times at `at`, and gives the position after them. */
  repeat(cell: Buffer, rows: number, at: number): number {
    const end = at + cell.length * rows;
    this.bytes.fill(cell, at, end);
    return end;
  }

  /** Closes the tablet that ends at `end`, and gives its two parts. */
  finish(rows: number, end: number): { rowCount: number; timestamps: Buffer; values: Buffer } {
    const { bytes, used } = this;
    this.used = Math.ceil(end / 8) * 8;
    const valuesStart = used + rows * 8;
    return {
      rowCount: rows,
      timestamps: bytes.subarray(used, valuesStart),
      values: bytes.subarray(valuesStart, end),
    };
  }
}
