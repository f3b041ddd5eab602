import type { CompiledCodec, DeviceTree, RecordSink } from './codec-runtime.js';
import type { CodecContext } from './generic-codec.js';
import { rowLayout, type Slot } from './row-layout.js';
import { fieldWriter, timeWriter } from './value-writers.js';

type Writer = (sink: RecordSink, at: number, value: unknown) => boolean;

function checkedWriter(model: CodecContext, slot: Slot): Writer {
  const { field, index, offset } = slot;
  const { min, max } = model.rules.ranges[index]!;
  const word = offset >> 2;
  const write = fieldWriter(model, slot);
  if (field.transformed) return write;
  const inRange = (value: unknown): value is number =>
    typeof value === 'number' && value >= min && value <= max;
  switch (field.type) {
    case 'DOUBLE':
      return (sink, at, value) => inRange(value) && ((sink.f64[(at + word) >> 1] = value), true);
    case 'FLOAT':
      return (sink, at, value) => inRange(value) && ((sink.f32[at + word] = value), true);
    case 'INT32':
      return (sink, at, value) => inRange(value) && (sink.i32[at + word] = value) === (value | 0);
    case 'BOOLEAN':
      return (sink, at, value) =>
        typeof value === 'boolean' && ((sink.u8[at * 4 + offset] = value ? 1 : 0), true);
    case 'TEXT':
    case 'STRING':
      return (sink, at, value) => typeof value === 'string' && sink.putText(at + word, value);
    default:
      return field.asNumber ? (sink, at, value) => inRange(value) && write(sink, at, value) : write;
  }
}

/** Does what emitted code does, by a loop over the fields: it takes the rows that are plainly right. */
export function plainEncoder(model: CodecContext): CompiledCodec['encode'] {
  const { keys, time, fields } = model.definition;
  const { slots, words, nullWord } = rowLayout(model.definition);
  const { others } = model.rules;
  const putTime = timeWriter(model);
  const writers = slots.map((slot) => checkedWriter(model, slot));
  return (row, sink) => {
    let found: (DeviceTree & number) | undefined =
      keys.length > 0 ? (sink.devices as never) : sink.devices.get(undefined);
    for (const key of keys) found = found?.get(row[key.property]);
    const device = found ?? sink.addDevice(keys.map((key) => row[key.property]));
    if (device < 0) return false;
    const at = sink.begin();
    const { i32 } = sink;
    for (let word = at; word < at + words; word++) i32[word] = 0;
    if (!putTime(sink, at, row[time.property])) return false;
    let anyNull = false;
    for (let index = 0; index < fields.length; index++) {
      const { property, presence } = fields[index]!;
      const value = row[property];
      if (value == null && presence !== 'required') {
        i32[at + nullWord + (index >> 5)]! |= 1 << index;
        anyNull = true;
      } else if (!writers[index]!(sink, at, value)) return false;
    }
    if (others !== null && !others(row)) return false;
    sink.commit(device, anyNull);
    return true;
  };
}
