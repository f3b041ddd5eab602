import { groupedBy } from '../../src/core/batches.js';
import { joinPath, startsWithNodes } from '../../src/core/path.js';
import { StatusCode, tolerating } from '../../src/core/server/status-codes.js';
import {
  type Placement,
  type StoredDevice,
  TreeCatalog,
  ttlInForce,
} from '../../src/dialect/tree/schema/catalog.js';
import { shownDevices, shownNodes } from '../../src/dialect/tree/schema/schema-statements.js';
import type { TreeStorage } from '../../src/model/declare/definition.js';
import type { Executor } from '../../src/session/executor.js';
import type { FoundColumn, FoundModel, Warn } from './found-model.js';
import { type DeviceGroup, groupDevices, sharedColumns, usualAlignment } from './group-devices.js';

type Nodes = readonly string[];

/** Where a model is, and how many keys it has. */
interface Branch extends Omit<TreeStorage, 'kind' | 'database'> {
  readonly depth: number;
  readonly columns: readonly FoundColumn[];
}

async function templateBranch(
  catalog: TreeCatalog,
  { template, path }: Placement,
  devices: readonly StoredDevice[],
  warn: Warn,
): Promise<Branch> {
  const covered = devices.filter(({ nodes }) => startsWithNodes(nodes, path));
  const depths = [...groupedBy(covered, ({ nodes }) => nodes.length - path.length)];
  const [depth = 1, fitting = []] =
    depths.sort(([a, these], [b, those]) => those.length - these.length || a - b)[0] ?? [];
  const aligned = covered[0]?.aligned ?? (await catalog.isTemplateAligned(template));
  if (covered.length === 0) {
    warn(
      `${shownNodes(path)} has no device yet, so its one key${aligned === undefined ? ' and its alignment are' : ' is'} a guess.`,
    );
  } else if (fitting.length < covered.length) {
    warn(
      `${shownNodes(path)} has devices at several depths; its class covers ${fitting.length} of ${covered.length}, and not ${shownDevices(covered.filter(({ nodes }) => nodes.length !== path.length + depth))}.`,
    );
  }
  return {
    path,
    depth,
    template,
    aligned: aligned ?? true,
    columns: (await catalog.templateColumns(template)) ?? [],
  };
}

function reportOddDevices({ devices }: DeviceGroup, { path, aligned, columns }: Branch, warn: Warn): void {
  const misaligned = devices.filter((device) => device.aligned !== aligned);
  const place = `The class for ${shownNodes(path)}`;
  if (misaligned.length > 0)
    warn(`${place} is ${aligned ? '' : 'not '}aligned, unlike ${shownDevices(misaligned)}.`);
  const types = new Map(columns.map(({ name, type }) => [name, type]));
  const odd = devices.flatMap(({ nodes, columns }) =>
    columns
      .filter(({ name, type }) => type !== types.get(name))
      .map(({ name, type }) => ({ nodes, name, type })),
  );
  for (const alike of groupedBy(odd, ({ name, type }) => `${type} ${name}`).values()) {
    const [{ name, type }] = alike;
    warn(`${place} has ${name} as ${types.get(name)}, but it is ${type} in ${shownDevices(alike)}.`);
  }
}

async function plainBranches(
  catalog: TreeCatalog,
  scope: Nodes,
  devices: readonly StoredDevice[],
  templatePaths: readonly Nodes[],
  warn: Warn,
): Promise<Branch[]> {
  if (devices.length === 0) return [];
  const series = await catalog.seriesBelow(scope);
  const plain = devices.map((device) => ({
    ...device,
    columns: [...(series.get(joinPath(device.nodes))?.values() ?? [])],
  }));
  return groupDevices(plain, templatePaths).flatMap((group) => {
    const {
      path,
      devices: [{ nodes }],
    } = group;
    if (templatePaths.some((below) => startsWithNodes(below, path))) {
      warn(`${shownNodes(path)} is left out: a template is set below it, and models cannot overlap.`);
      return [];
    }
    const depth = nodes.length - path.length;
    const branch = {
      path,
      depth,
      template: null,
      aligned: usualAlignment(group),
      columns: sharedColumns(group),
    };
    reportOddDevices(group, branch, warn);
    return [branch];
  });
}

/** The models at `path` and below it, in the databases that are `wanted`. */
export async function surveyTree(
  executor: Executor,
  path: Nodes,
  wanted: (database: Nodes) => boolean,
  warn: Warn,
): Promise<FoundModel[]> {
  const catalog = new TreeCatalog(executor);
  const onPath = (nodes: Nodes): boolean => startsWithNodes(nodes, path) || startsWithNodes(path, nodes);
  const databases = (await catalog.databases()).filter((nodes) => onPath(nodes) && wanted(nodes));
  if (databases.length === 0) return [];
  const rules = await catalog.ttlRules();
  let placements = await catalog.placements().catch(tolerating(StatusCode.NoPermission));

  const found: FoundModel[] = [];
  for (const database of databases) {
    const scope = path.length > database.length ? path : database;
    const devices = await catalog.devicesFrom(scope);
    // Only now does a user who may not list templates have to hear of it.
    if (devices.some(({ template }) => template !== null)) placements ??= await catalog.placements();
    const here = (placements ?? []).filter((at) => startsWithNodes(at.path, database) && onPath(at.path));

    const plain = devices.filter(({ template }) => template === null);
    const branches = await plainBranches(
      catalog,
      scope,
      plain,
      here.map((at) => at.path),
      warn,
    );
    for (const placement of here) branches.push(await templateBranch(catalog, placement, devices, warn));
    for (const { depth, columns, ...place } of branches) {
      found.push({
        storage: { kind: 'tree', database, ...place },
        ttl: ttlInForce(rules, place.path, depth),
        keys: Array.from({ length: depth }, () => null),
        columns: columns.toSorted((a, b) => (a.name < b.name ? -1 : 1)),
      });
    }
  }
  return found;
}
