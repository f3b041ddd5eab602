import type { CodecRuntime, CompiledCodec } from '../record/codec-runtime.js';
import { emitCodec } from '../emit/emitter.js';
import type { CodecContext } from './codec-context.js';
import { encoderWith, hydratorWith, restoreRow } from './generic-codec.js';
import type { RowCodec } from '../model.js';
import { rowLayout } from '../record/row-layout.js';
import { fieldReader, timeReader } from './value-readers.js';
import { fieldWriter, timeWriter } from './value-writers.js';

/** Emitted code, from a generated file or from `compileCodec`. */
export type CodecFactory = (runtime: CodecRuntime) => CompiledCodec;

let compiledCount = 0;

/** The emitted code of a model, or `undefined` where the runtime forbids making code from text. */
export function compileCodec(model: CodecContext): CodecFactory | undefined {
  try {
    // V8 gives equal texts one function, whose optimised code would then have to serve several models.
    const source = `'use strict'; return ${emitCodec(model.definition, 'js')} // ${compiledCount++}`;
    return (new Function(source) as () => CodecFactory)();
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}

/** Joins emitted code to a model's rules, transforms and precision. */
export function compiledCodec<T>(model: CodecContext, factory: CodecFactory): RowCodec<T> {
  const { rules, instances } = model;
  const { slots } = rowLayout(model.definition);
  const emitted = factory({
    min: (field) => rules.ranges[field]!.min,
    max: (field) => rules.ranges[field]!.max,
    otherRules: rules.others,
    millis: { earliest: Infinity, latest: -Infinity, ticksPerMilli: NaN },
    putTime: timeWriter(model),
    writer: (field) => fieldWriter(model, slots[field]!),
    timeAt: timeReader(model),
    reader: (field) => fieldReader(model, slots[field]!.field),
    rowClass(assign) {
      const Row: ReturnType<CodecRuntime['rowClass']> = Object.assign(assign, {
        prototype: instances.prototype,
      }) as never;
      // Keep one instance alive, so that V8 retains this class's hidden class and optimised code.
      if (!instances.hasAccessors) Object.assign(Row, { blank: new Row() });
      return Row;
    },
    part: (part) => part,
    codec: (codec) => codec,
  });

  return {
    restore: (stored) => restoreRow(model, stored) as T,
    encode: encoderWith(model, emitted.encode),
    hydrate: hydratorWith(model, emitted.hydrate),
  };
}
