import { startsWithNodes } from '../../core/path.js';
import type { ModelDefinition, TreeStorage } from '../../model/definition.js';
import type { Executor } from '../../session/executor.js';
import type { SchemaDialect } from '../schema-dialect.js';
import { SchemaStatus, tolerating } from '../schema-status.js';
import { TreeCatalog } from './catalog.js';
import { createDevices, whyUncreated } from './create-devices.js';
import { TreeHistoryCopy } from './history-copy.js';
import { inspectTree } from './inspect.js';
import { addFields, relabel, setTtl } from './schema-statements.js';

async function isUnpushed(executor: Executor, { storage }: ModelDefinition): Promise<boolean> {
  const { path, template } = storage as TreeStorage;
  const catalog = new TreeCatalog(executor);
  const onlyForRoot = tolerating(SchemaStatus.Denied);
  if (template !== null) {
    const placements = await catalog.placementsOf(template).catch(onlyForRoot);
    return placements?.every((placement) => !startsWithNodes(path, placement.path)) ?? false;
  }
  if ((await catalog.databases()).some((database) => startsWithNodes(path, database))) return false;
  // Other users may just not see the database. Whoever can list templates sees them all.
  return (await catalog.templateNames().catch(onlyForRoot)) !== undefined;
}

/** Databases, templates and plain timeseries. */
export const treeSchema: SchemaDialect = {
  inspect: inspectTree,
  addFields,
  relabel,
  setTtl,
  historyCopy: (definition, field) => new TreeHistoryCopy(definition, field),
  isUnpushed,
  declaresDevices: ({ storage }) => (storage as TreeStorage).template === null,
  whyUncreated,
  createDevices,
};
