// The pieces of emitted code that read and test a row. Field `n` is held in `vn`, and key `n` in `kn`.
import type { DataTypeName } from '../../core/data/data-type.js';
import type { FieldDefinition, ModelDefinition } from '../declare/definition.js';
import type { Slot } from '../record/row-layout.js';
import { member } from './source-text.js';

/** Whether the property's value differs from the cell's, so that the runtime converts it. */
export function isConverted({ type, asNumber, transformed }: FieldDefinition): boolean {
  return transformed || asNumber || type === 'TIMESTAMP' || type === 'DATE';
}

export function isConvertedOnRead(field: FieldDefinition): boolean {
  return isConverted(field) || field.asDecimal;
}

export function isRanged(field: FieldDefinition): boolean {
  return !field.transformed && (field.asNumber || ['INT32', 'FLOAT', 'DOUBLE'].includes(field.type));
}

/** The typed array and the index at which a slot's first word lies in each view. */
export function cell(view: string, { offset }: Slot): string {
  if (view === 'u8') return `u8[at * 4 + ${offset}]`;
  return view.endsWith('64') ? `${view}[(at >> 1) + ${offset / 8}]` : `${view}[at + ${offset / 4}]`;
}

type View = 'u8' | 'i32' | 'i64' | 'f32' | 'f64';

const VIEWS: Readonly<Partial<Record<DataTypeName, View>>> = {
  BOOLEAN: 'u8',
  INT32: 'i32',
  INT64: 'i64',
  FLOAT: 'f32',
  DOUBLE: 'f64',
};

/** The fast path's test of a value. Texts, bytes and converted values are stored by the same call that tests them. */
export function valueTest({ field, index, offset }: Slot): string {
  const v = `v${index}`;
  const inRange = `typeof ${v} === 'number' && ${v} >= min${index} && ${v} <= max${index}`;
  if (isConverted(field)) return `${isRanged(field) ? `${inRange} && ` : ''}write${index}(sink, at, ${v})`;
  switch (field.type) {
    case 'BOOLEAN':
      return `typeof ${v} === 'boolean'`;
    case 'INT32':
      return `${inRange} && (${v} | 0) === ${v}`;
    case 'INT64':
      return `typeof ${v} === 'bigint' && BigInt.asIntN(64, ${v}) === ${v}`;
    case 'FLOAT':
    case 'DOUBLE':
      return inRange;
    case 'BLOB':
      return `${v} instanceof Uint8Array && sink.putBytes(at + ${offset / 4}, ${v})`;
    default:
      return `typeof ${v} === 'string' && sink.putText(at + ${offset / 4}, ${v})`;
  }
}

export const viewOf = ({ field }: Slot): string | undefined =>
  isConverted(field) ? undefined : VIEWS[field.type];
export const isOptional = ({ field }: Slot): boolean => field.presence !== 'required';
export const isMissing = ({ index }: Slot): string => `v${index} === null || v${index} === undefined`;

/** All come before the first test, so that the processor can wait for several at once. */
export function reads(slots: readonly Slot[]): string[] {
  return slots.map(({ field, index }) => `const v${index} = ${member('row', field.property)};`);
}

export function keyReads({ keys }: ModelDefinition): string[] {
  return keys.map((key, at) => `const k${at} = ${member('row', key.property)};`);
}

export function deviceLookUp({ keys }: ModelDefinition): string {
  const names = keys.map((_, at) => `k${at}`);
  const path = (names.length > 0 ? names : ['undefined']).map((name) => `get(${name})`).join('?.');
  return `sink.devices.${path} ?? sink.addDevice([${names.join(', ')}])`;
}
