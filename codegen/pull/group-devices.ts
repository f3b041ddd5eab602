import { groupedBy } from '../../src/core/batches.js';
import { startsWithNodes } from '../../src/core/path.js';
import type { StoredColumn } from '../../src/dialect/schema-dialect.js';
import type { FoundColumn } from './found-model.js';

type Nodes = readonly string[];

export interface PlainDevice {
  readonly nodes: Nodes;
  readonly aligned: boolean;
  readonly columns: readonly StoredColumn[];
}

/** All the devices of one depth below `path`. They agree in alignment. */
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

function split(devices: DeviceGroup['devices'], templatePaths: readonly Nodes[]): DeviceGroup[] {
  const path = commonPath(devices);
  const whole = [{ path, devices }];
  if (devices.length === 1) return whole;

  const columns = columnsByName({ devices });
  const mergeable =
    devices.every(({ aligned }) => aligned === devices[0].aligned) &&
    !templatePaths.some((nodes) => startsWithNodes(nodes, path));
  const sharing = (share: number): boolean =>
    mergeable &&
    columns.every(agreeInType) &&
    devices.every((device) => device.columns.length >= columns.length * share);
  if (sharing(1)) return whole;

  const branches = groupedBy(devices, ({ nodes }) => nodes[path.length]);
  const parts = [...branches.values()].flatMap((branch) => split(branch, templatePaths));
  const nearlyAlike = parts.length === devices.length && sharing(2 / 3);
  return nearlyAlike || (mergeable && parts.length > MAX_CLASSES) ? whole : parts;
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

/** A group's columns with the settings that all its devices share, and the names on whose type they differ. */
export function sharedColumns(group: DeviceGroup): { columns: FoundColumn[]; disputed: string[] } {
  const all = columnsByName(group);
  const columns = all.filter(agreeInType).map((namesakes) => {
    const [first] = namesakes;
    const settings = (['encoding', 'compressor', 'alias', 'tags', 'attributes'] as const)
      .filter((setting) => namesakes.every((column) => column[setting] === first[setting]))
      .map((setting) => [setting, first[setting]] as const);
    const { name, role, type } = first;
    return {
      ...Object.fromEntries(settings),
      name,
      role,
      type,
      sparse: namesakes.length < group.devices.length,
    };
  });
  return { columns, disputed: all.filter((namesakes) => !agreeInType(namesakes)).map(([{ name }]) => name) };
}
