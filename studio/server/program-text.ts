// The programs of "Copy as TypeScript". Text from the database or the page appears only inside string literals.
import { Aggregates, type Step } from './query-steps.js';
import type { StudioModel } from './studio-model.js';

const WIDTH = 100;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

function quoted(text: string): string {
  const escaped = text.replace(/[\\'\p{C}\u2028\u2029]/gu, (character) =>
    "\\'".includes(character) ? `\\${character}` : `\\u{${character.codePointAt(0)!.toString(16)}}`,
  );
  return `'${escaped}'`;
}

function indented(text: string): string {
  return text.replace(/^(?=.)/gm, '  ');
}

function enclosed(open: string, items: readonly string[], close: string): string {
  const line = open === '{' ? `{ ${items.join(', ')} }` : `${open}${items.join(', ')}${close}`;
  if (items.length === 0) return open + close;
  if (line.length <= WIDTH - 20 && !line.includes('\n')) return line;
  return [open, ...items.map((item) => `${indented(item)},`), close].join('\n');
}

function objectText<T>(object: Readonly<Record<string, T>>, text: (value: T) => string): string {
  const members = Object.entries(object).map(
    ([key, value]) => `${IDENTIFIER.test(key) ? key : quoted(key)}: ${text(value)}`,
  );
  return enclosed('{', members, '}');
}

function literal(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Aggregates)
    return `(a) => (${objectText(value.calls, (step) => `a.${callText(step)}`)})`;
  if (Array.isArray(value)) return enclosed('[', value.map(literal), ']');
  return objectText(value as Record<string, unknown>, literal);
}

export function callText([method, ...args]: Step): string {
  return `${method}(${args.map(literal).join(', ')})`;
}

/** A chain of calls that starts at the variable `repository`, and ends with `last`. */
export function queryText(steps: readonly Step[], last: Step): string {
  const calls = [['query'] as const, ...steps, last].map((step) => indented(`.${callText(step)}`));
  return ['repository', ...calls].join('\n');
}

/** The model's name, unless it is no identifier or could hide a name that the program uses. */
function className({ definition: { name } }: StudioModel, at: number, all: readonly StudioModel[]): string {
  const isUnique = all.findIndex(({ definition }) => definition.name === name) === at;
  return isUnique && /^[A-Z]\w*$/.test(name) ? name : `Model_${at + 1}`;
}

function modelText({ declaration: { location, options, columns } }: StudioModel, name: string): string {
  const members = Object.fromEntries(columns.map((column) => [column.property, column]));
  const args = [
    literal(location),
    objectText(members, ({ role, args }) => `column.${callText([role, ...args])}`),
    ...(Object.keys(options).length > 0 ? [literal(options)] : []),
  ];
  return `const ${name} = defineDevice(${args.join(', ')});`;
}

/**
 * A whole program that runs `statements` with `db` and, for one model, its `repository`. It declares the models
 * itself, because the query may not be valid for a class with transforms or narrower types.
 */
export function programText(models: readonly StudioModel[], statements: readonly string[]): string {
  const names = models.map(className);
  const repository = models.length === 1 ? [`const repository = db.repository(${names[0]});`] : [];
  const body = [
    [`const db = await connect({ models: [${names.join(', ')}] }); // uses IOTDB_URL`, ...repository].join(
      '\n',
    ),
    ...statements,
    'await db.close();',
  ];
  return `${[
    "import { column, connect, defineDevice } from 'iotdb-orm';",
    ...models.map((model, at) => modelText(model, names[at]!)),
    `async function main() {\n${indented(body.join('\n\n'))}\n}`,
    'void main();',
  ].join('\n\n')}\n`;
}

/** Statements that await `expression` and print its result. */
export function printing(variable: string, expression: string): string {
  return `const ${variable} = await ${expression};\nconsole.log(${variable});`;
}
