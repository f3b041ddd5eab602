import { quoteIdentifier } from '../../../core/literal.js';
import type { ModelDefinition, TableStorage } from '../../../model/declare/definition.js';
import type { MigrationDialect } from '../../contract/migration-dialect.js';
import type { LiveSchema, StoredColumn } from '../../contract/schema-dialect.js';
import { qualifiedName } from '../schema/catalog.js';
import { addKeys, createDatabase, createTable, labelOf } from '../schema/schema.js';
import { readDevices, writeDevices } from './devices.js';

function dropTable({ storage }: ModelDefinition): string {
  return `DROP TABLE IF EXISTS ${qualifiedName(storage as TableStorage)}`;
}

function columnsOf({ keys, fields }: ModelDefinition): StoredColumn[] {
  return [...keys.map(({ name }): StoredColumn => ({ name, role: 'key', type: 'STRING' })), ...fields].map(
    ({ name, role, type }) => ({ name, role, type }),
  );
}

function assumedSchema(definition: ModelDefinition, before: ModelDefinition | undefined): LiveSchema {
  const storage = definition.storage as TableStorage;
  const label = labelOf(storage);
  const place = {
    label,
    obstacles: [],
    remarks: [],
    established: before !== undefined,
    ttl: before?.ttl ?? null,
  };
  if (!before) return { ...place, setUp: [createDatabase(storage), createTable(definition)], columnSets: [] };
  const columns = columnsOf(before);
  const set = {
    label,
    sqlName: qualifiedName(storage),
    columns: new Map(columns.map((each) => [each.name, each])),
  };
  return { ...place, setUp: addKeys(definition, columns), columnSets: [set] };
}

export const tableMigrations: MigrationDialect = {
  placeOf({ storage }) {
    const { database, table } = storage as TableStorage;
    return `table ${database}.${table}`;
  },
  deviceArguments({ storage }) {
    const { database, table } = storage as TableStorage;
    return { database, table };
  },
  databaseName: ({ storage }) => (storage as TableStorage).database,
  stagingPlaces: ({ storage }, name) => [{ ...(storage as TableStorage), table: name }],
  assumedSchema,
  moveProblem: () => undefined,

  dropFieldSql: ({ storage }, name) =>
    `ALTER TABLE ${qualifiedName(storage as TableStorage)} DROP COLUMN ${quoteIdentifier(name)}`,
  removalSql: (definition) => [dropTable(definition)],
  remove: (executor, definition) =>
    executor.executeNonQueryStatement(dropTable(definition), { repeatable: true }),
  // A scan shows every row of a table, and nothing of a dropped table remains.
  removalObstacles: () => Promise.resolve([]),
  reuseObstacles: () => Promise.resolve([]),
  readDevices,
  writeDevices,
};
