import { expected, type TSDataType } from '../../core/data/data-type.js';
import { checkedWrite, entriesOf, refuse, type Int64 } from '../input/arguments.js';
import { CallGroup } from './call-group.js';
import type { CallRunner } from '../calls/call-runner.js';
import { runRecords, type InsertMode } from '../insert/record-batch.js';
import { checkOneRecord, checkRecords } from '../input/record-input.js';
import { refuseSurplusArguments } from '../input/surplus-arguments.js';
import { runTablets, TEST_TABLETS, TREE_TABLETS } from '../insert/tablet-batch.js';
import { encodeUserTablet } from '../input/tablet-input.js';
import { Tablet, type CellValue } from '../input/tablet.js';

type List<T> = readonly T[];
type Text = string | null | undefined;

/** One row of one device: with types and values, or with text whose types the server infers. */
export type RecordArguments =
  | [
      deviceId: string,
      time: Int64,
      measurements: List<string>,
      types: List<TSDataType>,
      values: List<CellValue>,
    ]
  | [deviceId: string, time: Int64, measurements: List<string>, values: List<Text>];

/** Several rows, one entry for each in every list: with types and values, or with text. */
export type RecordLists =
  | [
      times: ArrayLike<Int64>,
      measurementsList: List<List<string>>,
      typesList: List<List<TSDataType>>,
      valuesList: List<List<CellValue>>,
    ]
  | StringRecordLists;

/** Several rows as text, whose types the server infers. */
export type StringRecordLists = [
  times: ArrayLike<Int64>,
  measurementsList: List<List<string>>,
  valuesList: List<List<Text>>,
];

/** Tablets as a list, or by device as in Java, where the key is the device that is written. */
export type Tablets = List<Tablet> | ReadonlyMap<string, Tablet> | Readonly<Record<string, Tablet>>;

function tabletsOf(tablets: Tablets): [argument: string, tablet: Tablet, device?: string][] {
  if (Array.isArray(tablets))
    return Array.from(tablets, (tablet, at) => [`tablets[${at}]`, tablet as Tablet]);
  const entries = (tablets instanceof Tablet ? undefined : entriesOf(tablets)) as
    [string, Tablet][] | undefined;
  if (!entries) refuse('tablets', expected('an array, a Map or an object of tablets', tablets));
  return entries.map(([device, tablet]) => [`tablets['${device}']`, tablet, device]);
}

function sendRecord(
  runner: CallRunner,
  operation: string,
  mode: InsertMode,
  [device, time, names, ...tail]: RecordArguments,
): Promise<void> {
  return checkedWrite(() => runRecords(runner, operation, mode, checkOneRecord(device, time, names, tail)));
}

function sendRecords(
  runner: CallRunner,
  operation: string,
  mode: InsertMode,
  devices: Parameters<typeof checkRecords>[0],
  [times, names, ...tail]: RecordLists,
): Promise<void> {
  return checkedWrite(() => runRecords(runner, operation, mode, checkRecords(devices, times, names, tail)));
}

function sendTablets(
  runner: CallRunner,
  operation: string,
  mode: InsertMode,
  entries: () => ReturnType<typeof tabletsOf>,
): Promise<void> {
  const target = mode === 'aligned' ? mode : 'plain';
  return checkedWrite(() => {
    const encoded = entries().map(([argument, tablet, device]) =>
      encodeUserTablet(tablet, argument, target, device),
    );
    return runTablets(runner, operation, mode === 'test' ? TEST_TABLETS : TREE_TABLETS, encoded);
  });
}

/**
 * The inserts of the tree model. Each checks and copies its arguments before it returns, drops nulls, splits
 * what exceeds the frame limit, and applies the rows of a device in the order given.
 */
export abstract class InsertCalls extends CallGroup {
  /** Writes one row. */
  insertRecord(...record: RecordArguments): Promise<void> {
    return sendRecord(this.runner, 'insertRecord', 'plain', record);
  }

  /** Writes one row of an aligned device. */
  insertAlignedRecord(...record: RecordArguments): Promise<void> {
    return sendRecord(this.runner, 'insertAlignedRecord', 'aligned', record);
  }

  /** Writes rows of any devices. */
  insertRecords(deviceIds: List<string>, ...lists: RecordLists): Promise<void> {
    return sendRecords(this.runner, 'insertRecords', 'plain', { each: deviceIds }, lists);
  }

