import type { Status } from '../../../thrift/stubs.generated.js';
import type { TSDataType } from '../../core/data/data-type.js';
import { requireTypes } from '../../core/server/versions.js';
import { OversizeRequest } from '../../rpc/connection.js';
import type { Cluster } from '../cluster/cluster.js';
import type { Call, CallRunner } from '../calls/call-runner.js';
import type { NodeConnection } from '../cluster/node-connection.js';
import type { DataNode } from '../cluster/nodes.js';
import { isTransient } from '../status/retry.js';
import type { PooledSession } from '../pool/pooled-session.js';
import { OutcomeTracker } from '../status/outcome-tracker.js';

/** How one kind of insert is split, routed and sent. An item is a tablet or a record. */
export interface BatchKind<Item> {
  /** At least the bytes that the item adds to a request. */
  sizeOf(item: Item): number;
  /** The item as several, or `undefined` when it is a single row. */
  divide?(item: Item, count: number): Item[] | undefined;
  canShareRequest(first: Item, other: Item): boolean;
  /** The item in parts that each have one leader. */
  route(item: Item, cluster: Cluster): [DataNode | undefined, Item][];
  /** The device of each entry that a reply's redirect hints refer to, in order. */
  devicesOf(items: readonly Item[]): readonly string[];
  send(connection: NodeConnection, items: readonly Item[], signal: AbortSignal | undefined): Promise<Status>;
}

export interface InsertBatch<Item> {
  readonly operation: string;
  readonly kind: BatchKind<Item>;
  readonly items: readonly Item[];
  readonly rows: number;
  /** The data types of its values. Asked for only on a server that lacks some. */
  readonly types: () => readonly TSDataType[];
  /** For tables: the database, unless it is the session's own. */
  readonly database?: string;
  readonly signal?: AbortSignal;
}

/** The method's name, the ids and the headers of a request's lists. */
const REQUEST_OVERHEAD = 192;

/** Divides what is too large for a request. A single row that is too large fails before anything is sent. */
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
  readonly #batch: InsertBatch<Item>;
  readonly #call: Call;
  #left: readonly Item[];

  constructor(cluster: Cluster, batch: InsertBatch<Item>, call: Call) {
    this.#cluster = cluster;
    this.#batch = batch;
    this.#call = call;
    this.#left = batch.items;
  }

  attempt(session: PooledSession): Promise<void> {
    const items = this.#left;
    const home = this.#cluster.nodes.home();
    this.#left = [];
    if (items.length === 0) return Promise.resolve();
    return this.#cluster.leaders.size === 0
      ? this.#sendLane(session, home, items)
      : this.#sendLanes(session, home, items);
  }

  /** A lane is the items for one node. To keep each device's order, no lane is retried until all have settled. */
  async #sendLanes(
    session: PooledSession,
    home: DataNode | undefined,
    items: readonly Item[],
  ): Promise<void> {
    const lanes = new Map<DataNode | undefined, Item[]>();
    for (const item of items) {
      for (const [leader = home, part] of this.#batch.kind.route(item, this.#cluster)) {
        const lane = lanes.get(leader);
        if (lane) lane.push(part);
        else lanes.set(leader, [part]);
      }
    }
    const results = await Promise.allSettled(
      [...lanes].map(([node, lane]) => this.#sendLane(session, node, lane)),
    );
    const errors = results.flatMap((result) =>
      result.status === 'rejected' ? [result.reason as unknown] : [],
    );
    if (errors.length > 0) throw errors.find((error) => !isTransient(error)) ?? errors[0];
  }

  async #sendLane(session: PooledSession, node: DataNode | undefined, items: readonly Item[]): Promise<void> {
    const { kind, signal, database } = this.#batch;
    const tracker = this.#call.tracker!;
    let done = 0;
    let inFlight: readonly Item[] | undefined;
    try {
      const connection = await session.connection(node, signal, database);
      this.#call.node = connection.node;
      this.#call.database = connection.database;
      if (!connection.hasAllTypes)
        requireTypes(connection.info.version, this.#batch.types(), connection.node.label);
      const room = connection.info.maxFrameSize - REQUEST_OVERHEAD;
      items = fitted(kind, items, room);
      while (done < items.length) {
        const request = items.slice(done, requestEnd(kind, items, done, room));
        inFlight = !signal?.aborted && connection.transport.isOpen ? request : undefined;
        const status = await kind.send(connection, request, signal);
        connection.check(status);
        tracker.stored();
        done += request.length;
        if (status.redirectNode || status.subStatus) this.#learn(connection, request, status);
      }
    } catch (error) {
      // Even one device's rows can lie in several regions, if their times are far apart.
      if (inFlight) tracker.failed(error, this.#batch.rows > 1);
      this.#left = this.#left.concat(items.slice(done));
      throw error;
    }
  }

  #learn(connection: NodeConnection, request: readonly Item[], { redirectNode, subStatus }: Status): void {
    if (!this.#cluster.settings.redirection) return;
    const devices = this.#batch.kind.devicesOf(request);
    if (subStatus?.length === devices.length) {
      devices.forEach((device, at) =>
        this.#cluster.takeRedirectHint(device, subStatus[at]!.redirectNode, connection),
      );
    } else if (devices.every((device) => device === devices[0])) {
      this.#cluster.takeRedirectHint(
        devices[0]!,
        redirectNode ?? subStatus?.at(-1)?.redirectNode,
        connection,
      );
    }
  }
}

/** Stores items at their leaders, in as few requests as fit. Storing a row twice does no harm. */
export function runBatch<Item>(runner: CallRunner, batch: InsertBatch<Item>): Promise<void> {
  const { operation, rows, signal } = batch;
  const call: Call = { operation, rows, signal, repeatable: true, tracker: new OutcomeTracker('insert') };
  const run = new BatchRun(runner.cluster, batch, call);
  return runner.run(call, (session) => run.attempt(session));
}
