// The body of a record of rows. docs/spool-format.md is its specification.
import { unpackDate } from '../../core/data/calendar-date.js';
import { DATA_TYPES, type DataTypeName, type StoredValue } from '../../core/data/data-type.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import { HIGH_WORD, LOW_WORD } from '../../model/record/row-layout.js';
import { textCell } from '../tablets/tablet-shape.js';
import type { FieldMapping } from './spool-header.js';

/** Writes the rows of one buffer in the spool's format. */
export class SpoolRowEncoder {
  /** By device. A number is used again after a refused row, so each entry also holds its keys. */
  private readonly keyBytes: { readonly keys: KeyValues; readonly bytes: Buffer }[] = [];
  private readonly widths: Uint8Array;
  private readonly offsets: Int32Array;
  private readonly nullBytes: number;

  constructor(private readonly buffer: RowBuffer) {
    const { slots } = buffer.model.layout;
    this.widths = Uint8Array.from(slots, ({ field }) => DATA_TYPES[field.type].width);
    this.offsets = Int32Array.from(slots, ({ offset }) => offset);
    this.nullBytes = Math.ceil(slots.length / 8);
  }

  /** No less than what `write` takes for this row. */
  sizeBound(row: number): number {
    const { buffer, widths, offsets } = this;
    const { words } = buffer.model.layout;
    let size = this.keysOf(row).length + words * 4;
    for (let at = 0; at < widths.length; at++) {
      if (widths[at] === 0) size += buffer.i32[row * words + (offsets[at]! >> 2) + 1]!;
    }
    return size;
  }

  /** Writes the row at `start` of `bytes`, which `view` spans exactly, and gives the position after it. */
  write(row: number, bytes: Buffer, view: DataView, start: number): number {
    const { buffer, widths, offsets } = this;
    const { i32 } = buffer;
    const { words, nullWord } = buffer.model.layout;
    const record = row * words;
    const keys = this.keysOf(row);
    let to = start;
    for (let at = 0; at < keys.length; at++) bytes[to++] = keys[at]!;
    view.setInt32(to, i32[record + HIGH_WORD]!);
    view.setInt32(to + 4, i32[record + LOW_WORD]!);
    to += 8;
    for (let at = 0; at < this.nullBytes; at++)
      bytes[to++] = i32[record + nullWord + (at >> 2)]! >> ((at & 3) * 8);

    for (let at = 0; at < widths.length; at++) {
      if (i32[record + nullWord + (at >> 5)]! & (1 << at)) continue;
      const width = widths[at]!;
      const word = record + (offsets[at]! >> 2);
      if (width === 8) {
        view.setInt32(to, i32[word + HIGH_WORD]!);
        view.setInt32(to + 4, i32[word + LOW_WORD]!);
      } else if (width === 4) view.setInt32(to, i32[word]!);
      else if (width === 1) bytes[to] = buffer.u8[record * 4 + offsets[at]!]!;
      else {
        view.setInt32(to, i32[word + 1]!);
        to += 4 + buffer.heap.bytes.copy(bytes, to + 4, i32[word]!, i32[word]! + i32[word + 1]!);
      }
      to += width;
    }
    return to;
  }

  private keysOf(row: number): Buffer {
    const device = this.buffer.deviceOf[row]!;
    const keys = this.buffer.deviceKeys[device]!;
    if (this.keyBytes[device]?.keys !== keys) {
      const bytes = Buffer.concat(keys.map((key) => textCell(Buffer.from(String(key)))));
      this.keyBytes[device] = { keys, bytes };
    }
    return this.keyBytes[device].bytes;
  }
}

const READERS: Readonly<Record<DataTypeName, (bytes: Buffer, from: number, to: number) => StoredValue>> = {
  BOOLEAN: (bytes, from) => bytes[from] === 1,
  INT32: (bytes, from) => bytes.readInt32BE(from),
  INT64: (bytes, from) => bytes.readBigInt64BE(from),
  FLOAT: (bytes, from) => bytes.readFloatBE(from),
  DOUBLE: (bytes, from) => bytes.readDoubleBE(from),
  TEXT: (bytes, from, to) => bytes.toString('utf8', from, to),
  STRING: (bytes, from, to) => bytes.toString('utf8', from, to),
  TIMESTAMP: (bytes, from) => bytes.readBigInt64BE(from),
  DATE: (bytes, from) => unpackDate(bytes.readInt32BE(from)),
  BLOB: (bytes, from, to) => bytes.subarray(from, to),
};

/** A record's body starts with its count of rows. */
export const ROW_COUNT_BYTES = 4;

/** Appends a record's rows to `buffer`. Fields that the model has gained since stay null. */
export function readSpoolRows(body: Buffer, fields: readonly FieldMapping[], buffer: RowBuffer): void {
  let at = ROW_COUNT_BYTES;
  const read = (type: DataTypeName): StoredValue => {
    const { width } = DATA_TYPES[type];
    const from = width === 0 ? at + 4 : at;
    at = from + (width || body.readUInt32BE(at));
    return READERS[type](body, from, at);
  };
  for (let left = body.readUInt32BE(0); left > 0; left--) {
    const keys = buffer.model.definition.keys.map(({ type }) =>
      type === 'number' ? Number(read('TEXT')) : (read('TEXT') as string),
    );
    const ticks = read('INT64') as bigint;
    const nulls = at;
    at += Math.ceil(fields.length / 8);
    const values: (StoredValue | null)[] = [];
    fields.forEach(({ type, index, convert }, position) => {
      if (!(body[nulls + (position >> 3)]! & (1 << (position & 7)))) values[index] = convert(read(type));
    });
    buffer.append({ keys, ticks, values });
  }
}
