import type { StoredValue, TSDataType } from '../core/data-type.js';
import { ByteWriter } from './byte-writer.js';
import { writeCell } from './cell.js';

/** A record's values: a type byte and a value for each. There is no way to send a null. */
export function encodeRecord(types: readonly TSDataType[], values: readonly StoredValue[]): Uint8Array {
  const out = new ByteWriter(types.length * 9);
  types.forEach((type, at) => {
    out.writeByte(type);
    writeCell(out, type, values[at]!);
  });
  return out.toBytes();
}
