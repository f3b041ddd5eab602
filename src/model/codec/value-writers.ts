import { LATEST_TICK } from '../../core/data/precision.js';
import type { CodecRuntime } from '../record/codec-runtime.js';
import { ValueError, storedField, storedTime, type ValueContext } from '../record/property-value.js';
import type { RowBuffer } from '../record/row-buffer.js';
import { putSafeInteger, type Slot } from '../record/row-layout.js';

const LATEST_MILLIS = Number(LATEST_TICK.ms);
/** How many ticks make a millisecond, where their product with any usual time is still a safe integer. */
export const SAFE_TICKS_PER_MILLI = { ms: 1, us: 1000, ns: undefined };

/** Checks a row's time and stores it in its record, without a `bigint` where that can be done. */
export function timeWriter(model: ValueContext): CodecRuntime['putTime'] {
  const { unit } = model.definition.time;
  const exact: CodecRuntime['putTime'] = (sink, at, value) => {
    const ticks = storedTime(model, value);
    if (ticks instanceof ValueError) return false;
    sink.i64[at >> 1] = ticks;
    return true;
  };
  const scale = SAFE_TICKS_PER_MILLI[model.precision];
  if (scale === undefined || unit === 'us' || unit === 'ns') return exact;
  const holdsDate = unit === 'date';
  return (sink, at, value) => {
    const millis = holdsDate ? value instanceof Date && value.getTime() : value;
    if (typeof millis !== 'number' || !Number.isInteger(millis)) return exact(sink, at, value);
    if (millis > LATEST_MILLIS || !Number.isSafeInteger(millis * scale)) return exact(sink, at, value);
    putSafeInteger(sink.i32, at, millis * scale);
    return true;
  };
}

/** Converts a field's value, checks it and stores it in its record. */
export function fieldWriter(model: ValueContext, slot: Slot): ReturnType<CodecRuntime['writer']> {
  const { field, offset } = slot;
  if (field.asNumber && !field.transformed) {
    return (sink, at, value) => {
      putSafeInteger(sink.i32, at + (offset >> 2), value as number);
      return Number.isSafeInteger(value);
    };
  }
  return (sink, at, value) => {
    const stored = value == null ? undefined : storedField(model, field, value);
    return (
      stored !== undefined && !(stored instanceof ValueError) && (sink as RowBuffer).put(at, slot, stored)
    );
  };
}
