import { formatDuration } from '../../../core/data/duration.js';
import { quoteIdentifier } from '../../../core/literal.js';
import type {
  FieldDefinition,
  KeyDefinition,
  ModelDefinition,
  TableStorage,
} from '../../../model/declare/definition.js';
import type { Executor } from '../../../session/executor.js';
import type { LiveSchema, SchemaDialect, SchemaStep, StoredColumn } from '../../contract/schema-dialect.js';
import { type ListedTable, qualifiedName, TableCatalog, type TableLayout } from './catalog.js';
import { TableHistoryCopy } from './history-copy.js';

export function labelOf({ database, table }: TableStorage): string {
  return `table ${database}.${table}`;
}

function tag({ name }: KeyDefinition): string {
  return `${quoteIdentifier(name)} STRING TAG`;
}

function column({ name, type, role }: FieldDefinition): string {
  return `${quoteIdentifier(name)} ${type} ${role === 'attribute' ? 'ATTRIBUTE' : 'FIELD'}`;
}

export function createDatabase({ database }: TableStorage): SchemaStep {
  const target = `database ${database}`;
  const statements = [`CREATE DATABASE ${quoteIdentifier(database)}`];
  return { kind: 'create-database', target, description: `Create ${target}`, statements };
}

// No IF NOT EXISTS, here or below: a push that loses a race must notice, and compare what the winner made.
export function createTable({ storage, keys, fields, ttl }: ModelDefinition): SchemaStep {
  const target = labelOf(storage as TableStorage);
  const columns = [...keys.map(tag), ...fields.map(column)];
  const names = [...keys, ...fields].map(({ name }) => name).join(', ');
  const [shownTtl, properties] =
    ttl === null ? ['', ''] : [` with a TTL of ${formatDuration(ttl)}`, ` WITH (ttl=${ttl})`];
  return {
    kind: 'create-table',
    target,
    description: `Create ${target} (${names})${shownTtl}`,
    statements: [
      `CREATE TABLE ${qualifiedName(storage as TableStorage)} (${columns.join(', ')})${properties}`,
    ],
  };
}

function setTtl({ storage }: ModelDefinition, ttl: number): SchemaStep {
  const target = labelOf(storage as TableStorage);
  return {
    kind: 'set-ttl',
    target,
    description: `Set the TTL of ${target} to ${formatDuration(ttl)}`,
    statements: [`ALTER TABLE ${qualifiedName(storage as TableStorage)} SET PROPERTIES ttl=${ttl}`],
  };
}

export function addKeys({ storage, keys }: ModelDefinition, columns: readonly StoredColumn[]): SchemaStep[] {
  const added = keys.filter((key) => !columns.some(({ name }) => name === key.name));
  const label = labelOf(storage as TableStorage);
  if (added.length === 0) return [];
  const names = added.map(({ name }) => name).join(', ');
  return [
    {
      kind: 'add-fields',
      target: `keys of ${label}`,
      description: `Add the key${added.length > 1 ? 's' : ''} ${names} to ${label}; older rows read null there`,
      statements: added.map(
        (key) => `ALTER TABLE ${qualifiedName(storage as TableStorage)} ADD COLUMN ${tag(key)}`,
      ),
    },
  ];
}

/** With a key less, rows of different devices would pass as one's. */
function keyObstacles({ storage, keys }: ModelDefinition, columns: readonly StoredColumn[]): string[] {
  const tags = columns.filter(({ role }) => role === 'key').map(({ name }) => name);
  if (columns.every(({ name, role }) => (role === 'key') === keys.some((key) => key.name === name)))
    return [];
  return [
    `The tags of ${labelOf(storage as TableStorage)} are (${tags.join(', ')}), but the model's keys are ` +
      `(${keys.map(({ name }) => name).join(', ')}), and a tag cannot be removed, renamed or made of another column. ` +
      'Match them, with @Key({ name }) where need be, or give the model a new table and copy its rows there with insert(query).',
  ];
}

function timeObstacles({ storage, keys, fields }: ModelDefinition, { time }: TableLayout): string[] {
  return [...keys, ...fields]
    .filter(({ name }) => name === time)
    .map(
      ({ property }) =>
        `${property} is stored as '${time}', which is the time column of ${labelOf(storage as TableStorage)}. ` +
        'The @Time property maps that column, whatever its name.',
    );
}

/** A push changes no view, so a model of one must ask for nothing more than it has. */
function viewObstacles(definition: ModelDefinition, view: ListedTable, { columns }: TableLayout): string[] {
  if (!view.isView) return [];
  const { storage, keys, fields, ttl } = definition;
  const has = (name: string | null): boolean => columns.some((column) => column.name === name);
  const lacking = [
    ...[...keys, ...fields].filter(({ name }) => !has(name)).map(({ name }) => `the column ${name}`),
    ...fields.filter((field) => has(field.renamedFrom)).map((field) => `a copy of ${field.renamedFrom}`),
    ...(ttl === null || ttl === view.ttl ? [] : [`a TTL of ${formatDuration(ttl)}`]),
  ];
  if (lacking.length === 0) return [];
  return [
    `The model asks for ${lacking.join(', ')}, but ${labelOf(storage as TableStorage)} is a view of tree data, ` +
      'which a push cannot change. Change the view with SQL, or make the model match it.',
  ];
}

async function inspect(executor: Executor, definition: ModelDefinition): Promise<LiveSchema> {
  const storage = definition.storage as TableStorage;
  const catalog = new TableCatalog(executor);
  const tables = await catalog.tables(storage.database);
  const listed = tables?.get(storage.table);
  const layout = listed && (await catalog.describe(storage));
  const label = labelOf(storage);
  const blank = {
    label,
    obstacles: [],
    remarks: [],
    setUp: [],
    established: false,
    ttl: null,
    columnSets: [],
  };
  if (!layout)
    return { ...blank, setUp: [...(tables ? [] : [createDatabase(storage)]), createTable(definition)] };
  const { columns } = layout;
  return {
    ...blank,
    established: true,
    obstacles: [
      ...keyObstacles(definition, columns),
      ...timeObstacles(definition, layout),
      ...viewObstacles(definition, listed, layout),
    ],
    setUp: addKeys(definition, columns),
    ttl: listed.ttl,
    columnSets: [
      { label, sqlName: qualifiedName(storage), columns: new Map(columns.map((each) => [each.name, each])) },
    ],
  };
}

/** Databases and tables. A table's devices need no schema of their own. */
export const tableSchema: SchemaDialect = {
  inspect,
  addFields: ({ sqlName }, fields) =>
    fields.map((field) => `ALTER TABLE ${sqlName} ADD COLUMN ${column(field)}`),
  relabel: () => [],
  setTtl,
  historyCopy: (definition, field) => new TableHistoryCopy(definition, field),
  asPushed: async (executor, definition) =>
    (await new TableCatalog(executor).columns(definition.storage as TableStorage)) && definition,
  sharedColumns: async (executor, { storage }) =>
    (await new TableCatalog(executor).columns(storage as TableStorage)) ?? [],
  takesOtherTypes: false,
  declaresDevices: () => false,
  whyUncreated: () => undefined,
  createDevices: () => Promise.resolve([]),
};
