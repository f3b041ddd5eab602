import type { DataTypeName } from '../core/data-type.js';
import type { FieldDefinition, ModelDefinition } from './definition.js';
import { type RowLayout, rowLayout, type Slot } from './row-layout.js';
import { stringLiteral } from './source-text.js';

/** The version of the convention between emitted code and `CodecRuntime`, the record's layout included. */
export const CODEC_FORMAT = 1;

/** All of a definition that its emitted code depends on, one line for each property. */
export function shapeOf({ keys, time, fields }: ModelDefinition): string[] {
  const traits = (field: FieldDefinition): string =>
    [field.type, field.presence, field.asNumber && 'number', field.transformed && 'transformed']
      .filter(Boolean)
      .join(' ');
  return [
    ...keys.map((key) => `${key.property}: key ${key.type}`),
    `${time.property}: time ${time.unit}`,
    ...fields.map((field) => `${field.property}: ${field.role} ${traits(field)}`),
  ];
}

const indent = (lines: readonly string[]): string[] => lines.map((line) => line && `  ${line}`);
const member = (object: string, property: string): string => `${object}[${stringLiteral(property)}]`;

/** Whether the property's value differs from the cell's, so that the runtime converts it. */
function isConverted({ type, asNumber, transformed }: FieldDefinition): boolean {
  return transformed || asNumber || type === 'TIMESTAMP' || type === 'DATE';
}

function isRanged(field: FieldDefinition): boolean {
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

function storeValue(slot: Slot): string[] {
  const { field, index, offset } = slot;
  const v = `v${index}`;
  const require = (...tests: string[]): string => `if (!(${tests.join(' && ')})) return false;`;
  const inRange = [`typeof ${v} === 'number'`, `${v} >= min${index}`, `${v} <= max${index}`];
  if (isConverted(field))
    return [require(...(isRanged(field) ? inRange : []), `write${index}(sink, at, ${v})`)];

  const store = `${cell(VIEWS[field.type] ?? '', slot)} = ${v}`;
  switch (field.type) {
    case 'BOOLEAN':
      return [require(`typeof ${v} === 'boolean'`), `${store} ? 1 : 0;`];
    case 'INT32':
      return [require(...inRange, `(${v} | 0) === ${v}`), `${store};`];
    case 'INT64':
      return [require(`typeof ${v} === 'bigint'`, `BigInt.asIntN(64, ${v}) === ${v}`), `${store};`];
    case 'FLOAT':
    case 'DOUBLE':
      return [require(...inRange), `${store};`];
    case 'BLOB':
      return [require(`${v} instanceof Uint8Array`, `sink.putBytes(at + ${offset / 4}, ${v})`)];
    default:
      return [require(`typeof ${v} === 'string'`, `sink.putText(at + ${offset / 4}, ${v})`)];
  }
}

function encodeField(slot: Slot, layout: RowLayout): string[] {
  const { field, index, offset } = slot;
  const read = `const v${index} = ${member('row', field.property)};`;
  if (field.presence === 'required') return [read, ...storeValue(slot)];
  const word = `i32[at + ${offset / 4}]`;
  let filler = layout.narrow.includes(slot) ? word : `${word} = i32[at + ${offset / 4 + 1}]`;
  if (layout.flags.includes(slot)) filler = cell('u8', slot);
  return [
    read,
    `if (v${index} === null || v${index} === undefined) {`,
    ...indent([`nulls${index >> 5} |= 1 << ${index & 31};`, `${filler} = 0;`]),
    '} else {',
    ...indent(storeValue(slot)),
    '}',
  ];
}

function encoder({ keys, time, fields }: ModelDefinition): string[] {
  const layout = rowLayout({ fields });
  const names = keys.map((_, at) => `k${at}`);
  const lookUp = (names.length > 0 ? names : ['undefined']).map((name) => `get(${name})`).join('?.');
  const nullWords = Array.from({ length: layout.nullWords }, (_, at) => `nulls${at}`);
  const inlined = fields.filter((field) => !isConverted(field));
  const views = new Set(['i32', ...inlined.flatMap((field) => VIEWS[field.type] ?? [])]);
  return [
    ...keys.map((key, at) => `const k${at} = ${member('row', key.property)};`),
    `const device = sink.devices.${lookUp} ?? sink.addDevice([${names.join(', ')}]);`,
    'if (device < 0) return false;',
    'const at = sink.begin();',
    `const { ${[...views].join(', ')} } = sink;`,
    `if (!putTime(sink, at, ${member('row', time.property)})) return false;`,
    ...nullWords.map((name) => `let ${name} = 0;`),
    ...layout.slots.flatMap((slot) => encodeField(slot, layout)),
    'if (otherRules !== null && !otherRules(row)) return false;',
    ...nullWords.map((name, at) => `i32[at + ${layout.nullWord + at}] = ${name};`),
    `sink.commit(device, ${nullWords.map((name) => `${name} !== 0`).join(' || ')});`,
    'return true;',
  ];
}

function hydrator({ keys, fields }: ModelDefinition, present: string): string[] {
  const value = (field: FieldDefinition, at: number): string => {
    let read = field.type === 'BOOLEAN' ? `c${at}[i] === 1` : `c${at}[i]`;
    if (isConverted(field)) read = `read${at}(c${at}[i])`;
    return `n${at} !== null && n${at}[i] === 1 ? ${field.presence === 'optional' ? 'undefined' : 'null'} : ${read},`;
  };
  return [
    ...keys.map((_, at) => `const k${at} = keys[${at}];`),
    ...fields.map((_, at) => `const { values: c${at}, nulls: n${at} } = columns[${at}]${present};`),
    'for (let i = from; i < to; i++) {',
    ...indent([
      'const row = new Row(',
      ...indent([...keys.map((_, at) => `k${at},`), 'timeAt(times, i),', ...fields.map(value)]),
      ');',
      'out.push(row);',
    ]),
    '}',
  ];
}

/**
 * A function expression that takes a `CodecRuntime` and returns the model's `CompiledCodec`. Names from the
 * model appear only inside string literals.
 */
export function emitCodec(definition: ModelDefinition, language: 'js' | 'ts'): string {
  const { keys, time, fields } = definition;
  const typed = language === 'ts';
  const properties = [...keys, time, ...fields].map(({ property }) => property);
  const constants = fields.flatMap((field, at) => [
    ...(isRanged(field) ? [`const min${at} = runtime.min(${at}), max${at} = runtime.max(${at});`] : []),
    ...(isConverted(field)
      ? [`const write${at} = runtime.writer(${at}), read${at} = runtime.reader(${at});`]
      : []),
  ]);
  return [
    `(runtime${typed ? ': CodecRuntime' : ''}) => {`,
    ...indent([
      'const { otherRules, putTime, timeAt } = runtime;',
      ...constants,
      `const Row = runtime.rowClass(function (${properties.map((_, at) => `p${at}`).join(', ')}) {`,
      ...indent(properties.map((property, at) => `${member('this', property)} = p${at};`)),
      '});',
      'return runtime.codec({',
      ...indent([
        'encode(row, sink) {',
        ...indent(encoder(definition)),
        '},',
        `hydrate(${keys.length > 0 ? 'keys' : '_keys'}, times, columns, from, to, out) {`,
        ...indent(hydrator(definition, typed ? '!' : '')),
        '},',
      ]),
      '});',
    ]),
    '}',
  ].join('\n');
}
