import { unpackDate } from '../core/calendar-date.js';
import type { StoredValue } from '../core/data-type.js';
import type { CodecRuntime, CompiledCodec } from './codec-runtime.js';
import { emitCodec } from './emitter.js';
import { type CodecContext, encoderWith, restoreRow } from './generic-codec.js';
import type { RowCodec } from './model.js';
import { readField, readTime } from './property-value.js';
import { integerAt, rowLayout, type Slot } from './row-layout.js';
import { fieldWriter, SAFE_TICKS_PER_MILLI, timeWriter } from './value-writers.js';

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

const DATE_LIMIT = 8.64e15;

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

function fieldReader(model: CodecContext, { field }: Slot): (cell: unknown) => unknown {
  if (field.type === 'DATE') return (cell) => readField(model, field, unpackDate(cell as number));
  if (field.type === 'BOOLEAN') return (cell) => readField(model, field, cell === 1);
  return (cell) => readField(model, field, cell as StoredValue);
}

/** Joins emitted code to a model's rules, transforms and precision. */
export function compiledCodec<T>(model: CodecContext, factory: CodecFactory): RowCodec<T> {
  const { rules, instances } = model;
  const { slots } = rowLayout(model.definition);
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
    restore: (stored) => restoreRow(model, stored) as T,
    encode: encoderWith(model, encode),
    hydrate: construct
      ? (keys, times, columns, from, to, out) => {
          const start = out.length;
          hydrate(keys, times, columns, from, to, out);
          for (let at = start; at < out.length; at++) out[at] = construct(out[at] as object) as T;
        }
      : hydrate,
  };
}
