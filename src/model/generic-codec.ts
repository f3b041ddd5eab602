import { expected, type StoredValue } from '../core/data-type.js';
import { isRecord } from '../core/options.js';
import { storedCell } from '../wire/column.js';
import type { KeyValues } from './definition.js';
import type { InstanceMaker } from './instances.js';
import type { RowCodec, RowProblem } from './model.js';
import {
  Misfit,
  readField,
  readTime,
  storedField,
  storedKey,
  storedTime,
  type ValueContext,
} from './property-value.js';
import type { RowBuffer, StoredRow } from './row-buffer.js';
import type { ModelRules } from './rules.js';

/** What every kind of codec is made from. */
export type CodecContext = ValueContext & { readonly rules: ModelRules; readonly instances: InstanceMaker };

const MISSING = new Misfit('it is missing. Give a value, or declare the field nullable');

function encodeRow(model: CodecContext, row: unknown, buffer: RowBuffer): RowProblem[] | undefined {
  if (!isRecord(row)) return [{ property: '', message: expected('a row object', row) }];
  const { definition, rules } = model;
  const problems: RowProblem[] = [];
  const judge = <V>(property: string, given: unknown, stored: V | Misfit): V => {
    const message = stored instanceof Misfit ? stored.problem : rules.checks.get(property)?.(row, given);
    if (message !== undefined) problems.push({ property, message });
    return stored as V;
  };

  const keys = definition.keys.map((key) => {
    const value = row[key.property];
    judge(key.property, value, storedKey(model, key, value));
    return value;
  }) as KeyValues;
  const time = row[definition.time.property];
  const ticks = judge(definition.time.property, time, storedTime(model, time));
  const values = definition.fields.map((field) => {
    const value = row[field.property];
    if (value != null) return judge<StoredValue>(field.property, value, storedField(model, field, value));
    return judge(field.property, value, field.presence === 'required' ? MISSING : null);
  });
  if (problems.length > 0) return problems;

  const oversize = buffer.append({ keys, ticks, values });
  if (!oversize) return undefined;
  const message = `the row is larger than one request may be (${buffer.maxTextBytes} bytes); raise maxFrameSize here and on the server`;
  return [{ property: oversize.field.property, message }];
}

function instanceOf(model: CodecContext, { keys, ticks, values }: StoredRow): object {
  const { definition, instances } = model;
  const row = Object.create(instances.prototype) as Record<string, unknown>;
  definition.keys.forEach((key, at) => (row[key.property] = keys[at]));
  row[definition.time.property] = readTime(model, ticks);
  definition.fields.forEach(
    (field, at) => (row[field.property] = readField(model, field, values[at] ?? null)),
  );
  return instances.construct?.(row) ?? row;
}

/** The codec that needs no code made for it. It has the last word on every row that emitted code passes over. */
export function genericCodec<T>(model: CodecContext): RowCodec<T> {
  const { fields } = model.definition;
  return {
    encode: (row, buffer) => encodeRow(model, row, buffer),
    restore: (stored) => instanceOf(model, stored) as T,
    hydrate(keys, times, columns, from, to, out) {
      for (let row = from; row < to; row++) {
        const values = fields.map((field, at) => storedCell(field.type, columns[at]!, row));
        out.push(instanceOf(model, { keys, ticks: times[row]!, values }) as T);
      }
    },
  };
}
