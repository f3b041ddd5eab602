import { expect } from 'chai';
import { Tablet, TSDataType } from '../../src/session/index.js';
import { failure } from '../support/outcomes.js';
import { type Client, newDevice, onSessionAndPool, rampTablet, select } from './support/fixtures.js';
import { FULL_ROW, NAMES, ROWS, SCHEMAS, TYPES } from './support/ten-types.js';

const { INT32, DOUBLE, TEXT } = TSDataType;
const TIMES = ROWS.map((_, time) => time);
const each = <T>(value: T) => ROWS.map(() => value);

function tabletOf(device: string): Tablet {
  const tablet = new Tablet(device, SCHEMAS);
  ROWS.forEach((row, time) => tablet.addRow(time, row));
  return tablet;
}

type Write = (client: Client, device: string) => Promise<unknown>;

const inTurn = async (write: (time: number) => Promise<void>) => {
  for (const time of TIMES) await write(time);
};

const TYPED: Record<string, Write> = {
  insertRecord: (c, d) => inTurn((time) => c.insertRecord(d, time, NAMES, TYPES, ROWS[time]!)),
  insertAlignedRecord: (c, d) =>
    inTurn((time) => c.insertAlignedRecord(d, BigInt(time), NAMES, TYPES, ROWS[time]!)),
  insertRecords: (c, d) =>
    c.insertRecords(
      [...each(d), `${d}b`],
      [...TIMES, 0],
      [...each(NAMES), NAMES],
      [...each(TYPES), TYPES],
      [...ROWS, FULL_ROW],
    ),
  insertAlignedRecords: (c, d) =>
    c.insertAlignedRecords(
      [...each(d), `${d}b`],
      [...TIMES, 0],
      [...each(NAMES), NAMES],
      [...each(TYPES), TYPES],
      [...ROWS, FULL_ROW],
    ),
  insertRecordsOfOneDevice: (c, d) =>
    c.insertRecordsOfOneDevice(d, TIMES.toReversed(), each(NAMES), each(TYPES), ROWS.toReversed()),
  insertAlignedRecordsOfOneDevice: (c, d) =>
    c.insertAlignedRecordsOfOneDevice(d, TIMES, each(NAMES), each(TYPES), ROWS),
  insertTablet: (c, d) => c.insertTablet(tabletOf(d)),
  insertAlignedTablet: (c, d) => c.insertAlignedTablet(tabletOf(d)),
  insertTablets: (c, d) => c.insertTablets(new Map([d, `${d}b`].map((device) => [device, tabletOf(device)]))),
  insertAlignedTablets: (c, d) => c.insertAlignedTablets({ [d]: tabletOf(d), [`${d}b`]: tabletOf(`${d}b`) }),
};

const MEASUREMENTS = ['a', 'b', 'c'];
const TEXTS = ['true', '3.5', 'calm'];
const TWICE = [
  [1, 2],
  [MEASUREMENTS, MEASUREMENTS],
  [TEXTS, TEXTS],
] as const;

const FROM_TEXT: Record<string, Write> = {
  insertRecord: (c, d) => c.insertRecord(d, 1, MEASUREMENTS, TEXTS),
  insertAlignedRecord: (c, d) => c.insertAlignedRecord(d, 1, MEASUREMENTS, TEXTS),
  insertRecords: (c, d) => c.insertRecords([d, `${d}b`], ...TWICE),
  insertAlignedRecords: (c, d) => c.insertAlignedRecords([d, `${d}b`], ...TWICE),
  insertStringRecordsOfOneDevice: (c, d) => c.insertStringRecordsOfOneDevice(d, ...TWICE),
  insertAlignedStringRecordsOfOneDevice: (c, d) => c.insertAlignedStringRecordsOfOneDevice(d, ...TWICE),
};

