import { groupedBy } from '../../src/core/batches.js';
import { startsWithNodes } from '../../src/core/path.js';
import type { StoredColumn } from '../../src/dialect/contract/schema-dialect.js';
import type { FoundColumn } from './found-model.js';

type Nodes = readonly string[];

export interface PlainDevice {
  readonly nodes: Nodes;
  readonly aligned: boolean;
  readonly columns: readonly StoredColumn[];
}

/** All the devices of one depth below `path`. A few may differ from the rest. */
export interface DeviceGroup {
  readonly path: Nodes;
  readonly devices: readonly [PlainDevice, ...PlainDevice[]];
}

/** Beyond this many classes for one branch, one class with optional fields serves better. */
const MAX_CLASSES = 20;

function commonPath([first, ...others]: DeviceGroup['devices']): Nodes {
  const differsAt = first.nodes.findIndex((node, at) => others.some(({ nodes }) => nodes[at] !== node));
  return differsAt < 0 ? first.nodes : first.nodes.slice(0, differsAt);
}

function columnsByName({ devices }: Pick<DeviceGroup, 'devices'>): [StoredColumn, ...StoredColumn[]][] {
  return [
    ...groupedBy(
      devices.flatMap(({ columns }) => columns),
      ({ name }) => name,
    ).values(),
  ];
}

function agreeInType(namesakes: readonly StoredColumn[]): boolean {
  return namesakes.every(({ type }) => type === namesakes[0]!.type);
}

/** The largest set of items with one key. Of equally large ones, that whose key sorts first. */
function mostCommon<T>(items: readonly T[], keyOf: (item: T) => string): [T, ...T[]] {
  return [...groupedBy(items, keyOf)].sort(
    ([a, these], [b, those]) => those.length - these.length || (a < b ? -1 : 1),
  )[0]![1];
}

function shapeOf({ aligned, columns }: PlainDevice): string {
  return JSON.stringify([aligned, columns.map(({ name, type }) => `${type} ${name}`).sort()]);
}

/** Whether the two have in common more than half of the smaller one's names. */
function resembles(one: PlainDevice, other: PlainDevice): boolean {
  const names = new Set(one.columns.map(({ name }) => name));
  const shared = other.columns.filter(({ name }) => names.has(name));
  return shared.length * 2 > Math.min(one.columns.length, other.columns.length);
}

/** Whether most devices have one shape and the others are variants of it, with no branch of their own. */
function areOneKind(branches: readonly (readonly PlainDevice[])[]): boolean {
  const devices = branches.flat();
  const usual = new Set(mostCommon(devices, shapeOf));
  const [typical] = usual;
  return (
    usual.size * 2 > devices.length &&
    devices.every((device) => resembles(device, typical!)) &&
    branches.every((branch) => branch.length === 1 || branch.some((device) => usual.has(device)))
  );
}

function split(devices: DeviceGroup['devices'], templatePaths: readonly Nodes[]): DeviceGroup[] {
  const path = commonPath(devices);
  const whole = [{ path, devices }];
  if (devices.length === 1) return whole;

  const mergeable = !templatePaths.some((nodes) => startsWithNodes(nodes, path));
  const branches = [...groupedBy(devices, ({ nodes }) => nodes[path.length]).values()];
  if (mergeable && areOneKind(branches)) return whole;

  const parts = branches.flatMap((branch) => split(branch, templatePaths));
  const columns = columnsByName({ devices });
  const nearlyAlike =
    parts.length === devices.length &&
    columns.every(agreeInType) &&
    devices.every(
      (device) => device.aligned === devices[0].aligned && device.columns.length >= (columns.length * 2) / 3,
    );
  return mergeable && (nearlyAlike || parts.length > MAX_CLASSES) ? whole : parts;
}

/**
 * Sorts one database's plain devices into groups of like shape. A class covers every device of its depth
 * below its path, so only whole branches can be told apart, and none may reach over a template.
 */
export function groupDevices(
  devices: readonly PlainDevice[],
  templatePaths: readonly Nodes[],
): DeviceGroup[] {
  const depths = groupedBy(devices, ({ nodes }) => nodes.length);
  return [...depths.values()].flatMap((level) => split(level, templatePaths));
}

/** The alignment that most of a group's devices have. */
export function usualAlignment({ devices }: DeviceGroup): boolean {
  return mostCommon(devices, ({ aligned }) => String(aligned))[0].aligned;
}

/** A group's columns, each with its most common type and with the settings that all its devices share. */
export function sharedColumns(group: DeviceGroup): FoundColumn[] {
  return columnsByName(group).map((namesakes) => {
    const [usual] = mostCommon(namesakes, ({ type }) => type);
    const settings = (['encoding', 'compressor', 'alias', 'tags', 'attributes'] as const)
      .filter((setting) => namesakes.every((column) => column[setting] === usual[setting]))
      .map((setting) => [setting, usual[setting]] as const);
    const { name, role, type } = usual;
    return {
      ...Object.fromEntries(settings),
      name,
      role,
      type,
      sparse: namesakes.length < group.devices.length,
    };
  });
}
