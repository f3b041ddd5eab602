import type { Idl, IdlField, IdlMethod, IdlType } from './idl.js';
import { WIRE_TYPE } from './protocol.js';

const SCALARS: Partial<Record<IdlType['kind'], { type: string; suffix: string }>> = {
  bool: { type: 'boolean', suffix: 'Bool' },
  byte: { type: 'number', suffix: 'Byte' },
  i32: { type: 'number', suffix: 'I32' },
  i64: { type: 'bigint', suffix: 'I64' },
  string: { type: 'string', suffix: 'String' },
  binary: { type: 'Uint8Array', suffix: 'Binary' },
};

const indent = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

function scalar(type: IdlType): { type: string; suffix: string } {
  const found = SCALARS[type.kind];
  if (!found) throw new Error(`The stub generator has no support for ${type.kind}.`);
  return found;
}

function wireType({ kind }: IdlType): number {
  return WIRE_TYPE[kind === 'binary' ? 'string' : (kind as keyof typeof WIRE_TYPE)];
}

function typeText(type: IdlType): string {
  if (type.kind === 'struct') return type.name;
  if (type.kind === 'list') return `ReadonlyArray<${typeText(type.element)}>`;
  if (type.kind === 'map') return `ReadonlyMap<${typeText(type.key)}, ${typeText(type.value)}>`;
  return scalar(type).type;
}

function member({ name, required, type }: IdlField): string {
  return `readonly ${name}${required ? '' : '?'}: ${typeText(type)};`;
}

function writeValue(type: IdlType, value: string, depth = 0): string[] {
  const item = `item${depth}`;
  if (type.kind === 'struct') return [`write${type.name}(out, ${value});`];
  if (type.kind === 'list') {
    return [
      `out.writeListBegin(${wireType(type.element)}, ${value}.length);`,
      `for (const ${item} of ${value}) {`,
      ...indent(writeValue(type.element, item, depth + 1)),
      '}',
    ];
  }
  if (type.kind === 'map') {
    return [
      `out.writeMapBegin(${wireType(type.key)}, ${wireType(type.value)}, ${value}.size);`,
      `for (const ${item} of ${value}) {`,
      ...indent(writeValue(type.key, `${item}[0]`, depth + 1)),
      ...indent(writeValue(type.value, `${item}[1]`, depth + 1)),
      '}',
    ];
  }
  return [`out.write${scalar(type).suffix}(${value});`];
}

function writeFields(fields: readonly IdlField[], valueOf: (field: IdlField) => string): string[] {
  const body = fields.flatMap((field) => {
    const lines = [
      `out.writeFieldBegin('${field.name}', ${wireType(field.type)}, ${field.id});`,
      ...writeValue(field.type, valueOf(field)),
    ];
    return field.required ? lines : [`if (${valueOf(field)} !== undefined) {`, ...indent(lines), '}'];
  });
  return ['out.writeStructBegin();', ...body, 'out.writeFieldStop();', 'out.writeStructEnd();'];
}

function readValue(type: IdlType): string {
  if (type.kind === 'struct') return `read${type.name}(input)`;
  if (type.kind === 'list') {
    return `readList(input, ${wireType(type.element)}, () => ${readValue(type.element)})`;
  }
  if (type.kind === 'map') return `readMap(input, ${wireType(type.value)}, () => ${readValue(type.value)})`;
  return `input.read${scalar(type).suffix}()`;
}

function readFields(fields: readonly IdlField[]): string[] {
  return [
    ...fields.map(({ name, type }) => `let ${name}: ${typeText(type)} | undefined;`),
    'input.readStructBegin();',
    'for (;;) {',
    '  const { fid, ftype } = input.readFieldBegin();',
    `  if (ftype === ${WIRE_TYPE.stop}) break;`,
    ...fields.map(
      ({ id, name, type }) =>
        `  else if (fid === ${id} && ftype === ${wireType(type)}) ${name} = ${readValue(type)};`,
    ),
    '  else input.skip(ftype);',
    '}',
    'input.readStructEnd();',
  ];
}

function structWriter(name: string, fields: readonly IdlField[]): string[] {
  const body = writeFields(fields, (field) => `value.${field.name}`);
  return [`function write${name}(out: ProtocolWriter, value: ${name}): void {`, ...indent(body), '}'];
}

function structReader(name: string, fields: readonly IdlField[]): string[] {
  const members = fields.map((it) =>
    it.required ? `${it.name}: required(${it.name}, '${it.name}')` : it.name,
  );
  const body = [...readFields(fields), `return { ${members.join(', ')} };`];
  return [`function read${name}(input: ProtocolReader): ${name} {`, ...indent(body), '}'];
}

function resultReader(type: IdlType): { name: string; lines: string[] } {
  const name = `read${type.kind === 'struct' ? type.name : scalar(type).suffix}Result`;
  const body = [
    ...readFields([{ id: 0, name: 'result', type, required: true }]),
    "return required(result, 'the result');",
  ];
  return {
    name,
    lines: [`function ${name}(input: ProtocolReader): ${typeText(type)} {`, ...indent(body), '}'],
  };
}

/** A lone parameter is the request itself; several are the members of an object. */
function methodStub({ name, parameters, result }: IdlMethod): string[] {
  const lone = parameters.length === 1 ? parameters[0] : undefined;
  const several = parameters.length === 0 ? 'undefined' : `{ ${parameters.map(member).join(' ')} }`;
  return [
    `export const ${name}: Method<${lone ? typeText(lone.type) : several}, ${typeText(result)}> = {`,
    `  name: '${name}',`,
    `  write(out${parameters.length === 0 ? '' : ', request'}) {`,
    ...indent(indent(writeFields(parameters, (field) => (lone ? 'request' : `request.${field.name}`)))),
    '  },',
    `  read: ${resultReader(result).name},`,
    '};',
  ];
}

function structsWithin(idl: Idl, types: readonly IdlType[], found = new Set<string>()): Set<string> {
  for (const type of types) {
    if (type.kind === 'list') structsWithin(idl, [type.element], found);
    if (type.kind === 'map') structsWithin(idl, [type.value], found);
    if (type.kind !== 'struct' || found.has(type.name)) continue;
    const fieldTypes = idl.structs.get(type.name)!.map((field) => field.type);
    structsWithin(idl, fieldTypes, found.add(type.name));
  }
  return found;
}

/** TypeScript for a client: requests can only be written, and replies only read. */
export function emitStubs(idl: Idl): string {
  const results = idl.methods.map((method) => method.result);
  const parameters = idl.methods.flatMap((method) => method.parameters.map((field) => field.type));
  const written = structsWithin(idl, parameters);
  const read = structsWithin(idl, results);
  const parts = [
    [
      '// Generated from iotdb.thrift by `npm run stubs`. Do not edit.',
      "import { readList, readMap, required } from './protocol.js';",
      "import type { Method, ProtocolReader, ProtocolWriter } from './protocol.js';",
    ],
    ...[...idl.structs].flatMap(([name, fields]) => [
      [`export interface ${name} {`, ...indent(fields.map(member)), '}'],
      ...(written.has(name) ? [structWriter(name, fields)] : []),
      ...(read.has(name) ? [structReader(name, fields)] : []),
    ]),
    ...new Map(results.map(resultReader).map(({ name, lines }) => [name, lines])).values(),
    ...idl.methods.map(methodStub),
  ];
  return `${parts.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
