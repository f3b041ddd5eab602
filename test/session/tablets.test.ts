import { expect } from 'chai';
import { ArgumentError, BitMap, MeasurementSchema, Tablet, TSDataType } from '../../src/session/index.js';
import { failure } from '../support/outcomes.js';
import { newDevice, select, useServer } from './support/fixtures.js';

const { BOOLEAN, INT32, INT64, FLOAT, DOUBLE, TEXT } = TSDataType;
const V = [new MeasurementSchema('v', INT32)];

describe('a tablet', () => {
  const server = useServer();

  for (const rows of [7, 8, 9, 16, 17]) {
    it(`keeps one null at each position of ${rows} rows`, async () => {
      const device = newDevice();
      const places = Array.from({ length: rows }, (_, at) => at);
      const names = places.map((at) => `v${at}`);
      const cell = (column: number, row: number) => (column === row ? null : row + 1);
      const columns = places.map((column) => places.map((row) => cell(column, row)));
      const schemas = names.map((name) => ({ name, type: INT32 }));
      await server.admin.insertAlignedTablet(Tablet.fromColumns(device, schemas, places, columns));
      expect(await select(server.admin, `SELECT ${names.join()} FROM ${device}`)).to.deep.equal(
        places.map((row) => [row, ...places.map((column) => cell(column, row))]),
      );
      const sums = await select(
        server.admin,
        `SELECT ${names.map((name) => `sum(${name})`).join()} FROM ${device}`,
      );
      expect(sums).to.deep.equal([places.map((gap) => (rows * (rows + 1)) / 2 - gap - 1)]);
    });
  }

  it('sends three rows of a hundred, with nulls in each column, and is empty after a reset', async () => {
    const device = newDevice();
    const schemas = [BOOLEAN, TEXT, DOUBLE].map((type, at) => new MeasurementSchema(`c${at}`, type));
    const tablet = new Tablet(device, schemas, 100);
    for (let row = 0; row < 3; row++) {
      tablet.addTimestamp(tablet.rowSize++, row);
      [true, 'x', 2.5].forEach((value, at) => at === row || tablet.addValue(`c${at}`, row, value));
    }
    const sent = server.admin.insertTablet(tablet);
    tablet.reset();
    tablet.addTimestamp(0, 3);
    tablet.addValue('c0', 0, false);
    await Promise.all([sent, server.admin.insertTablet(tablet)]);
    expect(await select(server.admin, `SELECT c0, c1, c2 FROM ${device}`)).to.deep.equal([
      [0, null, 'x', 2.5],
      [1, true, null, 2.5],
      [2, true, 'x', null],
      [3, false, null, null],
    ]);
  });

  it("keeps each null with its row when it is sorted, and leaves the caller's arrays alone", async () => {
    const device = newDevice();
    const [times, plain, typed] = [[3, 1, 2], [30, null, 20], Int32Array.of(30, 99, 20)];
    const tablet = Tablet.fromColumns(device, [...V, { name: 'w', type: INT32 }], times, [plain, typed]);
    tablet.bitMaps = [null, new BitMap(3)];
    tablet.bitMaps[1]!.mark(1);
    await server.admin.insertTablet(tablet);
    expect(await select(server.admin, `SELECT v, w FROM ${device}`)).to.deep.equal([
      [2, 20, 20],
      [3, 30, 30],
    ]);
    expect(await select(server.admin, `SELECT v FROM ${device} WHERE time = 2`)).to.deep.equal([[2, 20]]);
    expect([times, plain, [...typed]]).to.deep.equal([
      [3, 1, 2],
      [30, null, 20],
      [30, 99, 20],
    ]);
  });

  it('can be filled through its arrays, kept in variables across a reset', async () => {
    const tablet = new Tablet(newDevice(), V);
    const { timestamps, values } = tablet;
    for (const time of [1, 2]) {
      const row = tablet.rowSize++;
      timestamps[row] = values[0]![row] = time;
      await server.admin.insertTablet(tablet);
      tablet.reset();
    }
    expect(await select(server.admin, `SELECT v FROM ${tablet.deviceId}`)).to.deep.equal([
      [1, 1],
      [2, 2],
    ]);
  });

  it('lets the later of two rows at one time win', async () => {
    const device = newDevice();
    await server.admin.insertTablet(Tablet.fromColumns(device, V, [2, 1n, 2n, 1], [[1, 2, 3, 4]]));
    expect(await select(server.admin, `SELECT v FROM ${device}`)).to.deep.equal([
      [1, 4],
      [2, 3],
    ]);
  });

  it('is filled from views of typed arrays, with a bitmap', async () => {
    const device = newDevice();
    const schemas = [INT32, INT64, FLOAT, DOUBLE].map((type, at) => ({ name: `c${at}`, type }));
    const columns = [
      Int32Array.of(0, -1, 2),
      BigInt64Array.of(0n, -3n, 4n),
      Float32Array.of(0, 0.5, 6),
      Float64Array.of(0, NaN, -0),
    ];
    const tablet = Tablet.fromColumns(
      device,
      schemas,
      BigInt64Array.of(-1n, 2n),
      columns.map((it) => it.subarray(1)),
    );
    tablet.addValue('c2', 1, null);
    await server.admin.insertAlignedTablet(tablet);
    expect(await select(server.admin, `SELECT c0, c1, c2, c3 FROM ${device}`)).to.deep.equal([
      [-1, -1, -3n, 0.5, NaN],
      [2, 2, 4n, null, -0],
    ]);
    expect([...columns[0]!]).to.deep.equal([0, -1, 2]);
  });

  it('refuses what does not fit', async () => {
    const tablet = new Tablet(newDevice(), V, 1);
    expect(() => tablet.addRow(1, [1, 2])).to.throw(ArgumentError, /^values: its length is 2/);
    expect(() => tablet.addValue('w', 0, 1)).to.throw(ArgumentError, /no column 'w'/);
    expect(() => tablet.addTimestamp(1, 1)).to.throw(ArgumentError, /^rowIndex/);
    expect(() => new Tablet('root.a.d', [...V, ...V])).to.throw(ArgumentError, /twice/);
    expect(() => Tablet.fromColumns('root.a.d', V, [1, 2], [[1]])).to.throw(ArgumentError, /^columns\[0\]/);
    tablet.rowSize = 1;
    await failure(
      server.admin.insertTablet(tablet),
      { outcome: 'none' },
      /^tablet.timestamps: its length is 0/,
    );
    expect(() => tablet.addRow(2, [1])).to.throw(ArgumentError, /full/);
    tablet.values[0] = new Int32Array(1);
    expect(() => tablet.addValue('v', 0, 2 ** 31)).to.throw(ArgumentError, /Int32Array/);
  });
});
