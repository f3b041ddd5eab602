import { packDate, unpackDate } from '../core/calendar-date.js';
import type { StoredValue } from '../core/data-type.js';
import { giveBackMemory, takeMemory, takePrivateMemory } from '../core/spare-memory.js';
import type { DeviceTree, RecordSink } from './codec-runtime.js';
import type { KeyValues } from './definition.js';
import { Misfit, storedKey, type ValueContext } from './property-value.js';
import type { RowLayout, Slot } from './row-layout.js';

/** A row in the server's terms. */
export interface StoredRow {
  readonly keys: KeyValues;
  readonly ticks: bigint;
  /** In the order of the definition's fields. */
  readonly values: readonly (StoredValue | null)[];
}

/** What a buffer needs of its model. */
export type BufferModel = ValueContext & { readonly layout: RowLayout };

const NO_BYTES = Buffer.alloc(0);
/** Up to this size, the heap comes from Node's own pool. */
const SMALL_HEAP = 2048;
/** Up to this length, a loop copies text faster than a call into Node does. */
const SHORT_TEXT = 20;

type TextWriter = (this: Buffer, text: string, at: number, room: number) => number;
/** What `write` calls, after checks of its arguments that take a third of its time. */
const { utf8Write, write } = Buffer.prototype as { utf8Write?: TextWriter; write: TextWriter };
const writeUtf8 = utf8Write ?? write;

/**
 * Checked rows, captured as records (see `RowLayout`) in the order given. Tablets, spool files and the rows
 * given back after a failure are all made from these, so later changes to the caller's objects reach none.
 */
export class RowBuffer implements RecordSink {
  length = 0;
  i32!: Int32Array;
  i64!: BigInt64Array;
  f32!: Float32Array;
  f64!: Float64Array;
  u8!: Uint8Array;
  /** For each row, its device's position in `deviceKeys`. */
  deviceOf!: Int32Array;
  readonly deviceKeys: KeyValues[] = [];
  readonly devices: DeviceTree = new Map();
  /** The bytes of all texts and BLOBs. */
  heap: Buffer = NO_BYTES;
  /** False only if no row has a null. */
  hasNulls = false;
  /** While true, rows are only being checked, so their texts need not be kept. */
  discardsTexts = false;

  private readonly words: number;
  /** Heap bytes of the committed rows, and of those with the row being written. */
  private heapUsed = 0;
  private heapEnd = 0;

  /** `maxTextBytes` bounds the texts and BLOBs of one row together. */
  constructor(
    readonly model: BufferModel,
    capacity: number,
    readonly maxTextBytes: number,
  ) {
    this.words = model.layout.words;
    this.allocate(Math.max(capacity, 1));
  }

  get byteLength(): number {
    return this.length * this.words * 4 + this.heapUsed;
  }

  begin(): number {
    if (this.length === this.deviceOf.length) this.allocate(this.length * 2);
    this.heapEnd = this.heapUsed;
    return this.length * this.words;
  }

  commit(device: number, anyNull: boolean): void {
    this.deviceOf[this.length++] = device;
    this.heapUsed = this.heapEnd;
    if (anyNull) this.hasNulls = true;
  }

  addDevice(keys: readonly unknown[]): number {
    const { model } = this;
    if (model.definition.keys.some((key, at) => storedKey(model, key, keys[at]) instanceof Misfit)) return -1;
    let level = this.devices as Map<unknown, unknown>;
    for (let at = 0; at < keys.length - 1; at++) {
      if (!level.has(keys[at])) level.set(keys[at], new Map());
      level = level.get(keys[at]) as Map<unknown, unknown>;
    }
    const last = keys.at(-1);
    if (!level.has(last)) level.set(last, this.deviceKeys.push(keys as KeyValues) - 1);
    return level.get(last) as number;
  }

  putText(word: number, text: string): boolean {
    // A row that seems too large by this bound is then judged, and its texts are measured exactly.
    return this.discardsTexts
      ? text.isWellFormed() && this.claim(word, text.length * 3)
      : this.storeText(word, text);
  }

  private storeText(word: number, text: string): boolean {
    if (text.length > this.maxTextBytes) return false;
    if (text.length <= SHORT_TEXT) {
      this.reserve(SHORT_TEXT);
      const { heap, heapEnd } = this;
      let at = 0;
      for (let code; at < text.length && (code = text.charCodeAt(at)) < 0x80; at++) heap[heapEnd + at] = code;
      if (at === text.length) return this.claim(word, at);
    }
    this.reserve(text.length < 4096 ? text.length * 3 : Buffer.byteLength(text));
    const length = writeUtf8.call(this.heap, text, this.heapEnd, this.heap.length - this.heapEnd);
    return (length === text.length || text.isWellFormed()) && this.claim(word, length);
  }

  putBytes(word: number, bytes: Uint8Array): boolean {
    if (this.discardsTexts || bytes.length > this.maxTextBytes) return this.claim(word, bytes.length);
    this.reserve(bytes.length);
    this.heap.set(bytes, this.heapEnd);
    return this.claim(word, bytes.length);
  }

