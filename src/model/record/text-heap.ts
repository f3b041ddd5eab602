import { releaseMemory, takePrivateMemory } from '../../core/spare-memory.js';
import { BYTES_PER_UNIT, writeUtf8 } from '../../core/utf8.js';

const NO_BYTES = Buffer.alloc(0);
/** Up to this size, the memory comes from Node's own pool. */
const SMALL_HEAP = 2048;
/** From this length on, a text is measured before room is made for it. */
const MEASURED_TEXT = 4096;

/**
 * The bytes of a buffer's texts and BLOBs. Each `put` notes their start and length at `word` of the records, and is
 * false if they are no Unicode or make the row larger than `maxRowBytes`.
 */
export class TextHeap {
  bytes: Buffer = NO_BYTES;
  /** The bytes of the committed rows. */
  used = 0;
  /** Where those of the row being written end. */
  private end = 0;

  constructor(readonly maxRowBytes: number) {}

  begin(): void {
    this.end = this.used;
  }

  commit(): void {
    this.used = this.end;
  }

  putText(records: Int32Array, word: number, text: string): boolean {
    if (text.length > this.maxRowBytes) return false;
    this.reserve(text.length < MEASURED_TEXT ? text.length * BYTES_PER_UNIT : Buffer.byteLength(text));
    const length = writeUtf8(text, this.bytes, this.end);
    return length >= 0 && this.claim(records, word, length);
  }

  putBytes(records: Int32Array, word: number, bytes: Uint8Array): boolean {
    if (bytes.length > this.maxRowBytes) return false;
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.end);
    return this.claim(records, word, bytes.length);
  }

  /** Makes room for `length` more bytes. */
  reserve(length: number): void {
    if (this.end + length <= this.bytes.length) return;
    const size = Math.max(this.end + length, this.bytes.length * 2, 256);
    const bytes =
      size > SMALL_HEAP ? Buffer.from(takePrivateMemory(size, 'texts')) : Buffer.allocUnsafe(size);
    this.bytes.copy(bytes, 0, 0, this.end);
    this.release();
    this.bytes = bytes;
  }

  release(): void {
    releaseMemory(this.bytes.buffer);
  }

  private claim(records: Int32Array, word: number, length: number): boolean {
    records[word] = this.end;
    records[word + 1] = length;
    return (this.end += length) - this.used <= this.maxRowBytes;
  }
}
