import { INT64_MAX, INT64_MIN } from '../../core/data/data-type.js';
import { joinPath } from '../../core/path.js';
import { rescale } from '../../core/data/precision.js';
import { hasQuirk } from '../../core/server/quirks.js';
import { int64Of, refuse, type Int64 } from '../input/arguments.js';
import type { SessionOptions } from '../config/options.js';
import { recordsOf } from '../cluster/result-records.js';
import { Session } from './session.js';
import { nodesOf, pathSql } from '../input/sql-names.js';
import { refuseSurplusArguments } from '../input/surplus-arguments.js';
import { TreeCalls } from '../operations/tree-calls.js';

/** A DataNode of a cluster. */
export interface ClusterNode {
  /** The number that the cluster gave it. */
  readonly nodeId: number;
  /** Where clients reach it. */
  readonly host: string;
  /** The port for clients. */
  readonly port: number;
  /** Where other nodes reach it. */
  readonly internalAddress: string;
  /** The port for other nodes. */
  readonly internalPort: number;
  /** The server's word, such as `Running`, `ReadOnly` or `Unknown`. */
  readonly status: string;
}

/** Where a device's data of one span of time lies. */
export interface DataPartitionEntry {
  /** The first time of the partition, in the server's precision. */
  readonly startTime: bigint;
  /** The first time after the partition. */
  readonly endTime: bigint;
  /** The nodes that hold a replica, the leader first. */
  readonly nodes: readonly ClusterNode[];
}

type Row = ReturnType<typeof recordsOf>[number];

/** What Java's `ClusterInfoService` told, answered from SQL since no server has it. Needs an administrator. */
export class ClusterInfoClient {
  readonly #session: TreeCalls;
  readonly #ownsSession: boolean;

  /** Works through a session or pool, which it leaves open; or, given options, through a session of its own. */
  constructor(source: TreeCalls | SessionOptions = {}) {
    this.#ownsSession = !(source instanceof TreeCalls);
    this.#session = source instanceof TreeCalls ? source : new Session(source);
  }

  /** Logs in now, so that a wrong address or password shows at once. */
  open(): Promise<void> {
    return this.#session.ping();
  }

