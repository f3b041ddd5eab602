import { inSlices } from '../core/batches.js';
import type { DataTypeName } from '../core/data-type.js';
import type { FieldDefinition, ModelDefinition } from './definition.js';
import { type RowLayout, rowLayout, type Slot } from './row-layout.js';
import { indent, member } from './source-text.js';

/** One word of null bits. V8 does not optimise a function with hundreds of fields, so each part has its own. */
export const FIELDS_PER_PART = 32;

/** Whether the property's value differs from the cell's, so that the runtime converts it. */
export function isConverted({ type, asNumber, transformed }: FieldDefinition): boolean {
  return transformed || asNumber || type === 'TIMESTAMP' || type === 'DATE';
}

export function isRanged(field: FieldDefinition): boolean {
  return !field.transformed && (field.asNumber || ['INT32', 'FLOAT', 'DOUBLE'].includes(field.type));
}

/** The typed array and the index at which a slot's first word lies in each view. */
function cell(view: string, { offset }: Slot): string {
  if (view === 'u8') return `u8[at * 4 + ${offset}]`;
  return view.endsWith('64') ? `${view}[(at >> 1) + ${offset / 8}]` : `${view}[at + ${offset / 4}]`;
}

const VIEWS: Readonly<Partial<Record<DataTypeName, string>>> = {
  BOOLEAN: 'u8',
  INT32: 'i32',
  INT64: 'i64',
  FLOAT: 'f32',
  DOUBLE: 'f64',
};

/** Whether a value is plainly right. Texts, bytes and converted values are stored by the same call that tests them. */
function valueTest({ field, index, offset }: Slot): string {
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

const viewOf = ({ field }: Slot): string | undefined => (isConverted(field) ? undefined : VIEWS[field.type]);
const mayLack = ({ field }: Slot): boolean => field.presence !== 'required';
const isMissing = ({ index }: Slot): string => `v${index} === null || v${index} === undefined`;

/** All come before the first test, so that the processor can wait for several at once. */
function reads(slots: readonly Slot[]): string[] {
  return slots.map(({ field, index }) => `const v${index} = ${member('row', field.property)};`);
}

function storeField(slot: Slot, layout: RowLayout): string[] {
  const { index, offset } = slot;
  const view = viewOf(slot);
  const store = [
    `if (!(${valueTest(slot)})) return false;`,
    ...(view ? [`${cell(view, slot)} = v${index}${view === 'u8' ? ' ? 1 : 0' : ''};`] : []),
  ];
  if (!mayLack(slot)) return store;
  const word = cell('i32', slot);
  let filler = layout.narrow.includes(slot) ? word : `${word} = i32[at + ${offset / 4 + 1}]`;
  if (layout.flags.includes(slot)) filler = cell('u8', slot);
  return [
    `if (${isMissing(slot)}) {`,
    ...indent([`nulls |= 1 << ${index & 31};`, `${filler} = 0;`]),
    '} else {',
    ...indent(store),
    '}',
  ];
}

function storePart(slots: readonly Slot[], part: number, layout: RowLayout): string[] {
  const flagFiller = slots.some((slot) => mayLack(slot) && layout.flags.includes(slot)) ? ['u8'] : [];
  const views = new Set(['i32', ...flagFiller, ...slots.flatMap((slot) => viewOf(slot) ?? [])]);
  return [
    `const { ${[...views].join(', ')} } = sink;`,
    ...reads(slots),
    'let nulls = 0;',
    ...slots.flatMap((slot) => storeField(slot, layout)),
    `i32[at + ${layout.nullWord + part}] = nulls;`,
  ];
}

/** Finds the device and starts a record with its time. Comparing keys with a `guess` is quicker than a look-up. */
function opening({ keys, time }: ModelDefinition, refuse: string, guesses: boolean): string[] {
  const names = keys.map((_, at) => `k${at}`);
  const path = (names.length > 0 ? names : ['undefined']).map((name) => `get(${name})`).join('?.');
  const lookUp = `sink.devices.${path} ?? sink.addDevice([${names.join(', ')}])`;
  const isGuessed = ['guess >= 0', ...names.map((name, at) => `${name} === sink.deviceKeys[guess]?.[${at}]`)];
  return [
    ...keys.map((key, at) => `const k${at} = ${member('row', key.property)};`),
    `const device = ${guesses ? `${isGuessed.join(' && ')} ? guess : ` : ''}${lookUp};`,
    `if (device < 0) ${refuse}`,
    'const at = sink.begin();',
    `if (!putTime(sink, at, ${member('row', time.property)})) ${refuse}`,
  ];
}

function checkMethod(definition: ModelDefinition, slots: readonly Slot[], typed: boolean): string[] {
  const test = (slot: Slot): string =>
    mayLack(slot) ? `${isMissing(slot)} || (${valueTest(slot)})` : valueTest(slot);
  const body = [
    `const row = rows[i]${typed ? ' as { readonly [name: string]: unknown } | null' : ''};`,
    "if (typeof row !== 'object' || row === null) return i;",
    ...opening(definition, 'return i;', false),
    ...reads(slots),
    ...slots.map((slot) => `if (!(${test(slot)})) return i;`),
    'if (otherRules !== null && !otherRules(row)) return i;',
    'deviceOf[i] = device;',
  ];
  return [
    'check(rows, from, to, sink, deviceOf) {',
    ...indent(['for (let i = from; i < to; i++) {', ...indent(body), '}', 'return to;']),
    '},',
  ];
}

/** The `encode` and `check` methods of a `CompiledCodec`, and the declarations that they need before them. */
export function emitEncoder(
  definition: ModelDefinition,
  typed: boolean,
): { helpers: string[]; methods: string[] } {
  const layout = rowLayout(definition);
  const [first = [], ...others] = inSlices(layout.slots, FIELDS_PER_PART);
  const otherNulls = others.flatMap((slots, at) =>
    slots.some(mayLack) ? [`i32[at + ${layout.nullWord + at + 1}] !== 0`] : [],
  );
  return {
    helpers: others.flatMap((slots, at) => [
      `const part${at + 1} = runtime.part((row, sink, at) => {`,
      ...indent([...storePart(slots, at + 1, layout), 'return true;']),
      '});',
    ]),
    methods: [
      'encode(row, sink, guess) {',
      ...indent([
        ...opening(definition, 'return false;', true),
        ...storePart(first, 0, layout),
        ...others.map((_, at) => `if (!part${at + 1}(row, sink, at)) return false;`),
        'if (otherRules !== null && !otherRules(row)) return false;',
        `sink.commit(device, ${['nulls !== 0', ...otherNulls].join(' || ')});`,
        'return true;',
      ]),
      '},',
      ...(others.length === 0 ? checkMethod(definition, first, typed) : []),
    ],
  };
}
