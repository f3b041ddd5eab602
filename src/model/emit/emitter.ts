import type { FieldDefinition, ModelDefinition } from '../declare/definition.js';
import { emitEncoder } from './encoder-source.js';
import { rowLayout } from '../record/row-layout.js';
import { indent, member } from './source-text.js';
import { isConverted, isConvertedOnRead, isRanged } from './value-source.js';

/** The version of the convention between emitted code and `CodecRuntime`, the record's layout included. */
export const CODEC_FORMAT = 1;

/** All of a definition that its emitted code depends on, one line for each property. */
export function shapeOf({ keys, time, fields }: ModelDefinition): string[] {
  const traits = (field: FieldDefinition): string =>
    [
      field.type,
      field.presence,
      field.asNumber && 'number',
      field.asDecimal && 'decimal',
      field.transformed && 'transformed',
    ]
      .filter(Boolean)
      .join(' ');
  return [
    ...keys.map((key) => `${key.property}: key ${key.type}`),
    `${time.property}: time ${time.unit}`,
    ...fields.map((field) => `${field.property}: ${field.role} ${traits(field)}`),
  ];
}

function hydrator({ keys, fields }: ModelDefinition, present: string): string[] {
  const value = (field: FieldDefinition, at: number): string => {
    let read = field.type === 'BOOLEAN' ? `c${at}[i] === 1` : `c${at}[i]`;
    if (isConvertedOnRead(field)) read = `read${at}(c${at}[i])`;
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
      'out[out.length] = row;',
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
  const encoder = emitEncoder(definition, rowLayout(definition));
  const constants = fields.flatMap((field, at) => [
    ...(isRanged(field) ? [`const min${at} = runtime.min(${at}), max${at} = runtime.max(${at});`] : []),
    ...(isConverted(field) ? [`const write${at} = runtime.writer(${at});`] : []),
    ...(isConvertedOnRead(field) ? [`const read${at} = runtime.reader(${at});`] : []),
  ]);
  return [
    `(runtime${typed ? ': CodecRuntime' : ''}) => {`,
    ...indent([
      'const { otherRules, putTime, timeAt } = runtime;',
      ...constants,
      ...encoder.helpers,
      `const Row = runtime.rowClass(function (${properties.map((_, at) => `p${at}`).join(', ')}) {`,
      ...indent(properties.map((property, at) => `${member('this', property)} = p${at};`)),
      '});',
      'return runtime.codec({',
      ...indent([
        ...encoder.method,
        `hydrate(${keys.length > 0 ? 'keys' : '_keys'}, times, columns, from, to, out) {`,
        ...indent(hydrator(definition, typed ? '!' : '')),
        '},',
      ]),
      '});',
    ]),
    '}',
  ].join('\n');
}
