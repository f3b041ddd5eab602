import { joinPath, quoteNode, startsWithNodes } from '../../../core/path.js';
import type { ModelDefinition, TreeStorage } from '../../../model/declare/definition.js';
import type { MigrationDialect } from '../../contract/migration-dialect.js';
import type { ColumnSet, LiveSchema } from '../../contract/schema-dialect.js';
import { devicePattern } from '../schema/catalog.js';
import {
  compressionOf,
  createDatabase,
  createTemplate,
  setTemplate,
  setTtl,
  shownNodes,
} from '../schema/schema-statements.js';
import { readDevices, writeDevices } from './devices.js';
import { removalObstacles, removalSql, remove, reuseObstacles } from './removal.js';

function placeOf({ storage, keys }: ModelDefinition): string {
  return shownNodes((storage as TreeStorage).path) + '.*'.repeat(keys.length);
}

/** A label in the notation of the server's listings. */
function listed(labels: Readonly<Record<string, string>>): string {
  return `{${Object.entries(labels).map(([key, value]) => `"${key}":"${value}"`)}}`;
}

/** One set stands for all plain devices. */
function assumedColumns(before: ModelDefinition): ColumnSet {
  const { path, template, aligned } = before.storage as TreeStorage;
  const columns = new Map(
    before.fields.map((field) => {
      const { name, role, type, alias, tags, attributes } = field;
      const labels = { alias: alias ?? undefined, tags: listed(tags), attributes: listed(attributes) };
      return [name, { name, role, type, ...compressionOf(field), ...labels }];
    }),
  );
  if (template !== null) return { label: `template ${template}`, sqlName: quoteNode(template), columns };
  const sqlName = joinPath(path) + before.keys.map(({ property }) => `.<${property}>`).join('');
  return { label: `each device of ${placeOf(before)}`, sqlName, aligned, columns };
}

function assumedSchema(definition: ModelDefinition, before: ModelDefinition | undefined): LiveSchema {
  const storage = definition.storage as TreeStorage;
  const { template } = storage;
  const place = { label: shownNodes(storage.path), obstacles: [], remarks: [] };
  if (before)
    return { ...place, established: true, ttl: before.ttl, setUp: [], columnSets: [assumedColumns(before)] };
  const setUp = [
    createDatabase(storage),
    ...(definition.ttl === null ? [] : [setTtl(definition, definition.ttl)]),
    ...(template === null ? [] : [createTemplate(definition, template), setTemplate(storage, template)]),
  ];
  return { ...place, established: false, ttl: null, setUp, columnSets: [] };
}

function moveProblem(from: ModelDefinition, to: ModelDefinition): string | undefined {
  if (from.storage.kind !== 'tree')
    return 'the tree cannot hold all that a table can, such as attributes, null keys and rows without values';
  const [a, b] = [from.storage.database, (to.storage as TreeStorage).database];
  const nests = a.length !== b.length && (startsWithNodes(a, b) || startsWithNodes(b, a));
  return nests ? `the database ${shownNodes(b)} cannot nest with ${shownNodes(a)}` : undefined;
}

export const treeMigrations: MigrationDialect = {
  placeOf,
  deviceArguments({ storage }) {
    const { path, database, template, aligned } = storage as TreeStorage;
    return { path: shownNodes(path), database: shownNodes(database), template: template ?? false, aligned };
  },
  databaseName: ({ storage }) => (storage as TreeStorage).database[1]!,
  stagingPlaces(definition, name) {
    const storage = definition.storage as TreeStorage;
    const staged = { ...storage, template: storage.template === null ? null : name };
    // A template that is set on the database itself leaves no room in it.
    return [
      { ...staged, path: [...storage.database, name] },
      { ...staged, path: ['root', name], database: ['root', name] },
    ];
  },
  assumedSchema,
  moveProblem,
  dropFieldSql({ storage, keys }, name) {
    const { path, template } = storage as TreeStorage;
    if (template !== null) return undefined;
    return `DELETE TIMESERIES ${devicePattern(path, keys.length)}.${quoteNode(name)}`;
  },
  removalSql,
  remove,
  removalObstacles,
  reuseObstacles,
  readDevices,
  writeDevices,
};