  /** Every DataNode, by rising id. IoTDB has had no hash ring since 1.0. */
  async getRing(): Promise<ClusterNode[]> {
    return (await this.#rows('SHOW CLUSTER DETAILS'))
      .filter((row) => row.NodeType === 'DataNode')
      .map((row) => ({
        nodeId: Number(row.NodeID),
        host: String(row.RpcAddress),
        port: Number(row.RpcPort),
        internalAddress: String(row.InternalAddress),
        internalPort: Number(row.InternalPort),
        status: String(row.Status),
      }))
      .sort((a, b) => a.nodeId - b.nodeId);
  }

  /** Whether each DataNode is `Running`. */
  async getAllNodeStatus(): Promise<Map<ClusterNode, boolean>> {
    return new Map((await this.getRing()).map((node) => [node, node.status === 'Running']));
  }

  /** The nodes that hold the schema of a device, or of a series' device, the leader first. */
  async getMetaPartition(path: string): Promise<ClusterNode[]> {
    const device = await this.#deviceOf(path);
    if (!device) return [];
    return (await this.#replicaFinder())(await this.#rows(`SHOW SCHEMA REGIONID WHERE DEVICE=${device}`));
  }

  /** The existing time partitions of a device, or of a series' device, that touch `[startTime, endTime]`. */
  async getDataPartition(
    path: string,
    startTime: Int64 = INT64_MIN,
    endTime: Int64 = INT64_MAX,
  ): Promise<DataPartitionEntry[]> {
    const from = int64Of(startTime, 'startTime');
    const to = int64Of(endTime, 'endTime');
    if (from > to) refuse('startTime', 'it is later than endTime');
    const device = await this.#deviceOf(path);
    if (!device) return [];
    // The statement's own STARTTIME would drop the partition that holds that time.
    const partitions = (await this.#rows(`SHOW TIMEPARTITION WHERE DEVICE=${device}`))
      .map((row) => row.TimePartition as bigint)
      .sort((a, b) => (a < b ? -1 : 1));
    if (partitions.length === 0) return [];
    const { origin, interval } = await this.#partitioning(device, partitions);
    const replicasOf = await this.#replicaFinder();
    const starts = partitions
      .map((partition) => origin + partition * interval)
      .filter((start) => start <= to && start + interval > from);
    const entries: DataPartitionEntry[] = [];
    for (const start of starts) {
      const regions = await this.#regionsAt(device, start);
      entries.push({ startTime: start, endTime: start + interval, nodes: replicasOf(regions) });
    }
    return entries;
  }

  /**
   * A line for each kind of call, with its count and its total and mean time. The server keeps no such figures:
   * these are what this client measured, on the session or pool that it works through, waits and retries included.
   */
  async getInstrumentingInfo(): Promise<string> {
    return [...this.#session.runner.cluster.observer.totals]
      .sort(([, a], [, b]) => b.millis - a.millis)
      .map(
        ([name, { count, millis }]) =>
          `${name}: count ${count}, total ${millis.toFixed(2)} ms, mean ${(millis / count).toFixed(2)} ms`,
      )
      .join('\n');
  }

  /** Closes its session, if that is its own. */
  async close(): Promise<void> {
    if (this.#ownsSession) await this.#session.close();
  }

  /** Closes it at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #rows(sql: string): Promise<Row[]> {
    return recordsOf(await this.#session.queryRows(sql));
  }

  /** Regions are looked up by a hash of the path, so the server would also name one for a device that is not there. */
  async #deviceOf(path: string): Promise<string | undefined> {
    const sql = pathSql(path, 'path');
    if (sql !== joinPath(nodesOf(path, 'path')))
      refuse('path', 'expected one device or series, without wildcards');
    const device = await this.#existing(sql);
    if (device || !(await this.#session.checkTimeseriesExists(path))) return device;
    return this.#existing(joinPath(nodesOf(path, 'path').slice(0, -1)));
  }

  /** The device, spelt so that the statements on regions find it (quirk:region-backticks). */
  async #existing(sql: string): Promise<string | undefined> {
    const [device] = await this.#rows(`SHOW DEVICES ${sql}`);
    const { version } = await this.#session.serverInfo();
    return device && (hasQuirk(version, 'region-backticks') ? String(device.Device) : sql);
  }

  #regionsAt(device: string, time: bigint): Promise<Row[]> {
    return this.#rows(`SHOW DATA REGIONID WHERE DEVICE=${device} AND TIME=${time}`);
  }

  /**
   * Origin and length of partitions in the server's precision. It shows them in milliseconds, except when its
   * nodes share a JVM. Only if they are milliseconds does the far end of the outermost partition have a region.
   */
  async #partitioning(device: string, partitions: bigint[]): Promise<{ origin: bigint; interval: bigint }> {
    const variables = await this.#rows('SHOW VARIABLES');
    const shown = (name: string): bigint =>
      BigInt(String(variables.find((row) => row.Variable === name)?.Value ?? 0));
    const [origin, interval] = [shown('TimePartitionOrigin'), shown('TimePartitionInterval')];
    const scale = rescale(1n, 'ms', (await this.#session.serverInfo()).precision)!;
    const last = partitions.at(-1)!;
    const farEnd =
      last >= 0n
        ? (origin + (last + 1n) * interval) * scale - 1n
        : (origin + partitions[0]! * interval) * scale;
    const inMillis =
      scale > 1n &&
      farEnd === BigInt.asIntN(64, farEnd) &&
      (await this.#regionsAt(device, farEnd)).length > 0;
    return inMillis ? { origin: origin * scale, interval: interval * scale } : { origin, interval };
  }

  async #replicaFinder(): Promise<(regions: readonly Row[]) => ClusterNode[]> {
    const ring = await this.getRing();
    const replicas = await this.#rows('SHOW REGIONS');
    replicas.sort((a, b) => Number(b.Role === 'Leader') - Number(a.Role === 'Leader'));
    return (regions) => {
      const ours = replicas.filter((replica) =>
        regions.some((region) => region.RegionId === replica.RegionId),
      );
      return [
        ...new Set(ours.flatMap((replica) => ring.filter((node) => node.nodeId === replica.DataNodeId))),
      ];
    };
  }
}

refuseSurplusArguments(ClusterInfoClient, 'reject', { getDataPartition: 3, close: Infinity });
