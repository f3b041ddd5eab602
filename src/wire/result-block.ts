import { keepShape } from '../core/keep-shape.js';
import { TSDataType, type DataTypeName } from '../core/data/data-type.js';
import { swapByteOrder } from './byte-order.js';
import { ByteReader } from './byte-reader.js';
import type { Column, ColumnValues, ResultBlock } from './column.js';

/** Where a result's column lies in its blocks: 0 is the first value column, and -1 is time. */
export interface ColumnSource {
  readonly index: number;
  readonly type: DataTypeName;
}

enum Encoding {
  Bits = 0,
  FourBytes = 1,
  EightBytes = 2,
  Binary = 3,
  Run = 4,
}

const LARGEST_SPARE = 4 * 1024 * 1024;
/** The memory of the block released last. Allocating for each block would cause a full GC every million rows. */
let spare: Buffer | undefined;

function takeRoom(length: number): Buffer {
  const room = spare;
  // A little more than asked for, so that it will fit the next block too.
  if (!room || room.length < length || room.length > length * 4)
    return Buffer.allocUnsafeSlow(length + (length >> 3));
  spare = undefined;
  return room;
}

/** Reads a block, and owns the memory of its columns: one allocation for all costs far less than one for each. */
class BlockReader extends ByteReader {
  #room: Buffer = NO_BYTES;
  #used = 0;

  /** Memory for one column, aligned to 8 bytes and not cleared. */
  allot(length: number): Buffer {
    if (this.#used + length > this.#room.length) {
      this.#room = takeRoom(length + this.remaining + (this.remaining >> 3));
      this.#used = 0;
    }
    const start = this.#used;
    this.#used += Math.ceil(length / 8) * 8;
    return this.#room.subarray(start, start + length);
  }

  /** The `release` of the block that has been read. Calling it again does nothing. */
  releaser(): () => void {
    let room = this.#room.length <= LARGEST_SPARE ? this.#room : undefined;
    return () => {
      spare = room ?? spare;
      room = undefined;
    };
  }
}

interface Layout {
  /** The type that a block states, which knows nothing of dates, timestamps and blobs. */
  readonly physical: TSDataType;
  readonly encoding: Encoding;
  readonly read: (input: BlockReader, rows: number, nulls: Uint8Array | null) => ColumnValues;
  /** `rows` times the cell, or as many empty cells. */
  readonly repeat: (rows: number, cell?: unknown) => ColumnValues;
}

/** A run claims any number of rows in a few bytes, so its claim needs a bound other than the block's size. */
const MAX_UNBACKED_CELLS = 2 ** 24;
const NO_BYTES = Buffer.alloc(0);
keepShape(new BlockReader(NO_BYTES));

/** One byte a row, from bits that come highest first. */
function readBits(input: BlockReader, rows: number): Uint8Array {
  const start = input.advance(Math.ceil(rows / 8));
  const { bytes } = input;
  const room = input.allot(rows);
  const bits = new Uint8Array(room.buffer, room.byteOffset, rows);
  for (let row = 0; row < rows; row++) bits[row] = (bytes[start + (row >> 3)]! >> (7 - (row & 7))) & 1;
  return bits;
}

function readBooleans(input: BlockReader, rows: number, nulls: Uint8Array | null): Uint8Array {
  const values = readBits(input, rows);
  if (nulls) for (let row = 0; row < rows; row++) values[row]! &= nulls[row]! ^ 1;
  return values;
}

/** Only non-null rows have a value on the wire. They are copied at once, then moved to their rows from the back. */
function readFixed(input: BlockReader, rows: number, nulls: Uint8Array | null, width: 4 | 8): Buffer {
  let present = rows;
  if (nulls) for (let row = 0; row < rows; row++) present -= nulls[row]!;
  const source = input.read(present * width);
  const target = input.allot(rows * width);
  target.set(source);
  swapByteOrder(nulls ? target.subarray(0, source.length) : target, width);
  if (nulls) {
    const words = new Int32Array(target.buffer, target.byteOffset, target.length / 4);
    const shift = width === 8 ? 1 : 0;
    for (let to = words.length - 1, from = (present << shift) - 1; to > from; to--) {
      words[to] = nulls[to >> shift] === 1 ? 0 : words[from--]!;
    }
  }
  return target;
}

function sameBytes(bytes: Buffer, first: number, second: number, length: number): boolean {
  // From the back, where numbered names differ.
  for (let at = length - 1; at >= 0; at--) if (bytes[first + at] !== bytes[second + at]) return false;
  return true;
}

function readStrings(input: BlockReader, rows: number, nulls: Uint8Array | null): string[] {
  const { bytes } = input;
  const values = new Array<string>(rows);
  let last = '';
  let lastStart = 0;
  let lastLength = 0;
  for (let row = 0; row < rows; row++) {
    if (nulls !== null && nulls[row] === 1) {
      values[row] = '';
      continue;
    }
    const length = input.readI32();
    const start = input.advance(length);
    if (length !== lastLength || !sameBytes(bytes, lastStart, start, length)) {
      last = bytes.toString('utf8', start, start + length);
      lastStart = start;
      lastLength = length;
    }
    values[row] = last;
  }
  return values;
}

