import type { Method } from '../../../thrift/protocol.js';
import * as rpc from '../../../thrift/stubs.generated.js';
import { BYTES_PER_UNIT } from '../../core/utf8.js';
import { encodeRecord } from '../../wire/record.js';
import type { CallRunner } from '../calls/call-runner.js';
import type { CheckedRecord, CheckedRecords } from '../input/record-input.js';
import { recordsAsTablets } from './records-as-tablets.js';
import { runBatch, type BatchKind } from './run-batch.js';
import { runTablets, TEST_TABLETS, TREE_TABLETS } from './tablet-batch.js';

/** A record with its values as they are sent: bytes when typed, else texts. */
interface WireRecord<Values> extends Pick<CheckedRecord, 'device' | 'time' | 'measurements'> {
  readonly values: Values;
  readonly size: number;
}

type WithValues<Request, Values> = Method<Omit<Request, 'values' | 'valuesList'> & Values, rpc.Status>;

/** The server's calls for one record, for many, and for many of one device. */
interface RecordMethods<Values> {
  readonly one: WithValues<rpc.RecordRequest, { values: Values }>;
  readonly many: WithValues<rpc.RecordsRequest, { valuesList: readonly Values[] }>;
  readonly ofDevice?: WithValues<rpc.DeviceRecordsRequest, { valuesList: readonly Values[] }>;
}

const METHODS = {
  store: {
    typed: { one: rpc.insertRecord, many: rpc.insertRecords, ofDevice: rpc.insertRecordsOfOneDevice },
    text: {
      one: rpc.insertStringRecord,
      many: rpc.insertStringRecords,
      ofDevice: rpc.insertStringRecordsOfOneDevice,
    },
  },
  test: {
    typed: {
      one: rpc.testInsertRecord,
      many: rpc.testInsertRecords,
      ofDevice: rpc.testInsertRecordsOfOneDevice,
    },
    text: { one: rpc.testInsertStringRecord, many: rpc.testInsertStringRecords },
  },
};

/** A time, and the headers of a record's lists. */
const RECORD_OVERHEAD = 32;

function textsSize(texts: readonly string[]): number {
  return texts.reduce(
    (sum, text) => sum + 5 + (text.length > 256 ? Buffer.byteLength(text) : text.length * BYTES_PER_UNIT),
    0,
  );
}

function wireRecord<Values>(record: CheckedRecord, values: Values, valuesSize: number): WireRecord<Values> {
  const { device, time, measurements } = record;
  const size = RECORD_OVERHEAD + device.length * BYTES_PER_UNIT + textsSize(measurements) + valuesSize;
  return { device, time, measurements, values, size };
}

function recordKind<Values>(
  methods: RecordMethods<Values>,
  isAligned: boolean,
): BatchKind<WireRecord<Values>> {
  return {
    sizeOf: (record) => record.size,
    canShareRequest: () => true,
    route: (record, { leaders }) => [[leaders.of(record.device), record]],
    devicesOf: (records) => records.map((record) => record.device),
    send(connection, records, signal) {
      const { sessionId } = connection;
      const { device: prefixPath, time: timestamp, measurements, values } = records[0]!;
      if (records.length === 1) {
        return connection.call(
          methods.one,
          { sessionId, prefixPath, measurements, values, timestamp, isAligned },
          signal,
        );
      }
      const lists = {
        sessionId,
        measurementsList: records.map((record) => record.measurements),
        valuesList: records.map((record) => record.values),
        timestamps: records.map((record) => record.time),
        isAligned,
      };
      return methods.ofDevice && records.every((record) => record.device === prefixPath)
        ? connection.call(methods.ofDevice, { ...lists, prefixPath }, signal)
        : connection.call(
            methods.many,
            { ...lists, prefixPaths: records.map((record) => record.device) },
            signal,
          );
    },
  };
}

/** How an insert is sent. `test` goes to the calls that store nothing. */
export type InsertMode = 'plain' | 'aligned' | 'test';

/** Sends records, as tablets where that is the same and faster. */
export function runRecords(
  runner: CallRunner,
  operation: string,
  mode: InsertMode,
  { typed, records }: CheckedRecords,
): Promise<void> {
  const aligned = mode === 'aligned';
  const test = mode === 'test';
  const methods = test ? METHODS.test : METHODS.store;
  const batch = { operation, rows: records.length, types: () => records.flatMap(({ types }) => types) };
  if (!typed) {
    const items = records.map((it) =>
      wireRecord(it, it.values as string[], textsSize(it.values as string[])),
    );
    return runBatch(runner, {
      ...batch,
      items,
      kind: recordKind<readonly string[]>(methods.text, aligned),
    });
  }
  const tablets = recordsAsTablets(records, aligned);
  if (tablets) return runTablets(runner, operation, test ? TEST_TABLETS : TREE_TABLETS, tablets);
  const items = records.map((record) => {
    const bytes = encodeRecord(record.types, record.values);
    return wireRecord(record, bytes, bytes.length);
  });
  return runBatch(runner, { ...batch, items, kind: recordKind<Uint8Array>(methods.typed, aligned) });
}
