import { dataTypeById, type StoredValue, type TSDataType } from '../core/data/data-type.js';
import { ByteReader } from './byte-reader.js';
import { ByteWriter } from './byte-writer.js';
import { writeCell } from './cell.js';
import type { EncodedTablet } from './encoded-tablet.js';

/** Beyond this, copying a row byte by byte costs more than a record saves. */
const LONGEST_COPIED = 4096;

/** A record's values: a type byte and a value for each. There is no way to send a null. */
export function encodeRecord(types: readonly TSDataType[], values: readonly StoredValue[]): Uint8Array {
  const out = new ByteWriter(types.length * 9);
  types.forEach((type, at) => {
    out.writeByte(type);
    writeCell(out, type, values[at]!);
  });
  return out.toBytes();
}

/** A tablet's only row as a record's values; `undefined` if it has more rows, or any null. */
export function soleRecord({ schema: { types }, rowCount, values }: EncodedTablet): Uint8Array | undefined {
  if (rowCount !== 1 || values.length > LONGEST_COPIED) return undefined;
  const input = new ByteReader(values);
  const record = Buffer.allocUnsafe(values.length + types.length);
  let to = 0;
  for (const type of types) {
    const start = input.position;
    input.advance(dataTypeById(type)!.width || input.readI32());
    record[to++] = type;
    for (let from = start; from < input.position; from++) record[to++] = values[from]!;
  }
  return input.remaining === 0 ? record : undefined;
}
