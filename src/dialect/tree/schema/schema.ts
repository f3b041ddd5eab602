import { startsWithNodes } from '../../../core/path.js';
import { StatusCode, tolerating } from '../../../core/server/status-codes.js';
import type { ModelDefinition, TreeStorage } from '../../../model/declare/definition.js';
import type { Executor } from '../../../session/executor.js';
import type { SchemaDialect } from '../../contract/schema-dialect.js';
import { TreeCatalog } from './catalog.js';
import { createDevices, whyUncreated } from './create-devices.js';
import { TreeHistoryCopy } from './history-copy.js';
import { inspectTree } from './inspect.js';
import { addFields, relabel, setTtl } from './schema-statements.js';

async function asPushed(
  executor: Executor,
  definition: ModelDefinition,
): Promise<ModelDefinition | undefined> {
  const storage = definition.storage as TreeStorage;
  const { path, template } = storage;
  const catalog = new TreeCatalog(executor);
  if (template !== null) {
    const placements = await catalog.placementsOf(template).catch(tolerating(StatusCode.NoPermission));
    if (placements?.some((placement) => startsWithNodes(path, placement.path))) return definition;
    if (!(await catalog.hasFullView())) return definition;
    const device = await catalog.anyDevice(path);
    const staysPlain =
      device?.template === null &&
      device.aligned === storage.aligned &&
      (await catalog.templateColumns(template));
    return staysPlain ? { ...definition, storage: { ...storage, template: null } } : undefined;
  }
  if ((await catalog.databases()).some((database) => startsWithNodes(path, database))) return definition;
  // Other users may just not see the database.
  return (await catalog.hasFullView()) ? undefined : definition;
}

/** Databases, templates and plain timeseries. */
export const treeSchema: SchemaDialect = {
  inspect: inspectTree,
  addFields,
  relabel,
  setTtl,
  historyCopy: (definition, field) => new TreeHistoryCopy(definition, field),
  asPushed,
  async sharedColumns(executor, { storage }) {
    const { template } = storage as TreeStorage;
    return (template !== null && (await new TreeCatalog(executor).templateColumns(template))) || [];
  },
  takesOtherTypes: true,
  declaresDevices: ({ storage }) => (storage as TreeStorage).template === null,
  whyUncreated,
  createDevices,
};
