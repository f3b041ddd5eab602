import * as rpc from '../../../thrift/stubs.generated.js';
import { IoTDBError } from '../../core/errors.js';
import { BYTES_PER_UNIT } from '../../core/utf8.js';
import { ByteReader } from '../../wire/byte-reader.js';
import type { EncodedTablet, TabletSchema } from '../../wire/encoded-tablet.js';
import { soleRecord } from '../../wire/record.js';
import { deviceKeys, divideRows, joinTablets, selectRows } from '../../wire/tablet-rows.js';
import type { CallRunner } from '../calls/call-runner.js';
import type { NodeConnection } from '../cluster/node-connection.js';
import type { DataNode } from '../cluster/nodes.js';
import { runBatch, type BatchKind } from './run-batch.js';

/** A length, a type and a category. */
const COLUMN_OVERHEAD = 10;
const TABLET_OVERHEAD = 32;
const schemaSizes = new WeakMap<TabletSchema, number>();

function sizeOf({ schema, target, timestamps, values }: EncodedTablet): number {
  let size = schemaSizes.get(schema);
  if (size === undefined) {
    size = schema.measurements.reduce(
      (sum, name) => sum + Buffer.byteLength(name) + COLUMN_OVERHEAD,
      TABLET_OVERHEAD,
    );
    schemaSizes.set(schema, size);
  }
  return size + target.length * BYTES_PER_UNIT + timestamps.length + values.length;
}

function divide(tablet: EncodedTablet, count: number): EncodedTablet[] | undefined {
  return tablet.rowCount > 1 ? divideRows(tablet, count) : undefined;
}

function tabletRequest({ sessionId }: NodeConnection, tablet: EncodedTablet): rpc.TabletRequest {
  const { measurements, types, aligned, table } = tablet.schema;
  return {
    sessionId,
    prefixPath: tablet.target,
    measurements,
    values: tablet.values,
    timestamps: tablet.timestamps,
    types,
    size: tablet.rowCount,
    isAligned: aligned,
    writeToTable: table && true,
    columnCategories: table?.categories,
  };
}

function tabletsRequest(
  { sessionId }: NodeConnection,
  tablets: readonly EncodedTablet[],
): rpc.TabletsRequest {
  return {
    sessionId,
    prefixPaths: tablets.map((tablet) => tablet.target),
    measurementsList: tablets.map((tablet) => tablet.schema.measurements),
    valuesList: tablets.map((tablet) => tablet.values),
    timestampsList: tablets.map((tablet) => tablet.timestamps),
    typesList: tablets.map((tablet) => tablet.schema.types),
    sizeList: tablets.map((tablet) => tablet.rowCount),
    isAligned: tablets[0]!.schema.aligned,
  };
}

function treeTablets(one: typeof rpc.insertTablet, many: typeof rpc.insertTablets): BatchKind<EncodedTablet> {
  return {
    sizeOf,
    divide,
    canShareRequest: (first, other) => first.schema.aligned === other.schema.aligned,
    route: (tablet, { leaders }) => [[leaders.of(tablet.target), tablet]],
    devicesOf: (tablets) => tablets.map((tablet) => tablet.target),
    send: (connection, tablets, signal) =>
      tablets.length === 1
        ? connection.call(one, tabletRequest(connection, tablets[0]!), signal)
        : connection.call(many, tabletsRequest(connection, tablets), signal),
  };
}

export const TREE_TABLETS = treeTablets(rpc.insertTablet, rpc.insertTablets);
export const TEST_TABLETS = treeTablets(rpc.testInsertTablet, rpc.testInsertTablets);

/** The server stores one row for each of many devices faster when they come as records. */
export const TREE_ROWS: BatchKind<EncodedTablet> = {
  ...TREE_TABLETS,
  send(connection, tablets, signal) {
    const areRows = tablets.length > 1 && tablets.every(({ rowCount }) => rowCount === 1);
    const records = areRows ? tablets.map(soleRecord) : undefined;
    if (!records?.every((values) => values !== undefined))
      return TREE_TABLETS.send(connection, tablets, signal);
    const request = {
      sessionId: connection.sessionId,
      prefixPaths: tablets.map((tablet) => tablet.target),
      measurementsList: tablets.map((tablet) => tablet.schema.measurements),
      valuesList: records,
      timestamps: tablets.map((tablet) => new ByteReader(tablet.timestamps).readI64()),
      isAligned: tablets[0]!.schema.aligned,
    };
    return connection.call(rpc.insertRecords, request, signal);
  },
};

