import type { TSDataType } from '../core/data/data-type.js';
import type { CompressionType, TSEncoding } from '../core/data/encoding.js';
import { ByteWriter } from './byte-writer.js';

export interface TemplateMeasurement {
  readonly name: string;
  readonly type: TSDataType;
  readonly encoding: TSEncoding;
  readonly compressor: CompressionType;
}

/** A flat template: name and aligned flag; then for each measurement a prefix, the flag again, and its schema. */
export function encodeTemplate(
  name: string,
  aligned: boolean,
  measurements: readonly TemplateMeasurement[],
): Uint8Array {
  const out = new ByteWriter(256);
  out.writeText(name);
  out.writeByte(Number(aligned));
  for (const measurement of measurements) {
    out.writeText('');
    out.writeByte(Number(aligned));
    out.writeText(measurement.name);
    out.writeByte(measurement.type);
    out.writeByte(measurement.encoding);
    out.writeByte(measurement.compressor);
  }
  return out.toBytes();
}
