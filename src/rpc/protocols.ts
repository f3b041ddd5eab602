// thrift lays out messages, fields and lists. Its scalars are replaced here: it allocates a buffer for each,
// with a deprecated constructor that warns once bundled, and it has no bigint.
import { ByteReader } from '../wire/byte-reader.js';
import { keepShape } from '../core/keep-shape.js';
import { TBinaryProtocol, TCompactProtocol } from './libraries.js';
import { type Protocol, RequestTransport } from './message.js';

class BinaryWriter extends TBinaryProtocol<RequestTransport> {
  override writeByte(value: number): void {
    this.trans.writeByte(value);
  }

  override writeI16(value: number): void {
    this.trans.writeI16(value);
  }

  override writeI32(value: number): void {
    this.trans.writeI32(value);
  }

  override writeI64(value: bigint): void {
    this.trans.writeI64(value);
  }

  override writeString(value: string): void {
    this.trans.writeText(value);
  }
}

class BinaryReader extends TBinaryProtocol<ByteReader> {
  override readI64(): bigint {
    return this.trans.readI64();
  }

  override readBinary(): Uint8Array {
    return this.trans.read(this.readI32());
  }
}

class CompactWriter extends TCompactProtocol<RequestTransport> {
  override writeByte(value: number): void {
    this.trans.writeByte(value);
  }

  writeVarint32(value: number): void {
    let rest = value >>> 0;
    for (; rest > 0x7f; rest >>>= 7) this.writeByte(rest | 0x80);
    this.writeByte(rest);
  }

  override writeI64(value: bigint): void {
    let rest = (value << 1n) ^ (value >> 63n);
    for (; rest > 0x7fn; rest >>= 7n) this.writeByte(Number(rest & 0x7fn) | 0x80);
    this.writeByte(Number(rest));
  }

  override writeString(value: string): void {
    this.writeBinary(Buffer.from(value));
  }
}

class CompactReader extends TCompactProtocol<ByteReader> {
  readVarint32(): number {
    return Number(BigInt.asIntN(32, this.#readVarint()));
  }

  override readI64(): bigint {
    const zigzag = this.#readVarint();
    return BigInt.asIntN(64, (zigzag >> 1n) ^ -(zigzag & 1n));
  }

  override readBinary(): Uint8Array {
    return this.trans.read(this.readVarint32());
  }

  #readVarint(): bigint {
    let value = 0n;
    for (let shift = 0n; shift < 70n; shift += 7n) {
      const byte = this.readByte();
      value |= BigInt(byte & 0x7f) << shift;
      if (byte >= 0) return value;
    }
    throw new RangeError('an integer is longer than ten bytes');
  }
}

export const BINARY: Protocol = { Writer: BinaryWriter, Reader: BinaryReader };
export const COMPACT: Protocol = { Writer: CompactWriter, Reader: CompactReader };

for (const { Writer, Reader } of [BINARY, COMPACT]) {
  keepShape(new Writer(new RequestTransport(0)));
  keepShape(new Reader(new ByteReader(Buffer.alloc(0))));
}
