import { RecentMap } from '../../core/recent-map.js';
import type { DataNode } from './nodes.js';

/** Which node leads which device, for the devices in recent use. */
export class Leaders {
  readonly #nodes: RecentMap<DataNode>;

  constructor(capacity = 200_000) {
    this.#nodes = new RecentMap(capacity);
  }

  get size(): number {
    return this.#nodes.size;
  }

  /** The device's leader, if it is known and working. */
  of(device: string): DataNode | undefined {
    const node = this.#nodes.get(device);
    return node?.state === 'up' ? node : undefined;
  }

  learn(device: string, node: DataNode): void {
    this.#nodes.set(device, node);
  }
}
