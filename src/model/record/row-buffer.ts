import { packDate, unpackDate } from '../../core/data/calendar-date.js';
import type { StoredValue } from '../../core/data/data-type.js';
import { releaseMemory, takePrivateMemory } from '../../core/spare-memory.js';
import type { DeviceTree, RecordSink } from './codec-runtime.js';
import type { KeyValues } from '../declare/definition.js';
import { ValueError, storedKey, type ValueContext } from './property-value.js';
import type { RowLayout, Slot } from './row-layout.js';
import { TextHeap } from './text-heap.js';

/** A row in the server's terms. */
export interface StoredRow {
  readonly keys: KeyValues;
  readonly ticks: bigint;
  /** In the order of the definition's fields. */
  readonly values: readonly (StoredValue | null)[];
}

/** What a buffer needs of its model. */
export type BufferModel = ValueContext & { readonly layout: RowLayout };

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
  readonly heap: TextHeap;
  /** False only if no row has a null. */
  hasNulls = false;

  private readonly words: number;

  /** `maxTextBytes` bounds the texts and BLOBs of one row together. */
  constructor(
    readonly model: BufferModel,
    capacity: number,
    maxTextBytes: number,
  ) {
    this.heap = new TextHeap(maxTextBytes);
    this.words = model.layout.words;
    this.allocate(Math.max(capacity, 1));
  }

  get byteLength(): number {
    return this.length * this.words * 4 + this.heap.used;
  }

  begin(): number {
    if (this.length === this.deviceOf.length) this.allocate(this.length * 2);
    this.heap.begin();
    return this.length * this.words;
  }

  commit(device: number, anyNull: boolean): void {
    this.deviceOf[this.length++] = device;
    this.heap.commit();
    if (anyNull) this.hasNulls = true;
  }

  addDevice(keys: readonly unknown[]): number {
    const { model } = this;
    if (model.definition.keys.some((key, at) => storedKey(model, key, keys[at]) instanceof ValueError))
      return -1;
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
    return this.heap.putText(this.i32, word, text);
  }

  putBytes(word: number, bytes: Uint8Array): boolean {
    return this.heap.putBytes(this.i32, word, bytes);
  }

  /** Writes a checked value into the record at word `at`. False if the row's texts grow too large. */
  put(at: number, { field, offset }: Slot, value: StoredValue): boolean {
    const word = at + (offset >> 2);
    switch (field.type) {
      case 'TEXT':
      case 'STRING':
        return this.heap.putText(this.i32, word, value as string);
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

  /** Frees the memory for later writes. Only `length` and `byteLength` may be used afterwards. */
  release(): void {
    releaseMemory(this.i32.buffer);
    this.heap.release();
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
    this.heap.used = byteLength - length * this.words * 4;
  }

  /** Forgets the devices from number `count` on, which only refused rows have named. */
  truncateDevices(count: number): void {
    const forget = (level: DeviceTree, [key, ...rest]: KeyValues): void => {
      if (rest.length > 0) forget(level.get(key)!, rest);
      if (rest.length === 0 || level.get(key)!.size === 0) level.delete(key);
    };
    for (const keys of this.deviceKeys.splice(count)) forget(this.devices, keys);
  }

  /** Whether no field of the row has a value. */
  isEmpty(row: number): boolean {
    if (!this.hasNulls) return false;
    const { nullWord, nullWords, allNull } = this.model.layout;
    const at = row * this.words + nullWord;
    for (let word = 0; word < nullWords - 1; word++) if (this.i32[at + word] !== -1) return false;
    return this.i32[at + nullWords - 1] === allNull;
  }

  isNull(row: number, { index }: Slot): boolean {
    return (this.i32[row * this.words + this.model.layout.nullWord + (index >> 5)]! & (1 << index)) !== 0;
  }

  /** A text's or BLOB's bytes, still in the heap. */
  bytesOf(row: number, { offset }: Slot): Buffer {
    const word = row * this.words + (offset >> 2);
    return this.heap.bytes.subarray(this.i32[word]!, this.i32[word]! + this.i32[word + 1]!);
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
