import { packDate } from '../core/data/calendar-date.js';
import { TSDataType, type StoredValue } from '../core/data/data-type.js';
import type { ByteWriter } from './byte-writer.js';

/** Writes one value that has passed its type's check, as records and tablets hold it. */
export function writeCell(out: ByteWriter, type: TSDataType, value: StoredValue): void {
  switch (type) {
    case TSDataType.BOOLEAN:
      return out.writeByte(value ? 1 : 0);
    case TSDataType.INT32:
      return out.writeI32(value as number);
    case TSDataType.DATE:
      return out.writeI32(packDate(value as string));
    case TSDataType.INT64:
    case TSDataType.TIMESTAMP:
      return out.writeI64(value as number | bigint);
    case TSDataType.FLOAT:
      return out.writeFloat(value as number);
    case TSDataType.DOUBLE:
      return out.writeDouble(value as number);
    case TSDataType.TEXT:
    case TSDataType.STRING:
      return out.writeText(value as string);
    case TSDataType.BLOB:
      out.writeI32((value as Uint8Array).length);
      return out.write(value as Uint8Array);
  }
}