onSessionAndPool('the inserts', (client) => {
  const expectAlignment = async (device: string, call: string) =>
    expect((await select(client(), `SHOW DEVICES ${device}`))[0]![1]).to.equal(
      String(call.includes('Aligned')),
    );

  for (const [call, write] of Object.entries(TYPED)) {
    it(`${call} stores all ten types, with nulls`, async () => {
      const device = newDevice();
      await write(client(), device);
      const stored = await select(client(), `SELECT ${NAMES.join()} FROM ${device}`);
      expect(stored).to.deep.equal(ROWS.map((row, time) => [time, ...row]));
      const literals = "c2 = 9007199254740993 AND c5 = '温度🙂' AND c7 = '2024-02-29' AND c8 = X'6100ff80'";
      expect(await select(client(), `SELECT count(c2) FROM ${device} WHERE ${literals}`)).to.deep.equal([
        [7n],
      ]);
      await expectAlignment(device, call);
    });
  }

  for (const [call, write] of Object.entries(FROM_TEXT)) {
    it(`${call} lets the server infer types from text`, async () => {
      const device = newDevice();
      await write(client(), device);
      expect((await select(client(), `SELECT a, b, c FROM ${device}`))[0]).to.deep.equal([
        1,
        true,
        3.5,
        'calm',
      ]);
      await expectAlignment(device, call);
    });
  }

  it('stores nothing through the test calls', async () => {
    const [c, d] = [client(), newDevice()];
    await c.testInsertRecord(d, 1, NAMES, TYPES, FULL_ROW);
    await c.testInsertRecord(d, 1, MEASUREMENTS, TEXTS);
    await c.testInsertRecords([d, `${d}.b`], [1, 2], [NAMES, NAMES], [TYPES, TYPES], [FULL_ROW, FULL_ROW]);
    await c.testInsertRecords([d, `${d}.b`], ...TWICE);
    await c.testInsertRecordsOfOneDevice(d, TIMES, each(NAMES), each(TYPES), ROWS);
    await c.testInsertTablet(tabletOf(d));
    await c.testInsertTablets([tabletOf(d), tabletOf(`${d}.b`)]);
    expect(await select(c, `SHOW TIMESERIES ${d}.**`)).to.deep.equal([]);
  });

  it('drops null and undefined values, and writes nothing for a record of them alone', async () => {
    const [device, untouched] = [newDevice(), newDevice()];
    const types = [INT32, INT32, INT32];
    await client().insertRecord(device, 1, MEASUREMENTS, types, [null, 2, undefined]);
    await client().insertRecord(device, 2, MEASUREMENTS, [null, '3', undefined]);
    await client().insertRecord(untouched, 3, MEASUREMENTS, types, [null, undefined, null]);
    expect(await select(client(), `SELECT * FROM ${device}`)).to.deep.equal([
      [1, 2],
      [2, 3],
    ]);
    expect(await client().checkTimeseriesExists(`${untouched}.*`)).to.equal(false);
  });

  it('applies the tablets of one device in the order given', async () => {
    const device = newDevice();
    const tablets = Array.from({ length: 30 }, (_, value) =>
      Tablet.fromColumns(device, [{ name: 'v', type: INT32 }], [1, 1e9], [[value, value]]),
    );
    await client().insertAlignedTablets(tablets);
    expect(await select(client(), `SELECT v FROM ${device}`)).to.deep.equal([
      [1, 29],
      [1e9, 29],
    ]);
  });

  it('refuses bad arguments by name, and writes none of the batch', async () => {
    const [c, d] = [client(), newDevice()];
    const refused = (work: Promise<void>, words: RegExp) =>
      failure(work, { code: 'INVALID_ARGUMENT', outcome: 'none' }, words);
    await refused(
      c.insertRecord(d, 1, ['a', 'b'], [INT32], [1, 2]),
      /^types: its length is 1, but that of measurements is 2/,
    );
    await refused(c.insertRecord(d, 1.5, ['a'], [INT32], [1]), /^time: expected a whole number/);
    await refused(
      c.insertRecord(d, 1, ['a'], [99 as never], [1]),
      /^types\[0\]: expected a member of TSDataType/,
    );
    await refused(
      c.insertRecord(d, 1, ['a'], [1 as never]),
      /^values\[0\] \(a\): expected a string.*types too/,
    );
    await refused(
      c.insertRecords([d], [1, 2], [['a'], ['a']], [['1'], ['1']]),
      /^deviceIds: its length is 1/,
    );
    await refused(
      c.insertRecordsOfOneDevice(d, [1, 2], [['a'], ['a']], [[INT32], [INT32]], [[1], [2 ** 31]]),
      /^valuesList\[1\]\[0\] \(a\): .*range of INT32/,
    );
    const bad = Tablet.fromColumns(d, [{ name: 'v', type: DOUBLE }], [1, 2], [[1, '2']]);
    await refused(
      c.insertTablets([rampTablet(d, 1), bad]),
      /^tablets\[1\], column v, row 1: expected a number/,
    );
    await refused(c.insertTablet({} as never), /^tablet: expected a Tablet/);
    await refused(c.insertRecord(d, 1, ['a'], [TEXT], ['\ud800']), /surrogate/);
    expect(await c.checkTimeseriesExists(`${d}.*`)).to.equal(false);
  });
});
