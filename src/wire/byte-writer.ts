/** From this size on, handing bytes to the socket by reference beats copying them. */
const BY_REFERENCE = 4096;
const LARGEST_GROWTH = 1 << 20;

/** Collects big-endian values as a list of chunks, so that nothing written is ever moved. */
export class ByteWriter {
  readonly #chunks: Uint8Array[] = [];
  #sealedLength = 0;
  #buffer: Buffer;
  #start = 0;
  #end = 0;

  constructor(capacity: number) {
    this.#buffer = Buffer.allocUnsafe(capacity);
  }

  get length(): number {
    return this.#sealedLength + this.#end - this.#start;
  }

  writeByte(value: number): void {
    const at = this.#claim(1);
    this.#buffer[at] = value;
  }

  writeI16(value: number): void {
    const at = this.#claim(2);
    this.#buffer[at] = value >> 8;
    this.#buffer[at + 1] = value;
  }

  writeI32(value: number): void {
    const at = this.#claim(4);
    const buffer = this.#buffer;
    buffer[at] = value >> 24;
    buffer[at + 1] = value >> 16;
    buffer[at + 2] = value >> 8;
    buffer[at + 3] = value;
  }

  /** A `number` must be a safe integer. */
  writeI64(value: bigint | number): void {
    if (typeof value === 'number') {
      this.writeI32(Math.floor(value / 2 ** 32));
      this.writeI32(value | 0);
    } else {
      const at = this.#claim(8);
      this.#buffer.writeBigInt64BE(value, at);
    }
  }

  writeFloat(value: number): void {
    const at = this.#claim(4);
    this.#buffer.writeFloatBE(value, at);
  }

  writeDouble(value: number): void {
    const at = this.#claim(8);
    this.#buffer.writeDoubleBE(value, at);
  }

  /** UTF-8 after its length as an i32. */
  writeText(text: string): void {
    if (text.length <= 64 && this.#tryAscii(text)) return;
    const length = Buffer.byteLength(text);
    this.writeI32(length);
    const at = this.#claim(length);
    this.#buffer.write(text, at);
  }

  /** Large arrays are kept by reference: they must not change until the chunks have been used. */
  write(bytes: Uint8Array): void {
    if (bytes.length < BY_REFERENCE) {
      const at = this.#claim(bytes.length);
      this.#buffer.set(bytes, at);
    } else {
      this.#seal();
      this.#chunks.push(bytes);
      this.#sealedLength += bytes.length;
    }
  }

  chunks(): Uint8Array[] {
    this.#seal();
    return this.#chunks;
  }

  /** Everything as one array that shares no memory with what was passed to `write`. */
  toBytes(): Uint8Array {
    if (this.#chunks.length === 0) return this.#buffer.subarray(0, this.#end);
    return Buffer.concat(this.chunks(), this.length);
  }

  /** Names are short and mostly ASCII, where a loop beats two calls into the runtime. */
  #tryAscii(text: string): boolean {
    const at = this.#end + 4;
    const buffer = this.#buffer;
    if (at + text.length > buffer.length) return false;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0x7f) return false;
      buffer[at + index] = code;
    }
    this.writeI32(text.length);
    this.#end += text.length;
    return true;
  }

  /** May replace the buffer, so call it before reading that field. */
  #claim(length: number): number {
    if (this.#end + length > this.#buffer.length) {
      this.#seal();
      this.#buffer = Buffer.allocUnsafe(Math.max(length, Math.min(this.#buffer.length * 2, LARGEST_GROWTH)));
      this.#start = this.#end = 0;
    }
    const at = this.#end;
    this.#end += length;
    return at;
  }

  #seal(): void {
    if (this.#end === this.#start) return;
    this.#chunks.push(this.#buffer.subarray(this.#start, this.#end));
    this.#sealedLength += this.#end - this.#start;
    this.#start = this.#end;
  }
}
