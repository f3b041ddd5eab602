import { unpackDate } from '../core/calendar-date.js';
import type { StoredValue } from '../core/data-type.js';
import { LATEST_TICK } from '../core/precision.js';
import type { CodecRuntime, CompiledCodec } from './codec-runtime.js';
import { emitCodec } from './emitter.js';
import { type CodecContext, genericCodec } from './generic-codec.js';
import type { RowCodec } from './model.js';
import { Misfit, readField, readTime, storedField, storedTime } from './property-value.js';
import type { RowBuffer } from './row-buffer.js';
import { integerAt, putSafeInteger, rowLayout, type Slot } from './row-layout.js';

/** Emitted code, from a generated file or from `compileCodec`. */
export type CodecFactory = (runtime: CodecRuntime) => CompiledCodec;

/** The emitted code of a model, or `undefined` where the runtime forbids making code from text. */
export function compileCodec(model: CodecContext): CodecFactory | undefined {
  try {
    return (
      new Function(`'use strict'; return ${emitCodec(model.definition, 'js')}`) as () => CodecFactory
    )();
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}

const LATEST_MILLIS = Number(LATEST_TICK.ms);
const DATE_LIMIT = 8.64e15;
/** How many ticks make a millisecond, where their product with any usual time is still a safe integer. */
const SAFE_TICKS_PER_MILLI = { ms: 1, us: 1000, ns: undefined };

function timeWriter(model: CodecContext): CodecRuntime['putTime'] {
  const { unit } = model.definition.time;
  const exact: CodecRuntime['putTime'] = (sink, at, value) => {
    const ticks = storedTime(model, value);
    if (ticks instanceof Misfit) return false;
    sink.i64[at >> 1] = ticks;
    return true;
  };
  const scale = SAFE_TICKS_PER_MILLI[model.precision];
  if (scale === undefined || unit === 'us' || unit === 'ns') return exact;
  const isDate = unit === 'date';
  return (sink, at, value) => {
    const millis = isDate ? value instanceof Date && value.getTime() : value;
    if (typeof millis !== 'number' || !Number.isInteger(millis)) return false;
    if (millis > LATEST_MILLIS || !Number.isSafeInteger(millis * scale)) return exact(sink, at, value);
    putSafeInteger(sink.i32, at, millis * scale);
    return true;
  };
}

function timeReader(model: CodecContext): CodecRuntime['timeAt'] {
  const { unit } = model.definition.time;
  const exact: CodecRuntime['timeAt'] = (times, row) => readTime(model, times[row]!);
  if (unit === model.precision && unit !== 'ms') return (times, row) => times[row];
  const scale = SAFE_TICKS_PER_MILLI[model.precision];
  if (scale === undefined || unit === 'us' || unit === 'ns') return exact;
  const isDate = unit === 'date';
  let viewed: BigInt64Array | undefined;
  let words: Int32Array = new Int32Array(0);
  return (times, row) => {
    if (times !== viewed) {
      words = new Int32Array(times.buffer, times.byteOffset, times.length * 2);
      viewed = times;
    }
    const ticks = integerAt(words, row * 2);
    if (Math.abs(ticks) > DATE_LIMIT || (scale !== 1 && ticks % scale !== 0)) return exact(times, row);
    return isDate ? new Date(ticks / scale) : ticks / scale;
  };
}

function fieldWriter(model: CodecContext, slot: Slot): ReturnType<CodecRuntime['writer']> {
  const { field, offset } = slot;
  if (field.asNumber && !field.transformed) {
    return (sink, at, value) => {
      putSafeInteger(sink.i32, at + (offset >> 2), value as number);
      return Number.isSafeInteger(value);
    };
  }
  return (sink, at, value) => {
    const stored = value == null ? undefined : storedField(model, field, value);
    return stored !== undefined && !(stored instanceof Misfit) && (sink as RowBuffer).put(at, slot, stored);
  };
}

function fieldReader(model: CodecContext, { field }: Slot): (cell: unknown) => unknown {
  if (field.type === 'DATE') return (cell) => readField(model, field, unpackDate(cell as number));
  if (field.type === 'BOOLEAN') return (cell) => readField(model, field, cell === 1);
  return (cell) => readField(model, field, cell as StoredValue);
}

/** Joins emitted code to a model's rules, transforms and precision. */
export function compiledCodec<T>(model: CodecContext, factory: CodecFactory): RowCodec<T> {
  const { rules, instances } = model;
  const { slots } = rowLayout(model.definition);
  const generic = genericCodec<T>(model);
  const { encode, hydrate } = factory({
    min: (field) => rules.ranges[field]!.min,
    max: (field) => rules.ranges[field]!.max,
    otherRules: rules.others,
    putTime: timeWriter(model),
    writer: (field) => fieldWriter(model, slots[field]!),
    timeAt: timeReader(model),
    reader: (field) => fieldReader(model, slots[field]!),
    rowClass: (assign) => Object.assign(assign, { prototype: instances.prototype }) as never,
    codec: (codec) => codec,
  });

  const { construct } = instances;
  return {
    restore: generic.restore,
    encode: (row, buffer) =>
      typeof row === 'object' && row !== null && encode(row as Record<string, unknown>, buffer)
        ? undefined
        : generic.encode(row, buffer),
    hydrate: construct
      ? (keys, times, columns, from, to, out) => {
          const start = out.length;
          hydrate(keys, times, columns, from, to, out);
          for (let at = start; at < out.length; at++) out[at] = construct(out[at] as object) as T;
        }
      : hydrate,
  };
}
