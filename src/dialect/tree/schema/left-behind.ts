// The tree stores no names for keys, so a change of keys shows only in devices that the model cannot address.
import { joinPath, startsWithNodes } from '../../../core/path.js';
import { hasTemplate } from '../../../model/declare/define-storage.js';
import type { ModelDefinition, TreeStorage } from '../../../model/declare/definition.js';
import type { LiveSchema } from '../../contract/schema-dialect.js';
import { devicePattern, type StoredDevice, type TreeCatalog } from './catalog.js';
import { shownDevices } from './schema-statements.js';

export function addresses({ storage, keys }: ModelDefinition, { nodes }: StoredDevice): boolean {
  if (storage.kind !== 'tree' || !startsWithNodes(nodes, storage.path)) return false;
  const values = nodes.slice(storage.path.length);
  return (
    values.length === keys.length &&
    keys.every(({ type }, at) => type === 'string' || /^-?\d+$/.test(values[at]!))
  );
}

/** Counts where it can, since listing a fleet's devices is slow. */
async function mayHaveOthers(catalog: TreeCatalog, { storage, keys }: ModelDefinition): Promise<boolean> {
  const { path } = storage as TreeStorage;
  if (keys.some(({ type }) => type === 'number')) return true;
  const fitting = await catalog.countDevices(devicePattern(path, keys.length));
  return (
    (await catalog.countDevices(joinPath(path))) + (await catalog.countDevices(`${joinPath(path)}.**`)) >
    fitting
  );
}

/** Plain devices of other kinds may share a path. Those with mostly the model's fields are taken for its own. */
async function withLikeFields(
  catalog: TreeCatalog,
  { storage, fields }: ModelDefinition,
  devices: readonly StoredDevice[],
): Promise<StoredDevice[]> {
  const series = await catalog.seriesBelow((storage as TreeStorage).path);
  const declared = new Set(fields.flatMap(({ name, renamedFrom }) => [name, renamedFrom]));
  return devices.filter(({ nodes }) => {
    const names = [...(series.get(joinPath(nodes))?.keys() ?? [])];
    return names.filter((name) => declared.has(name)).length * 2 > Math.min(names.length, fields.length);
  });
}

/** Devices that do not fit the model's keys: a conflict, or a remark where most devices do fit. */
export async function devicesLeftBehind(
  catalog: TreeCatalog,
  definition: ModelDefinition,
  neighbours: readonly ModelDefinition[],
): Promise<Pick<LiveSchema, 'obstacles' | 'remarks'>> {
  const { storage, keys } = definition;
  const devices = (await mayHaveOthers(catalog, definition))
    ? await catalog.devicesFrom((storage as TreeStorage).path)
    : [];
  let left = devices.filter(
    (device) => ![definition, ...neighbours].some((model) => addresses(model, device)),
  );
  if (left.length > 0 && !hasTemplate(storage)) left = await withLikeFields(catalog, definition, left);
  if (left.length === 0) return { obstacles: [], remarks: [] };

  const shownKeys = keys.map(({ property, type }) => (type === 'number' ? `${property}: number` : property));
  const finding =
    `The model's keys (${shownKeys.join(', ')}) leave ${left.length} device${left.length > 1 ? 's' : ''} behind, ` +
    `whose data it cannot see: ${shownDevices(left)}`;
  if (left.length < devices.filter((device) => addresses(definition, device)).length)
    return { obstacles: [], remarks: [finding] };
  const hint =
    'Keys cannot change in place. Restore them, or give the model a new path and copy the rows there with insert(query)' +
    (hasTemplate(storage) ? '' : '. If those devices are of another kind, add a model for them');
  return { obstacles: [`${finding}. ${hint}.`], remarks: [] };
}