function readBlobs(input: BlockReader, rows: number, nulls: Uint8Array | null): Uint8Array[] {
  const values = new Array<Uint8Array>(rows);
  for (let row = 0; row < rows; row++) {
    values[row] = nulls !== null && nulls[row] === 1 ? NO_BYTES : Buffer.from(input.read(input.readI32()));
  }
  return values;
}

function fixedLayout(
  physical: TSDataType,
  View: Int32ArrayConstructor | BigInt64ArrayConstructor | Float32ArrayConstructor | Float64ArrayConstructor,
): Layout {
  const width = View.BYTES_PER_ELEMENT as 4 | 8;
  return {
    physical,
    encoding: width === 4 ? Encoding.FourBytes : Encoding.EightBytes,
    read(input, rows, nulls) {
      const { buffer, byteOffset } = readFixed(input, rows, nulls, width);
      return new View(buffer as ArrayBuffer, byteOffset, rows);
    },
    repeat: (rows, cell) => (cell === undefined ? new View(rows) : new View(rows).fill(cell as never)),
  };
}

const INT32 = fixedLayout(TSDataType.INT32, Int32Array);
const INT64 = fixedLayout(TSDataType.INT64, BigInt64Array);
const TEXT: Layout = {
  physical: TSDataType.TEXT,
  encoding: Encoding.Binary,
  read: readStrings,
  repeat: (rows, cell = '') => new Array<string>(rows).fill(cell as string),
};

const LAYOUTS: Readonly<Record<DataTypeName, Layout>> = {
  BOOLEAN: {
    physical: TSDataType.BOOLEAN,
    encoding: Encoding.Bits,
    read: readBooleans,
    repeat: (rows, cell = 0) => new Uint8Array(rows).fill(cell as number),
  },
  INT32,
  DATE: INT32,
  INT64,
  TIMESTAMP: INT64,
  FLOAT: fixedLayout(TSDataType.FLOAT, Float32Array),
  DOUBLE: fixedLayout(TSDataType.DOUBLE, Float64Array),
  TEXT,
  STRING: TEXT,
  BLOB: {
    ...TEXT,
    read: readBlobs,
    repeat: (rows, cell = NO_BYTES) => new Array<Uint8Array>(rows).fill(cell as Uint8Array),
  },
};

function readColumn(input: BlockReader, layout: Layout, encoding: Encoding, rows: number): Column {
  const constant = encoding === Encoding.Run;
  if ((constant ? input.readByte() : encoding) !== layout.encoding) {
    throw new RangeError('a column has an encoding that does not fit its type');
  }
  const sent = constant ? 1 : rows;
  const flags = input.readByte() === 0 ? null : readBits(input, sent);
  const nulls = flags?.includes(1) ? flags : null;
  const values = layout.read(input, sent, nulls);
  if (!constant) return { values, nulls, constant };
  return { values: layout.repeat(rows, values[0]), nulls: nulls && new Uint8Array(rows).fill(1), constant };
}

/** The server pads with all-null columns of whatever type is at hand. */
function retypeNulls({ nulls, constant }: Column, layout: Layout, rows: number): Column {
  if (nulls === null || nulls.includes(0)) {
    throw new RangeError('a column is not of the type that the result announced');
  }
  return { values: layout.repeat(rows), nulls, constant };
}

/** Decodes one TsBlock into the columns that `sources` name. Throws a `RangeError` at malformed bytes. */
export function decodeBlock(bytes: Uint8Array, sources: readonly ColumnSource[]): ResultBlock {
  const input = new BlockReader(bytes);
  const types = input.read(input.readI32());
  const rows = input.readI32();
  const encodings = input.read(types.length + 1);
  if (rows < 0 || rows * encodings.length > MAX_UNBACKED_CELLS + bytes.length * 8) {
    throw new RangeError('a block claims an impossible number of rows');
  }
  if (rows === 0) {
    const empty = (type: DataTypeName): Column => ({
      values: LAYOUTS[type].repeat(0),
      nulls: null,
      constant: false,
    });
    return { length: 0, times: new BigInt64Array(0), columns: sources.map(({ type }) => empty(type)) };
  }

  const announced: (Layout | undefined)[] = [];
  for (const { index, type } of sources) if (index < types.length) announced[index + 1] = LAYOUTS[type];
  const layouts: Layout[] = [];
  const decoded: Column[] = [];
  for (let at = 0; at < encodings.length; at++) {
    const stated =
      at === 0 ? INT64 : (LAYOUTS[TSDataType[types[at - 1]!] as DataTypeName] as Layout | undefined);
    if (!stated) throw new RangeError('a column has an unknown type');
    const layout = announced[at]?.physical === stated.physical ? announced[at]! : stated;
    layouts.push(layout);
    decoded.push(readColumn(input, layout, encodings[at]!, rows));
  }
  if (input.remaining > 0) throw new RangeError('a block is longer than its columns');

  const columns = sources.map(({ index, type }) => {
    const column = decoded[index + 1];
    if (!column) throw new RangeError('a block lacks a column that the result announced');
    return layouts[index + 1] === LAYOUTS[type] ? column : retypeNulls(column, LAYOUTS[type], rows);
  });
  return { length: rows, times: decoded[0]!.values as BigInt64Array, columns, release: input.releaser() };
}
