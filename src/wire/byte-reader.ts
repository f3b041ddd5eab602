/** Reads big-endian values in turn. Every length is checked against what is left before it is used. */
export class ByteReader {
  readonly bytes: Buffer;
  position = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  /** Passes over `length` bytes and gives the position of the first. */
  advance(length: number): number {
    if (!(length >= 0 && length <= this.remaining)) throw new RangeError('a length points past the end');
    const start = this.position;
    this.position += length;
    return start;
  }

  /** A view of the next bytes, not a copy. */
  read(length: number): Buffer {
    return this.bytes.subarray(this.advance(length), this.position);
  }

  readByte(): number {
    return (this.bytes[this.advance(1)]! << 24) >> 24;
  }

  readI16(): number {
    return this.bytes.readInt16BE(this.advance(2));
  }

  readI32(): number {
    return this.bytes.readInt32BE(this.advance(4));
  }

  readI64(): bigint {
    return this.bytes.readBigInt64BE(this.advance(8));
  }

  readDouble(): number {
    return this.bytes.readDoubleBE(this.advance(8));
  }

  readString(length: number): string {
    return this.bytes.toString('utf8', this.advance(length), this.position);
  }
}
