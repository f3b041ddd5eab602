// A field as the generic codec sees it: data in place of emitted code.
import type { RecordSink } from '../record/codec-runtime.js';
import type { FieldDefinition } from '../declare/definition.js';
import type { CodecContext } from './codec-context.js';
import type { Slot } from '../record/row-layout.js';
import { isConverted } from '../emit/value-source.js';
import { fieldWriter } from './value-writers.js';

/** How a field is stored. One `switch` on this costs far less than a call to a function for each field. */
export const enum StoreKind {
  Double,
  Float,
  Int32,
  Int64,
  Boolean,
  Text,
  InRangeByWriter,
  ByWriter,
}

const STORE_KINDS: Partial<Record<FieldDefinition['type'], StoreKind>> = {
  DOUBLE: StoreKind.Double,
  FLOAT: StoreKind.Float,
  INT32: StoreKind.Int32,
  INT64: StoreKind.Int64,
  BOOLEAN: StoreKind.Boolean,
  TEXT: StoreKind.Text,
  STRING: StoreKind.Text,
};

export interface FieldPlan {
  readonly property: string;
  readonly index: number;
  readonly kind: StoreKind;
  readonly isOptional: boolean;
  readonly offset: number;
  readonly min: number;
  readonly max: number;
  readonly write: (sink: RecordSink, at: number, value: unknown) => boolean;
}

export function planOf(model: CodecContext, slot: Slot): FieldPlan {
  const { field, index, offset } = slot;
  const { min, max } = model.rules.ranges[index]!;
  const converted = field.asNumber && !field.transformed ? StoreKind.InRangeByWriter : StoreKind.ByWriter;
  return {
    property: field.property,
    index,
    kind: isConverted(field) ? converted : (STORE_KINDS[field.type] ?? StoreKind.ByWriter),
    isOptional: field.presence !== 'required',
    offset,
    min,
    max,
    write: fieldWriter(model, slot),
  };
}

/** Stores a value in the record at `at`. False if it needs `validateRow`. */
export function store(plan: FieldPlan, sink: RecordSink, at: number, value: unknown): boolean {
  const word = at + (plan.offset >> 2);
  switch (plan.kind) {
    case StoreKind.ByWriter:
      return plan.write(sink, at, value);
    case StoreKind.Text:
      return typeof value === 'string' && sink.putText(word, value);
    case StoreKind.Boolean:
      sink.u8[at * 4 + plan.offset] = value === true ? 1 : 0;
      return typeof value === 'boolean';
    case StoreKind.Int64:
      if (typeof value !== 'bigint') return false;
      sink.i64[word >> 1] = value;
      return BigInt.asIntN(64, value) === value;
  }
  if (!(typeof value === 'number' && value >= plan.min && value <= plan.max)) return false;
  switch (plan.kind) {
    case StoreKind.Double:
      sink.f64[word >> 1] = value;
      return true;
    case StoreKind.Float:
      sink.f32[word] = value;
      return true;
    case StoreKind.Int32:
      sink.i32[word] = value;
      return (value | 0) === value;
    case StoreKind.InRangeByWriter:
      return plan.write(sink, at, value);
  }
}
