import { expected, type StoredValue } from '../../core/data/data-type.js';
import { isRecord } from '../../core/input/options.js';
import { isMap, isThenable } from '../../core/input/value-kind.js';
import type { CompiledCodec } from '../record/codec-runtime.js';
import type { KeyValues } from '../declare/definition.js';
import type { CodecContext } from './codec-context.js';
import { allowsEmptyRows, unknownProperty } from './empty-row.js';
import type { RowCodec, RowProblem } from '../model.js';
import { plainEncoder } from './plain-encoder.js';
import { plainHydrator } from './plain-hydrator.js';
import {
  ValueError,
  readField,
  readTime,
  storedField,
  storedKey,
  storedTime,
} from '../record/property-value.js';
import type { RowBuffer, StoredRow } from '../record/row-buffer.js';

type Encode = RowCodec<object>['encode'];

const MISSING = new ValueError('it is missing. Give a value, or declare the field nullable');

/** The full validation: appends a valid row, or returns each of its faults. */
export function validateRow(
  model: Omit<CodecContext, 'instances'>,
  row: unknown,
  buffer: RowBuffer,
): RowProblem[] | undefined {
  if (!isRecord(row) || isThenable(row) || isMap(row))
    return [{ property: '', message: expected('a row object', row) }];
  const { definition, rules } = model;
  const problems: RowProblem[] = [];
  const check = <V>(property: string, given: unknown, stored: V | ValueError): V => {
    const message = stored instanceof ValueError ? stored.problem : rules.checks.get(property)?.(row, given);
    if (message !== undefined) problems.push({ property, message });
    return stored as V;
  };

  const keys = definition.keys.map((key) => {
    const value = row[key.property];
    check(key.property, value, storedKey(model, key, value));
    return value;
  }) as KeyValues;
  const time = row[definition.time.property];
  const ticks = check(definition.time.property, time, storedTime(model, time));
  const values = definition.fields.map((field) => {
    const value = row[field.property];
    if (value != null) return check<StoredValue>(field.property, value, storedField(model, field, value));
    return check(field.property, value, field.presence === 'required' ? MISSING : null);
  });
  if (problems.length > 0) return problems;

  const oversize = buffer.append({ keys, ticks, values });
  if (!oversize) return undefined;
  const message = `the row is larger than one request may be (${buffer.heap.maxRowBytes} bytes); raise maxFrameSize here and on the server`;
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

/** V8 keeps most objects with more properties than this as hash tables. */
const MOST_PLAIN_PROPERTIES = 128;

/** Refuses a row that stores nothing because its values are under names that the model does not have. */
function refusingUnknown({ definition, instances }: CodecContext, encode: Encode): Encode {
  return (row, buffer) => {
    const problems = encode(row, buffer);
    if (problems || !buffer.isEmpty(buffer.length - 1)) return problems;
    const problem = unknownProperty(definition, instances.prototype, row as Record<string, unknown>);
    if (!problem) return undefined;
    buffer.length--;
    return [problem];
  };
}

/** Tries the fast path first, and gives the rows that it declines to `validateRow`. */
export function encoderWith(model: CodecContext, fastPath: CompiledCodec['encode']): Encode {
  const encodeOrValidate: Encode = (row, buffer) =>
    typeof row === 'object' && row !== null && fastPath(row as Record<string, unknown>, buffer)
      ? undefined
      : validateRow(model, row, buffer);
  const encode = allowsEmptyRows(model.definition)
    ? refusingUnknown(model, encodeOrValidate)
    : encodeOrValidate;
  if (model.definition.fields.length <= MOST_PLAIN_PROPERTIES) return encode;
  return (row, buffer) => {
    // Walks the table from end to end, which brings it into the processor's cache far sooner than look-ups do.
    if (typeof row === 'object' && row !== null) Object.getOwnPropertySymbols(row);
    return encode(row, buffer);
  };
}

/** Rows are restored to be handed back, so one that cannot be read as an instance comes in the server's terms. */
export function restoreRow(model: CodecContext, stored: StoredRow): object {
  try {
    return instanceOf(model, stored);
  } catch {
    const { keys, time, fields } = model.definition;
    const values = [...stored.keys, stored.ticks, ...stored.values];
    return Object.fromEntries([...keys, time, ...fields].map(({ property }, at) => [property, values[at]]));
  }
}

/** Runs the class's constructor for the rows that `hydrate` makes, where that is needed. */
export function hydratorWith(
  { instances: { construct } }: CodecContext,
  hydrate: CompiledCodec['hydrate'],
): CompiledCodec['hydrate'] {
  if (!construct) return hydrate;
  return (keys, times, columns, from, to, out) => {
    const start = out.length;
    hydrate(keys, times, columns, from, to, out);
    for (let at = start; at < out.length; at++) out[at] = construct(out[at] as object);
  };
}

/** The codec for runtimes that forbid making code from text. */
export function genericCodec<T>(model: CodecContext): RowCodec<T> {
  return {
    encode: encoderWith(model, plainEncoder(model)),
    restore: (stored) => restoreRow(model, stored) as T,
    hydrate: hydratorWith(model, plainHydrator(model)),
  };
}
