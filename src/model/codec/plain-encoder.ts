import type { CompiledCodec, DeviceTree, RecordSink } from '../record/codec-runtime.js';
import type { ModelDefinition } from '../declare/definition.js';
import { planOf, store } from './field-plan.js';
import type { CodecContext } from './codec-context.js';
import { rowLayout } from '../record/row-layout.js';
import { timeWriter } from './value-writers.js';

type Row = Readonly<Record<string, unknown>>;

/** A separate function, because its caller would otherwise allocate a context for the closure on every call. */
function keyValues(keys: ModelDefinition['keys'], row: Row): unknown[] {
  return keys.map((key) => row[key.property]);
}

/** The number of the row's device, or -1 when its keys are not valid. */
function findDevice(keys: ModelDefinition['keys'], row: Row, sink: RecordSink): number {
  let found: (DeviceTree & number) | undefined =
    keys.length > 0 ? (sink.devices as never) : sink.devices.get(undefined);
  for (let key = 0; key < keys.length; key++) found = found?.get(row[keys[key]!.property]);
  return found ?? sink.addDevice(keyValues(keys, row));
}

/** The fast path of emitted code, as a loop over the fields. */
export function plainEncoder(model: CodecContext): CompiledCodec['encode'] {
  const { keys, time } = model.definition;
  const { slots, words, nullWord } = rowLayout(model.definition);
  const { others } = model.rules;
  const putTime = timeWriter(model);
  const plans = slots.map((slot) => planOf(model, slot));
  return (row, sink) => {
    const device = findDevice(keys, row, sink);
    if (device < 0) return false;
    const at = sink.begin();
    const { i32 } = sink;
    for (let word = at; word < at + words; word++) i32[word] = 0;
    if (!putTime(sink, at, row[time.property])) return false;
    let anyNull = false;
    for (let index = 0; index < plans.length; index++) {
      const plan = plans[index]!;
      const value = row[plan.property];
      if (plan.isOptional && (value === null || value === undefined)) {
        i32[at + nullWord + (index >> 5)]! |= 1 << index;
        anyNull = true;
      } else if (!store(plan, sink, at, value)) return false;
    }
    if (others !== null && !others(row)) return false;
    sink.commit(device, anyNull);
    return true;
  };
}
