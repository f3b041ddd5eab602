import type { ConnectedModel } from '../../contract/connected-model.js';
import { type KeyPattern, MAX_PATTERNS } from '../../filter/key-patterns.js';
import type { OrderTerm } from '../../contract/read-dialect.js';
import { compareCells, compareKeys } from '../../filter/value-order.js';
import { devicePath, type ListedDevice } from './device-selection.js';

/** How the devices are read for an order that starts with keys, which the server cannot sort by. */
export interface KeyOrder {
  readonly terms: readonly OrderTerm[];
  /** Whether the rows of devices that tie in `terms` are sorted among each other, by what follows those. */
  readonly interleaves: boolean;
  /** The direction in which a statement sorts its devices, where they do not interleave. */
  readonly pathsDescend: boolean;
}

/** The terms that matter, divided into the keys that come first, if any do, and the rest. */
export function splitOrder(
  order: readonly OrderTerm[],
  pinned: KeyPattern,
): { byKeys: KeyOrder | undefined; rest: OrderTerm[] } {
  const varying = order.filter(
    ({ operand }) => operand.role !== 'key' || pinned[operand.index] === undefined,
  );
  const end = varying.findIndex(({ operand }) => operand.role !== 'key');
  const terms = end < 0 ? varying : varying.slice(0, end);
  const rest = varying.slice(terms.length);
  if (terms.length === 0) return { byKeys: undefined, rest };
  const hasTies = terms.length < pinned.filter((key) => key === undefined).length;
  // Devices that tie come in the rising order of their other keys.
  const pathsDescend = !hasTies && terms.at(-1)!.descending;
  return { byKeys: { terms, interleaves: hasTies && rest.length > 0, pathsDescend }, rest };
}

/** Whether the server is sure to put one path before another (quirk:tree-path-order). */
function precedes(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? 0) < b.codePointAt(at)! && b.codePointAt(at)! < 0x80;
}

/**
 * The devices in order, divided among statements. Devices that interleave share one. Otherwise a statement takes
 * as many as follow each other in the order of their paths too.
 */
export function orderedPathLists(
  model: ConnectedModel,
  devices: readonly ListedDevice[],
  order: KeyOrder,
): string[][] {
  const compare = (a: ListedDevice, b: ListedDevice): number => {
    for (const { operand, descending } of order.terms) {
      const comparison = compareCells(a.keys[operand.index]!, b.keys[operand.index]!, descending);
      if (comparison !== 0) return comparison;
    }
    return 0;
  };
  const joins = (list: readonly ListedDevice[], next: ListedDevice): boolean => {
    const last = list.at(-1)!;
    if (order.interleaves) return compare(last, next) === 0;
    const follows = order.pathsDescend ? precedes(next.path, last.path) : precedes(last.path, next.path);
    return follows && list.length < MAX_PATTERNS;
  };

  const lists: ListedDevice[][] = [];
  for (const device of devices.toSorted((a, b) => compare(a, b) || compareKeys(a.keys, b.keys))) {
    const list = lists.at(-1);
    if (list && joins(list, device)) list.push(device);
    else lists.push([device]);
  }
  return lists.map((list) => list.map(({ keys }) => devicePath(model, keys)));
}