  /** Writes a checked value into the record at word `at`. False if the row's texts grow too large. */
  put(at: number, { field, offset }: Slot, value: StoredValue): boolean {
    const word = at + (offset >> 2);
    switch (field.type) {
      case 'TEXT':
      case 'STRING':
        return this.storeText(word, value as string);
      case 'BLOB':
        return this.putBytes(word, value as Uint8Array);
      case 'BOOLEAN':
        this.u8[at * 4 + offset] = value ? 1 : 0;
        return true;
      case 'INT32':
      case 'DATE':
        this.i32[word] = typeof value === 'string' ? packDate(value) : (value as number);
        return true;
      case 'FLOAT':
        this.f32[word] = value as number;
        return true;
      case 'DOUBLE':
        this.f64[word >> 1] = value as number;
        return true;
      case 'INT64':
      case 'TIMESTAMP':
        this.i64[word >> 1] = value as bigint;
        return true;
    }
  }

  /** Adds a checked row. If its texts are too large it adds nothing, and returns the field that did not fit. */
  append({ keys, ticks, values }: StoredRow): Slot | undefined {
    const { slots, nullWord } = this.model.layout;
    const at = this.begin();
    const { i32 } = this;
    for (let word = at + 2; word < at + this.words; word++) i32[word] = 0;
    this.i64[at >> 1] = ticks;
    let anyNull = false;
    for (const slot of slots) {
      const value = values[slot.index] ?? null;
      if (value === null) {
        i32[at + nullWord + (slot.index >> 5)]! |= 1 << slot.index;
        anyNull = true;
      } else if (!this.put(at, slot, value)) return slot;
    }
    this.commit(this.addDevice(keys), anyNull);
    return undefined;
  }

  reserveRows(capacity: number): void {
    if (capacity > this.deviceOf.length) this.allocate(capacity);
  }

  /** Hands the memory on to later writes. Only `length` and `byteLength` may be used afterwards. */
  release(): void {
    giveBackMemory(this.i32.buffer);
    giveBackMemory(this.heap.buffer);
  }

  /** Forgets all rows and devices. */
  clear(): void {
    this.truncate(0);
    this.hasNulls = false;
    this.deviceKeys.length = 0;
    this.devices.clear();
  }

  /** Goes back to when the buffer had this many rows and this `byteLength`. */
  truncate(length: number, byteLength = 0): void {
    this.length = length;
    this.heapUsed = byteLength - length * this.words * 4;
  }

  isNull(row: number, { index }: Slot): boolean {
    return (this.i32[row * this.words + this.model.layout.nullWord + (index >> 5)]! & (1 << index)) !== 0;
  }

  /** A text's or BLOB's bytes, still in the heap. */
  bytesOf(row: number, { offset }: Slot): Buffer {
    const word = row * this.words + (offset >> 2);
    return this.heap.subarray(this.i32[word]!, this.i32[word]! + this.i32[word + 1]!);
  }

  storedRow(row: number): StoredRow {
    return {
      keys: this.deviceKeys[this.deviceOf[row]!]!,
      ticks: this.i64[(row * this.words) >> 1]!,
      values: this.model.layout.slots.map((slot) =>
        this.isNull(row, slot) ? null : this.valueAt(row, slot),
      ),
    };
  }

  private valueAt(row: number, slot: Slot): StoredValue {
    const word = row * this.words + (slot.offset >> 2);
    switch (slot.field.type) {
      case 'TEXT':
      case 'STRING':
        return this.bytesOf(row, slot).toString();
      case 'BLOB':
        return Buffer.from(this.bytesOf(row, slot));
      case 'BOOLEAN':
        return this.u8[row * this.words * 4 + slot.offset] === 1;
      case 'INT32':
        return this.i32[word]!;
      case 'DATE':
        return unpackDate(this.i32[word]!);
      case 'FLOAT':
        return this.f32[word]!;
      case 'DOUBLE':
        return this.f64[word >> 1]!;
      case 'INT64':
      case 'TIMESTAMP':
        return this.i64[word >> 1]!;
    }
  }

  private claim(word: number, length: number): boolean {
    this.i32[word] = this.heapEnd;
    this.i32[word + 1] = length;
    this.heapEnd += length;
    return this.heapEnd - this.heapUsed <= this.maxTextBytes;
  }

  private reserve(bytes: number): void {
    if (this.heapEnd + bytes <= this.heap.length) return;
    const size = Math.max(this.heapEnd + bytes, this.heap.length * 2, 256);
    const heap = size > SMALL_HEAP ? Buffer.from(takeMemory(size)) : Buffer.allocUnsafe(size);
    this.heap.copy(heap, 0, 0, this.heapEnd);
    giveBackMemory(this.heap.buffer);
    this.heap = heap;
  }

  private allocate(capacity: number): void {
    const recordWords = capacity * this.words;
    const memory = takePrivateMemory((recordWords + capacity) * 4);
    const i32 = new Int32Array(memory, 0, recordWords);
    const deviceOf = new Int32Array(memory, recordWords * 4, capacity);
    if (this.length > 0) {
      i32.set(this.i32);
      deviceOf.set(this.deviceOf);
    }
    this.i32 = i32;
    this.deviceOf = deviceOf;
    this.i64 = new BigInt64Array(memory, 0, recordWords / 2);
    this.f32 = new Float32Array(memory, 0, recordWords);
    this.f64 = new Float64Array(memory, 0, recordWords / 2);
    this.u8 = new Uint8Array(memory, 0, recordWords * 4);
  }
}
