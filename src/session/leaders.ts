import type { DataNode } from './nodes.js';

/** Which node leads which device. Two generations bound it: the older is dropped when the newer is full. */
export class Leaders {
  readonly #generationSize: number;
  #newer = new Map<string, DataNode>();
  #older = new Map<string, DataNode>();

  constructor(capacity = 200_000) {
    this.#generationSize = capacity / 2;
  }

  get size(): number {
    return this.#newer.size + this.#older.size;
  }

  /** The device's leader, if it is known and working. */
  of(device: string): DataNode | undefined {
    let node = this.#newer.get(device);
    if (!node && (node = this.#older.get(device))) this.learn(device, node);
    return node?.state === 'up' ? node : undefined;
  }

  learn(device: string, node: DataNode): void {
    this.#older.delete(device);
    if (this.#newer.set(device, node).size < this.#generationSize) return;
    this.#older = this.#newer;
    this.#newer = new Map();
  }
}
