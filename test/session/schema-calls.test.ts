import { expect } from 'chai';
import { CompressionType, quoteNode, TSDataType, TSEncoding } from '../../src/session/index.js';
import { uniqueName } from '../support/names.js';
import { failure } from '../support/outcomes.js';
import { newDevice, onSessionAndPool, rampTablet, select } from './support/fixtures.js';

const { INT32, DOUBLE } = TSDataType;
const STORAGE = [
  [INT32, DOUBLE],
  [TSEncoding.RLE, TSEncoding.CHIMP],
  [CompressionType.ZSTD, CompressionType.GZIP],
] as const;

onSessionAndPool('the schema calls', (client) => {
  /** Alias, type, encoding, compressor, tags and attributes of each series. */
  const seriesOf = async (device: string) =>
    (await select(client(), `SHOW TIMESERIES ${device}.*`))
      .sort((a, b) => String(a[0]).localeCompare(String(b[0])))
      .map((row) => [row[1], ...row.slice(3, 8)]);

  it('creates and deletes databases, by their old names and their new', async () => {
    const stem = `root.${uniqueName('db')}`;
    const existing = async () => (await select(client(), `SHOW DATABASES ${stem}*`)).map(([name]) => name);
    await client().setStorageGroup(`${stem}a`);
    for (const letter of 'bcd') await client().createDatabase(stem + letter);
    expect(await existing()).to.have.members([...'abcd'].map((letter) => stem + letter));
    await failure(client().createDatabase(`${stem}a`), { status: 501, outcome: 'none' });
    await client().deleteStorageGroup(`${stem}a`);
    await client().deleteDatabase(`${stem}b`);
    await client().deleteStorageGroups([`${stem}c`]);
    expect(await existing()).to.deep.equal([`${stem}d`]);
    await client().deleteDatabases([`${stem}d`, `${stem}e`]);
    expect(await existing()).to.deep.equal([]);
  });

  it('creates a series with its tags, attributes and alias', async () => {
    const device = newDevice();
    const storage = [INT32, TSEncoding.PLAIN, CompressionType.SNAPPY] as const;
    await client().createTimeseries(
      `${device}.a`,
      ...storage,
      null,
      { unit: 'kW' },
      new Map([['by', '温']]),
      'power',
    );
    await client().createTimeseries(`${device}.b`, ...storage);
    expect(await seriesOf(device)).to.deep.equal([
      ['power', 'INT32', 'PLAIN', 'SNAPPY', '{"unit":"kW"}', '{"by":"温"}'],
      [null, 'INT32', 'PLAIN', 'SNAPPY', null, null],
    ]);
    await failure(client().createTimeseries(`${device}.a`, ...storage), { status: 503 });
  });

  it('creates several series, aligned or not', async () => {
    const [plain, aligned] = [newDevice(), newDevice()];
    const tags = [{ t: '1' }, null];
    const attributes = [null, { a: '2' }];
    await client().createMultiTimeseries([`${plain}.a`, `${plain}.b`], ...STORAGE, null, tags, attributes, [
      'x',
      'y',
    ]);
    await client().createAlignedTimeseries(aligned, ['a', 'b'], ...STORAGE, ['x', 'y'], tags, attributes);
    for (const device of [plain, aligned]) {
      expect(await seriesOf(device)).to.deep.equal([
        ['x', 'INT32', 'RLE', 'ZSTD', '{"t":"1"}', null],
        ['y', 'DOUBLE', 'CHIMP', 'GZIP', null, '{"a":"2"}'],
      ]);
      expect((await select(client(), `SHOW DEVICES ${device}`))[0]![1]).to.equal(String(device === aligned));
    }
    const again = client().createMultiTimeseries([`${plain}.a`, `${plain}.c`], ...STORAGE);
    await failure(again, { status: 302, outcome: 'partial' }, /503/);
    expect(await seriesOf(plain)).to.have.length(3);
  });

  it('tells whether series exist, and deletes one or several', async () => {
    const device = newDevice();
    const names = ['a', 'b', quoteNode('c `1`.*')];
    const exist = () => Promise.all(names.map((name) => client().checkTimeseriesExists(`${device}.${name}`)));
    await client().insertRecord(device, 1, names, ['1', '2', '3']);
    expect(await exist()).to.deep.equal([true, true, true]);
    expect(await client().checkTimeseriesExists(`${device}.a LIMIT 1`)).to.equal(false);
    await client().deleteTimeseries(`${device}.a`);
    expect(await exist()).to.deep.equal([false, true, true]);
    await client().deleteTimeseries(names.slice(1).map((name) => `${device}.${name}`));
    expect(await exist()).to.deep.equal([false, false, false]);
  });

  it('deletes data up to a time, or between two, both included', async () => {
    const device = newDevice();
    await client().insertTablet(rampTablet(device, 9, -2));
    await client().deleteData(`${device}.v`, 1);
    await client().deleteData([`${device}.v`], 4n, 5n);
    expect((await select(client(), `SELECT v FROM ${device}`)).map(([time]) => time)).to.deep.equal([
      2, 3, 6,
    ]);
  });

  it('refuses bad arguments by name', async () => {
    const refused = (work: Promise<unknown>, words: RegExp) =>
      failure(work, { code: 'INVALID_ARGUMENT' }, words);
    await refused(client().createMultiTimeseries(['root.a.b.c'], ...STORAGE), /^dataTypes: its length is 2/);
    await refused(
      client().createAlignedTimeseries('root.a.b', ['a', 'b'], ...STORAGE, ['x', '']),
      /^measurementAliasList/,
    );
    await refused(
      client().createTimeseries('root.a.b.c', INT32, 3 as never, 0),
      /^encoding: expected a member/,
    );
    await refused(client().deleteDatabases([]), /^databases: expected at least one/);
    await refused(client().deleteData('root.a.b.c', 2, 1), /^startTime/);
    await refused(client().checkTimeseriesExists('root.a.`b'), /^path: .*backtick/);
  });
});