function rowDevices(tablet: EncodedTablet): string[] {
  if (tablet.device === undefined) return deviceKeys(tablet, tablet.rowCount);
  return new Array<string>(tablet.rowCount).fill(deviceKeys(tablet, 1)[0]!);
}

/** A table's tablet is sent alone, may hold many devices, and gets a redirect hint for each row. */
const TABLE_TABLETS: BatchKind<EncodedTablet> = {
  sizeOf,
  divide,
  canShareRequest: () => false,
  route(tablet, { leaders }) {
    if (tablet.device !== undefined) return [[leaders.of(deviceKeys(tablet, 1)[0]!), tablet]];
    const rowsAt = new Map<DataNode | undefined, number[]>();
    rowDevices(tablet).forEach((device, row) => {
      const leader = leaders.of(device);
      if (!rowsAt.get(leader)?.push(row)) rowsAt.set(leader, [row]);
    });
    const parts = rowsAt.size === 1 ? [tablet] : selectRows(tablet, [...rowsAt.values()]);
    return [...rowsAt.keys()].map((leader, at) => [leader, parts[at]!]);
  },
  devicesOf: ([tablet]) => rowDevices(tablet!),
  send: (connection, [tablet], signal) =>
    connection.call(rpc.insertTablet, tabletRequest(connection, tablet!), signal),
};

/** Above this, a tablet's round trip costs less than copying it. */
const SMALL_TABLET_BYTES = 1 << 13;
const JOINED_TABLET_BYTES = 1 << 20;

/** The server has no call for several tablets of a table, so small neighbours of different devices become one. */
function joinSmall(tablets: readonly EncodedTablet[]): EncodedTablet[] {
  const joined: EncodedTablet[] = [];
  for (let start = 0, end = 0; start < tablets.length; start = end) {
    const first = tablets[start]!;
    const devices = new Set<string>();
    for (let bytes = 0; end < tablets.length && bytes < JOINED_TABLET_BYTES; end++) {
      const { device, schema, target, values } = tablets[end]!;
      const alike = schema === first.schema && target === first.target && values.length < SMALL_TABLET_BYTES;
      if (!alike || device === undefined || devices.has(device)) break;
      devices.add(device);
      bytes += values.length;
    }
    end = Math.max(end, start + 1);
    joined.push(end - start === 1 ? first : joinTablets(tablets.slice(start, end)));
  }
  return joined;
}

export function runTablets(
  runner: CallRunner,
  operation: string,
  kind: BatchKind<EncodedTablet>,
  tablets: readonly EncodedTablet[],
  signal?: AbortSignal,
  database?: string,
): Promise<void> {
  const items = tablets.filter((tablet) => tablet.rowCount > 0);
  const rows = items.reduce((sum, tablet) => sum + tablet.rowCount, 0);
  return runBatch(runner, {
    operation,
    kind,
    items,
    rows,
    signal,
    database,
    types: () => items.flatMap(({ schema }) => schema.types),
  });
}

/** Database by database, since a connection is in one at a time. The empty name stands for the session's own. */
export async function runTableTablets(
  runner: CallRunner,
  tablets: readonly EncodedTablet[],
  signal?: AbortSignal,
): Promise<void> {
  const databaseOf = (tablet: EncodedTablet): string => tablet.schema.table!.database.toLowerCase();
  let stored = false;
  try {
    for (const database of new Set(tablets.map(databaseOf))) {
      const within = joinSmall(tablets.filter((tablet) => databaseOf(tablet) === database));
      await runTablets(runner, 'insertTablet', TABLE_TABLETS, within, signal, database || undefined);
      stored = true;
    }
  } catch (error) {
    if (stored && error instanceof IoTDBError && error.outcome === 'none') error.outcome = 'partial';
    throw error;
  }
}
