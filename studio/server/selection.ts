// The devices, times and filters of a request, as steps of a query.
import { ArgumentError } from '../../src/index.js';
import type { ColumnInfo, DeviceId, Filter, Range, Span } from '../protocol.js';
import type { Step } from './query-steps.js';
import { columnNamed, type Row, type StudioModel } from './studio-model.js';

export function deviceIdOf(model: StudioModel, row: Row): DeviceId {
  return model.keys.map((key) => row[key] as string | number);
}

/** A filter that passes exactly these devices. */
export function deviceFilter({ id, keys }: StudioModel, devices: readonly DeviceId[]): Row {
  const filters = devices.map((device) => {
    if (device.length === keys.length) return Object.fromEntries(keys.map((key, at) => [key, device[at]]));
    throw new ArgumentError(`A device of ${id} has one value for each of its keys: ${keys.join(', ')}.`);
  });
  if (filters.length === 1) return filters[0]!;
  return keys.length === 1 ? { [keys[0]!]: { in: devices.flat() } } : { OR: filters };
}

export function deviceSteps(model: StudioModel, devices: readonly DeviceId[]): Step[] {
  return devices.length === 0 || model.keys.length === 0 ? [] : [['where', deviceFilter(model, devices)]];
}

export function perDevice({ keys }: StudioModel): Step[] {
  return keys.length === 0 ? [] : [['groupBy', ...keys]];
}

export function spanOf(range: Range): Span | null {
  if (range === null || 'from' in range) return range;
  const to = Date.now();
  return { from: to - range.last, to };
}

export function rangeStep({ from, to }: Span): Step {
  return ['range', new Date(from).toISOString(), new Date(to).toISOString()];
}

function operandOf({ property, role, type }: ColumnInfo, text: string): unknown {
  const refuse = (expected: string): never => {
    throw new ArgumentError(`The filter on ${property} needs ${expected}, not '${text}'.`);
  };
  if (type === 'BLOB') return refuse('a test for a missing value');
  if (type === 'BOOLEAN') return text === 'true' || (text === 'false' ? false : refuse('true or false'));
  if (!['INT32', 'INT64', 'FLOAT', 'DOUBLE'].includes(type)) return text;
  if (type === 'INT64' && role === 'field') return /^-?\d+$/.test(text) ? BigInt(text) : refuse('an integer');
  return text.trim() === '' || !Number.isFinite(Number(text)) ? refuse('a number') : Number(text);
}

export function filterStep(model: StudioModel, { property, operator, value }: Filter): Step {
  const column = columnNamed(model, property);
  const test = (): unknown => {
    if (operator === 'null') return null;
    if (operator === 'notNull') return { ne: null };
    if (operator === 'contains') return { like: `%${value.replace(/[\\%_]/g, '\\$&')}%` };
    return { [operator]: operandOf(column, value) };
  };
  return ['where', { [property]: test() }];
}
