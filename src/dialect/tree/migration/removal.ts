import { joinPath, quoteNode, startsWithNodes } from '../../../core/path.js';
import type { ModelDefinition, TreeStorage } from '../../../model/declare/definition.js';
import type { Executor } from '../../../session/executor.js';
import { devicePattern, TreeCatalog, type TtlRule, ttlInForce } from '../schema/catalog.js';
import { addresses } from '../schema/left-behind.js';
import { shownDevices, shownNodes } from '../schema/schema-statements.js';

function samePath(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && startsWithNodes(one, other);
}

function statements({
  storage,
  keys,
}: ModelDefinition): Record<'deactivate' | 'unset' | 'drop' | 'deleteSeries' | 'unsetTtl', string> {
  const { path, template } = storage as TreeStorage;
  const [name, devices] = [`DEVICE TEMPLATE ${quoteNode(template ?? '')}`, devicePattern(path, keys.length)];
  return {
    deactivate: `DEACTIVATE ${name} FROM ${devices}`,
    unset: `UNSET ${name} FROM ${joinPath(path)}`,
    drop: `DROP ${name}`,
    deleteSeries: `DELETE TIMESERIES ${devices}.*`,
    unsetTtl: `UNSET TTL FROM ${joinPath(path)}${keys.length > 0 ? '.**' : ''}`,
  };
}

export function removalSql(definition: ModelDefinition): string[] {
  const { deactivate, unset, drop, deleteSeries, unsetTtl } = statements(definition);
  return [
    ...((definition.storage as TreeStorage).template === null ? [deleteSeries] : [deactivate, unset, drop]),
    ...(definition.ttl === null ? [] : [unsetTtl]),
  ];
}

export async function remove(executor: Executor, definition: ModelDefinition): Promise<void> {
  const { path, template } = definition.storage as TreeStorage;
  const depth = definition.keys.length;
  const catalog = new TreeCatalog(executor);
  const sql = statements(definition);

  // A model with a template has plain series if it was written while the template was not set.
  const [device] = await catalog.devices(`${devicePattern(path, depth)} LIMIT 1`);
  if (device)
    await executor.executeNonQueryStatement(device.template === null ? sql.deleteSeries : sql.deactivate);
  if (template !== null) {
    const placements = await catalog.placementsOf(template);
    const others = placements.filter((placement) => !samePath(placement.path, path));
    if (others.length < placements.length) await executor.executeNonQueryStatement(sql.unset);
    if (others.length === 0 && (await catalog.templateColumns(template)))
      await executor.executeNonQueryStatement(sql.drop);
  }
  // The rule holds for all below the path, so it stays while another model is there.
  const isOwn = (rule: TtlRule): boolean => samePath(rule.path, path) && rule.below === depth > 0;
  if ((await catalog.ttlRules()).some(isOwn) && !(await catalog.anyDevice(path)))
    await executor.executeNonQueryStatement(sql.unsetTtl);
}

export async function removalObstacles(executor: Executor, definition: ModelDefinition): Promise<string[]> {
  const { path, template } = definition.storage as TreeStorage;
  const depth = definition.keys.length;
  const catalog = new TreeCatalog(executor);
  const devices = await (template === null
    ? catalog.devices(devicePattern(path, depth))
    : catalog.devicesFrom(path));
  const strangers = devices.filter((device) => !addresses(definition, device));
  const rules = await catalog.ttlRules();
  const ttl = ttlInForce(rules, path, depth);
  const ownTtl = rules.find(
    (rule) =>
      startsWithNodes(rule.path, path) &&
      rule.path.length > path.length &&
      rule.path.length <= path.length + depth &&
      rule.ttl !== ttl,
  );
  return [
    ...(strangers.length > 0
      ? [`The model's keys do not fit ${shownDevices(strangers)}. Move or delete those devices first.`]
      : []),
    ...(ownTtl
      ? [
          `${shownNodes(ownTtl.path)} has a TTL of its own, which would not move with its rows. Unset it first.`,
        ]
      : []),
  ];
}

export async function reuseObstacles(
  executor: Executor,
  from: ModelDefinition,
  to: ModelDefinition,
  leaving: readonly ModelDefinition[],
): Promise<string[]> {
  const { path, template } = from.storage as TreeStorage;
  if (template === null || to.storage.kind !== 'tree') return [];
  const reusesName = to.storage.template === template;
  const staying = (await new TreeCatalog(executor).placementsOf(template)).filter(
    (at) =>
      (reusesName || startsWithNodes(path, at.path)) &&
      !leaving.some(({ storage }) => storage.kind === 'tree' && samePath(storage.path, at.path)),
  );
  return staying.map(
    (at) =>
      `Template ${template} is set on ${shownNodes(at.path)}, which is no path of these models, so it cannot be replaced. ` +
      'Give the model a new path and template name instead.',
  );
}
