import { formatAddress, isLoopback, isPort, isWildcard, type Address } from '../../rpc/address.js';
import { backOffMillis } from '../status/retry.js';

/** A DataNode as this client knows it. */
export interface DataNode extends Address {
  readonly label: string;
  /** `untried` is a node that the cluster named and that has never taken our login. No call waits for one. */
  state: 'up' | 'down' | 'untried';
  failures: number;
  /** When to see, on `performance.now()`'s clock, whether a node that is not up has come back. */
  probeAt: number;
}

const MAX_NODES = 256;
const MAX_DOWN_MS = 30_000;
/** A node that is marked down for the first time is probed again within 800 ms. */
const FIRST_BACK_OFF_STEP = 3;

/** The nodes of one cluster, and which of them to use. */
export class Nodes {
  readonly #byLabel = new Map<string, DataNode>();
  readonly #probe: (node: DataNode) => void;
  #up: DataNode[] = [];
  #turn = 0;

  /** `probe` tries a login in the background, and ends in `markUp` or `markDown`. */
  constructor(seeds: readonly Address[], probe: (node: DataNode) => void) {
    this.#probe = probe;
    for (const seed of seeds) this.markUp(this.#enter(seed));
  }

  get all(): DataNode[] {
    return [...this.#byLabel.values()];
  }

  /** The default node, for calls that prefer none. */
  home(): DataNode | undefined {
    this.#probeWhatIsDue();
    return this.#up[0];
  }

  /** Each working node in turn. */
  next(): DataNode | undefined {
    this.#probeWhatIsDue();
    this.#turn = (this.#turn + 1) % (this.#up.length || 1);
    return this.#up[this.#turn];
  }

  /** Every node worth connecting to, the most promising first. */
  fallbacks(): DataNode[] {
    const down = this.all.filter((node) => node.state === 'down');
    return [...this.#up, ...down.sort((a, b) => a.failures - b.failures)];
  }

  /** Adds a node that `source` named, unless its address is a wildcard or another machine's loopback. */
  learn(address: Address, source: Address): DataNode | undefined {
    const known = this.#byLabel.get(formatAddress(address));
    if (known) return known;
    const elsewhere = isLoopback(address.host) && !isLoopback(source.host);
    if (elsewhere || isWildcard(address.host) || !isPort(address.port)) return undefined;
    if (this.#byLabel.size >= MAX_NODES) return undefined;
    const node = this.#enter(address);
    this.#probeWhatIsDue();
    return node;
  }

  markUp(node: DataNode): void {
    node.failures = 0;
    if (node.state !== 'up') this.#setState(node, 'up');
  }

  markDown(node: DataNode): void {
    node.probeAt = performance.now() + backOffMillis(++node.failures + FIRST_BACK_OFF_STEP, MAX_DOWN_MS);
    if (node.state === 'up') this.#setState(node, 'down');
  }

  #enter({ host, port }: Address): DataNode {
    const label = formatAddress({ host, port });
    const node = this.#byLabel.get(label) ?? { host, port, label, state: 'untried', failures: 0, probeAt: 0 };
    this.#byLabel.set(label, node);
    return node;
  }

  #setState(node: DataNode, state: DataNode['state']): void {
    node.state = state;
    this.#up = this.all.filter((it) => it.state === 'up');
  }

  /** Triggered by calls, so an idle client has no timer. With no node up, calls try every node themselves. */
  #probeWhatIsDue(): void {
    if (this.#up.length === this.#byLabel.size) return;
    const now = performance.now();
    for (const node of this.#byLabel.values()) {
      if (node.state === 'up' || node.probeAt > now) continue;
      if (node.state === 'down' && this.#up.length === 0) continue;
      node.probeAt = Infinity;
      this.#probe(node);
    }
  }
}
