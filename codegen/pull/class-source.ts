import { type DataTypeName, STORED_AS } from '../../src/core/data/data-type.js';
import { isRecord } from '../../src/core/input/options.js';
import type { ModelDeclaration, PropertyDeclaration } from '../../src/model/declare/declaration.js';
import { stringLiteral } from '../../src/model/emit/source-text.js';

const DECORATORS = { key: 'Key', time: 'Time', field: 'Field', attribute: 'Attribute' } as const;

const TYPESCRIPT_TYPES: Readonly<Record<DataTypeName, string>> = { ...STORED_AS, TIMESTAMP: 'Date' };

/** Empty for `undefined`, and for an object that holds nothing else. */
function literal(value: unknown): string {
  if (value === undefined) return '';
  if (typeof value === 'string') return stringLiteral(value);
  if (!isRecord(value)) return String(value);
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${/^[A-Za-z_]\w*$/.test(key) ? key : stringLiteral(key)}: ${literal(member)}`);
  return members.length > 0 ? `{ ${members.join(', ')} }` : '';
}

/** Arguments as source, less the empty ones. */
export function argumentList(...args: unknown[]): string {
  return args.map(literal).filter(Boolean).join(', ');
}

function decorator(name: string, ...args: unknown[]): string {
  return `@${name}(${argumentList(...args)})`;
}

function annotation({ role, type, options }: PropertyDeclaration): string {
  if (role === 'key') return '!: string';
  if (role === 'time') return type === undefined ? '!: Date' : '!: bigint';
  const held = TYPESCRIPT_TYPES[(type ?? 'STRING') as DataTypeName];
  return options.optional ? `?: ${held}` : `!: ${held} | null`;
}

/** A module that exports the class. The server's text appears in it only within string literals. */
export function classSource({ name, location, options, properties }: ModelDeclaration): string {
  const imports = [...new Set(['Device', ...properties.map(({ role }) => DECORATORS[role])])].sort();
  const members = properties.map(
    (each) =>
      `  ${decorator(DECORATORS[each.role], each.type, each.options)} ${each.property}${annotation(each)};`,
  );
  return [
    `import { ${imports.join(', ')} } from 'iotdb-orm';`,
    '',
    decorator('Device', location, options),
    `export class ${name} {`,
    ...members,
    '}',
    '',
  ].join('\n');
}