  /** Writes rows of any aligned devices. */
  insertAlignedRecords(deviceIds: List<string>, ...lists: RecordLists): Promise<void> {
    return sendRecords(this.runner, 'insertAlignedRecords', 'aligned', { each: deviceIds }, lists);
  }

  /** Writes rows of one device, in any order of time. */
  insertRecordsOfOneDevice(deviceId: string, ...lists: RecordLists): Promise<void> {
    return sendRecords(this.runner, 'insertRecordsOfOneDevice', 'plain', { one: deviceId }, lists);
  }

  /** Writes rows of one aligned device, in any order of time. */
  insertAlignedRecordsOfOneDevice(deviceId: string, ...lists: RecordLists): Promise<void> {
    return sendRecords(this.runner, 'insertAlignedRecordsOfOneDevice', 'aligned', { one: deviceId }, lists);
  }

  /** Writes rows of one device from text. */
  insertStringRecordsOfOneDevice(deviceId: string, ...lists: StringRecordLists): Promise<void> {
    return sendRecords(this.runner, 'insertStringRecordsOfOneDevice', 'plain', { one: deviceId }, lists);
  }

  /** Writes rows of one aligned device from text. */
  insertAlignedStringRecordsOfOneDevice(deviceId: string, ...lists: StringRecordLists): Promise<void> {
    return sendRecords(
      this.runner,
      'insertAlignedStringRecordsOfOneDevice',
      'aligned',
      { one: deviceId },
      lists,
    );
  }

  /** Writes a tablet, which is the fastest way to write. */
  insertTablet(tablet: Tablet): Promise<void> {
    return sendTablets(this.runner, 'insertTablet', 'plain', () => [['tablet', tablet]]);
  }

  /** Writes a tablet of an aligned device. */
  insertAlignedTablet(tablet: Tablet): Promise<void> {
    return sendTablets(this.runner, 'insertAlignedTablet', 'aligned', () => [['tablet', tablet]]);
  }

  /** Writes tablets in as few requests as fit. */
  insertTablets(tablets: Tablets): Promise<void> {
    return sendTablets(this.runner, 'insertTablets', 'plain', () => tabletsOf(tablets));
  }

  /** Writes tablets of aligned devices in as few requests as fit. */
  insertAlignedTablets(tablets: Tablets): Promise<void> {
    return sendTablets(this.runner, 'insertAlignedTablets', 'aligned', () => tabletsOf(tablets));
  }

  /** Costs the client and the network what `insertRecord` does, and stores nothing. */
  testInsertRecord(...record: RecordArguments): Promise<void> {
    return sendRecord(this.runner, 'testInsertRecord', 'test', record);
  }

  /** Costs the client and the network what `insertRecords` does, and stores nothing. */
  testInsertRecords(deviceIds: List<string>, ...lists: RecordLists): Promise<void> {
    return sendRecords(this.runner, 'testInsertRecords', 'test', { each: deviceIds }, lists);
  }

  /** Costs the client and the network what `insertRecordsOfOneDevice` does, and stores nothing. */
  testInsertRecordsOfOneDevice(deviceId: string, ...lists: RecordLists): Promise<void> {
    return sendRecords(this.runner, 'testInsertRecordsOfOneDevice', 'test', { one: deviceId }, lists);
  }

  /** Costs the client and the network what `insertTablet` does, and stores nothing. */
  testInsertTablet(tablet: Tablet): Promise<void> {
    return sendTablets(this.runner, 'testInsertTablet', 'test', () => [['tablet', tablet]]);
  }

  /** Costs the client and the network what `insertTablets` does, and stores nothing. */
  testInsertTablets(tablets: Tablets): Promise<void> {
    return sendTablets(this.runner, 'testInsertTablets', 'test', () => tabletsOf(tablets));
  }
}

refuseSurplusArguments(InsertCalls, 'reject', {
  insertRecord: 5,
  insertAlignedRecord: 5,
  insertRecords: 5,
  insertAlignedRecords: 5,
  insertRecordsOfOneDevice: 5,
  insertAlignedRecordsOfOneDevice: 5,
  insertStringRecordsOfOneDevice: 4,
  insertAlignedStringRecordsOfOneDevice: 4,
  testInsertRecord: 5,
  testInsertRecords: 5,
  testInsertRecordsOfOneDevice: 5,
});
