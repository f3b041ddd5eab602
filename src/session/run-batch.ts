import type { Status } from '../../thrift/stubs.generated.js';
import { keepShape } from '../core/keep-shape.js';
import { OversizeRequest } from '../rpc/connection.js';
import type { Cluster } from './cluster.js';
import type { Call, Driver } from './driver.js';
import type { Link } from './link.js';
import type { DataNode } from './nodes.js';
import { isTransient } from './retry.js';
import type { Seat } from './seat.js';
import { WriteLedger } from './write-ledger.js';

/** How one kind of insert travels. An item is a tablet or a record. */
export interface BatchKind<Item> {
  /** At least the bytes that the item adds to a request. */
  sizeOf(item: Item): number;
  /** The item as several, or `undefined` when it is a single row. */
  divide?(item: Item, count: number): Item[] | undefined;
  canShareRequest(first: Item, other: Item): boolean;
  /** The item in parts that each have one leader. */
  route(item: Item, cluster: Cluster): [DataNode | undefined, Item][];
  /** The device of each entry that a reply's advice speaks of, in order. */
  devicesOf(items: readonly Item[]): readonly string[];
  send(link: Link, items: readonly Item[], signal: AbortSignal | undefined): Promise<Status>;
}

export interface Batch<Item> {
  readonly operation: string;
  readonly kind: BatchKind<Item>;
  readonly items: readonly Item[];
  readonly rows: number;
  /** For tables: the database, unless it is the session's own. */
  readonly database?: string;
  readonly signal?: AbortSignal;
}

/** The method's name, the ids and the headers of a request's lists. */
const REQUEST_OVERHEAD = 192;

/** Divides what is too large for a request. A single row that is fails before anything is sent. */
function fitted<Item>(kind: BatchKind<Item>, items: readonly Item[], room: number): readonly Item[] {
  if (items.every((item) => kind.sizeOf(item) <= room)) return items;
  return items.flatMap((item) => {
    const size = kind.sizeOf(item);
    if (size <= room) return [item];
    const parts = kind.divide?.(item, Math.ceil(size / (room * 0.9)));
    if (!parts) throw new OversizeRequest('One row', size + REQUEST_OVERHEAD, room + REQUEST_OVERHEAD);
    return fitted(kind, parts, room);
  });
}

/** Where the request that starts at `start` ends. */
function requestEnd<Item>(
  kind: BatchKind<Item>,
  items: readonly Item[],
  start: number,
  room: number,
): number {
  let end = start + 1;
  for (let size = kind.sizeOf(items[start]!); end < items.length; end++) {
    size += kind.sizeOf(items[end]!);
    if (size > room || !kind.canShareRequest(items[start]!, items[end]!)) break;
  }
  return end;
}

/** One insert over all its tries. It keeps what is not yet acknowledged, each device's items in order. */
class BatchRun<Item> {
  readonly #cluster: Cluster;
  readonly #batch: Batch<Item>;
  readonly #call: Call;
  #left: readonly Item[];

  constructor(cluster: Cluster, batch: Batch<Item>, call: Call) {
    this.#cluster = cluster;
    this.#batch = batch;
    this.#call = call;
    this.#left = batch.items;
  }

  attempt(seat: Seat): Promise<void> {
    const items = this.#left;
    const home = this.#cluster.nodes.home();
    this.#left = [];
    if (items.length === 0) return Promise.resolve();
    return this.#cluster.leaders.size === 0
      ? this.#sendLane(seat, home, items)
      : this.#sendLanes(seat, home, items);
  }

  /** A device lies in one lane, and no lane is tried again until all have stopped: that keeps its order. */
  async #sendLanes(seat: Seat, home: DataNode | undefined, items: readonly Item[]): Promise<void> {
    const lanes = new Map<DataNode | undefined, Item[]>();
    for (const item of items) {
      for (const [leader = home, part] of this.#batch.kind.route(item, this.#cluster)) {
        const lane = lanes.get(leader);
        if (lane) lane.push(part);
        else lanes.set(leader, [part]);
      }
    }
    const results = await Promise.allSettled(
      [...lanes].map(([node, lane]) => this.#sendLane(seat, node, lane)),
    );
    const errors = results.flatMap((result) =>
      result.status === 'rejected' ? [result.reason as unknown] : [],
    );
    if (errors.length > 0) throw errors.find((error) => !isTransient(error)) ?? errors[0];
  }

  async #sendLane(seat: Seat, node: DataNode | undefined, items: readonly Item[]): Promise<void> {
    const { kind, signal, database } = this.#batch;
    const ledger = this.#call.ledger!;
    let done = 0;
    let inFlight: readonly Item[] | undefined;
    try {
      const link = await seat.link(node, signal, database);
      this.#call.node = link.node;
      this.#call.database = link.database;
      const room = link.info.maxFrameSize - REQUEST_OVERHEAD;
      items = fitted(kind, items, room);
      while (done < items.length) {
        const request = items.slice(done, requestEnd(kind, items, done, room));
        inFlight = !signal?.aborted && link.connection.isOpen ? request : undefined;
        const status = await kind.send(link, request, signal);
        link.check(status);
        ledger.stored();
        done += request.length;
        if (status.redirectNode || status.subStatus) this.#learn(link, request, status);
      }
    } catch (error) {
      if (inFlight) ledger.failed(error, new Set(kind.devicesOf(inFlight)).size > 1);
      this.#left = this.#left.concat(items.slice(done));
      throw error;
    }
  }

  #learn(link: Link, request: readonly Item[], { redirectNode, subStatus }: Status): void {
    if (!this.#cluster.settings.redirection) return;
    const devices = this.#batch.kind.devicesOf(request);
    if (subStatus?.length === devices.length) {
      devices.forEach((device, at) => this.#cluster.takeAdvice(device, subStatus[at]!.redirectNode, link));
    } else if (devices.every((device) => device === devices[0])) {
      this.#cluster.takeAdvice(devices[0]!, redirectNode ?? subStatus?.at(-1)?.redirectNode, link);
    }
  }
}

keepShape([new BatchRun({} as Cluster, { items: [] } as never, {} as Call), new WriteLedger('insert')]);

/** Stores items at their leaders, in as few requests as fit. Storing a row twice does no harm. */
export function runBatch<Item>(driver: Driver, batch: Batch<Item>): Promise<void> {
  const { operation, rows, signal } = batch;
  const call: Call = { operation, rows, signal, repeatable: true, ledger: new WriteLedger('insert') };
  const run = new BatchRun(driver.cluster, batch, call);
  return driver.run(call, (seat) => run.attempt(seat));
}
