import { inSlices, mapConcurrently } from '../../../core/batches.js';
import { ServerError } from '../../../core/errors.js';
import { joinPath, parsePath } from '../../../core/path.js';
import { StatusCode } from '../../../core/server/status-codes.js';
import type { FieldDefinition, ModelDefinition, TreeStorage } from '../../../model/declare/definition.js';
import type { Executor } from '../../../session/executor.js';
import type { DeviceState } from '../../contract/migration-dialect.js';
import type { StoredColumn } from '../../contract/schema-dialect.js';
import { devicePattern, TreeCatalog } from '../schema/catalog.js';
import { createDevices } from '../schema/create-devices.js';
import { relabel } from '../schema/schema-statements.js';
import { parseLabels } from '../schema/series-labels.js';

const DEVICES_PER_STATEMENT = 100;
const NONE = new Map<never, never>();

/** A device that the user may not read would pass for having no rows (quirk:silent-denial). */
async function checkReadable(executor: Executor, devices: readonly string[]): Promise<void> {
  for (const some of inSlices(devices, DEVICES_PER_STATEMENT)) {
    const { columns } = await executor.queryRows(`SELECT * FROM ${some.join(', ')} WHERE false`);
    const readable = new Set(columns.map(({ name }) => joinPath(parsePath(name).slice(0, -1))));
    const hidden = some.find((device) => !readable.has(device));
    if (hidden)
      throw new ServerError(
        `Moving rows takes the privilege READ_DATA on ${hidden}.`,
        StatusCode.NoPermission,
      );
  }
}

export async function readDevices(
  executor: Executor,
  { storage, keys }: ModelDefinition,
): Promise<DeviceState[]> {
  const { path, template } = storage as TreeStorage;
  const catalog = new TreeCatalog(executor);
  const pattern = devicePattern(path, keys.length);
  const devices = await catalog.devices(pattern);
  await checkReadable(
    executor,
    devices.map(({ nodes }) => joinPath(nodes)),
  );
  const series = template === null ? await catalog.series(`${pattern}.*`) : undefined;
  return devices.map(({ nodes }) => {
    const labelled = [...(series?.get(joinPath(nodes)) ?? [])].filter(
      ([, { alias, tags, attributes }]) => alias || tags || attributes,
    );
    return {
      keys: nodes.slice(path.length),
      attributes: NONE,
      labels: labelled.length > 0 ? new Map(labelled) : NONE,
    };
  });
}

/** What the model declares wins over what the old series had. */
function withLabels(field: FieldDefinition, old: StoredColumn): FieldDefinition {
  return {
    ...field,
    // While a field is renamed in place, the old series still holds the alias.
    alias: field.alias ?? (old.name === field.name ? (old.alias ?? null) : null),
    tags: { ...Object.fromEntries(parseLabels(old.tags)), ...field.tags },
    attributes: { ...Object.fromEntries(parseLabels(old.attributes)), ...field.attributes },
  };
}

export async function writeDevices(
  executor: Executor,
  definition: ModelDefinition,
  devices: readonly DeviceState[],
): Promise<number> {
  const { path, template } = definition.storage as TreeStorage;
  await createDevices(
    executor,
    definition,
    devices.map(({ keys }) => keys),
  );
  const labelled = devices.filter(({ labels }) => labels.size > 0);
  if (template !== null || labelled.length === 0) return 0;

  const series = await new TreeCatalog(executor).series(`${devicePattern(path, definition.keys.length)}.*`);
  const statements = labelled.flatMap(({ keys, labels }) => {
    const sqlName = joinPath([...path, ...keys.map(String)]);
    const columns = series.get(sqlName)!;
    return definition.fields.flatMap((field) => {
      const old = labels.get(field.name);
      return old
        ? relabel({ label: sqlName, sqlName, columns }, columns.get(field.name)!, withLabels(field, old))
        : [];
    });
  });
  await mapConcurrently(statements, (sql) => executor.executeNonQueryStatement(sql, { repeatable: true }));
  return statements.length;
}
