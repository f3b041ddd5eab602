import { expect } from 'chai';
import { Aggregation, type SessionDataSet, TSDataType } from '../../src/session/index.js';
import { TREE_DATABASE } from '../support/names.js';
import { failure } from '../support/outcomes.js';
import { newDevice, onSessionAndPool, rampTablet, select } from './support/fixtures.js';

async function rowsOf(result: Promise<SessionDataSet>) {
  return (await (await result).toArray()).map(({ timestamp, fields }) => [timestamp, ...fields]);
}

onSessionAndPool('the queries', (client) => {
  const device = newDevice();
  const v = `${device}.v`;
  before(() => client().insertTablet(rampTablet(device, 10)));

  it('reads raw data from the start up to the end', async () => {
    const result = await client().executeRawDataQuery([v], 2, 4n);
    expect([result.getColumnNames(), result.getColumnTypes()]).to.deep.equal([
      ['Time', v],
      ['INT64', 'DOUBLE'],
    ]);
    const rows = [];
    while (await result.hasNext()) rows.push(await result.next());
    expect(rows).to.deep.equal([
      { timestamp: 2n, fields: [2] },
      { timestamp: 3n, fields: [3] },
    ]);
    expect(await result.next()).to.equal(null);
  });

  it('takes a far bound for an open end, where the server would list every partition up to it', async () => {
    const [least, most] = [-(2n ** 63n), 2n ** 63n - 1n];
    for (const [start, end, times] of [
      [8, most, [8, 9]],
      [8, Number.MAX_SAFE_INTEGER, [8, 9]],
      [least, 2, [0, 1]],
      [least, most, [...Array(10).keys()]],
    ] as const) {
      const raw = await client().executeRawDataQuery([v], start, end);
      expect(raw.getColumnNames()).to.deep.equal(['Time', v]);
      expect((await raw.toArray()).map((row) => row.fields[0])).to.deep.equal(times);
      const count = await client().executeAggregationQuery([v], [Aggregation.COUNT], start, end);
      expect([count.getColumnNames(), (await count.toArray())[0]!.fields]).to.deep.equal([
        [`COUNT(${v})`],
        [BigInt(times.length)],
      ]);
    }
    await failure(client().executeAggregationQuery([v], [Aggregation.COUNT], 0, most, 5), {
      code: 'INVALID_ARGUMENT',
    });
  });

  it('reads the last point, if it is new enough', async () => {
    const last = [[9n, v, '9.0', 'DOUBLE']];
    expect(await rowsOf(client().executeLastDataQuery([v]))).to.deep.equal(last);
    expect(await rowsOf(client().executeLastDataQuery([v], 9))).to.deep.equal(last);
    expect(await rowsOf(client().executeLastDataQuery([v], 10))).to.deep.equal([]);
  });

  it('reads the last points of one device, also of one in backticks', async () => {
    const odd = `${newDevice()}.\`a b\``;
    const dotted = `${newDevice()}.\`a.b\``;
    for (const path of [odd, dotted]) await client().insertTablet(rampTablet(path, 10));
    for (const [path, legal] of [
      [device, true],
      [device, false],
      [odd, false],
      [odd, true],
      [dotted, false],
      [dotted, true],
    ] as const) {
      const rows = await rowsOf(client().executeLastDataQueryForOneDevice(TREE_DATABASE, path, ['v'], legal));
      expect(rows).to.deep.equal([[9n, `${path}.v`, '9.0', 'DOUBLE']]);
    }
  });

  it('aggregates over all time, a range, windows and sliding windows', async () => {
    const sums = (...range: [] | [number, number, number?, number?]) =>
      rowsOf(client().executeAggregationQuery([v, v], [Aggregation.SUM, Aggregation.COUNT], ...range));
    expect(await sums()).to.deep.equal([[null, 45, 10n]]);
    expect(await sums(2, 5)).to.deep.equal([[null, 9, 3n]]);
    expect(await sums(0, 10, 5)).to.deep.equal([
      [0n, 10, 5n],
      [5n, 35, 5n],
    ]);
    expect(await sums(0, 6, 4, 3)).to.deep.equal([
      [0n, 6, 4n],
      [3n, 12, 3n],
    ]);
  });

  it('means by each Aggregation what SQL means by its name', async () => {
    const names = Object.keys(Aggregation).filter((key) =>
      Number.isNaN(Number(key)),
    ) as (keyof typeof Aggregation)[];
    const result = await client().executeAggregationQuery(
      names.map(() => v),
      names.map((name) => Aggregation[name]),
    );
    expect(result.getColumnNames()).to.deep.equal(names.map((name) => `${name}(${v})`));
    const bySql = await select(client(), `SELECT ${names.map((name) => `${name}(v)`).join()} FROM ${device}`);
    expect((await result.toArray()).map((row) => row.fields)).to.deep.equal(bySql);
  });

  it('gives the cells of `select a, b, a` by position', async () => {
    const mixed = newDevice();
    await client().insertRecord(mixed, 1, ['a', 'b'], [TSDataType.INT32, TSDataType.TEXT], [7, 'x']);
    expect(await select(client(), `SELECT a, b, a FROM ${mixed}`)).to.deep.equal([[1, 7, 'x', 7]]);
    expect(await select(client(), `SELECT b, a, b FROM ${mixed}`)).to.deep.equal([[1, 'x', 7, 'x']]);
  });

  it('runs statements without a result, and queries without columns', async () => {
    const target = newDevice();
    expect(await select(client(), `SELECT v FROM ${target}`)).to.deep.equal([]);
    await client().executeNonQueryStatement(`INSERT INTO ${target}(time, v) VALUES (1, 2.5)`);
    expect(await select(client(), `SELECT v FROM ${target}`)).to.deep.equal([[1, 2.5]]);
  });

  it('gives each of many overlapping calls its own reply', async () => {
    const times = Array.from({ length: 40 }, (_, at) => at % 10);
    const replies = await Promise.all(
      times.map((time) => select(client(), `SELECT v FROM ${device} WHERE time = ${time}`)),
    );
    expect(replies).to.deep.equal(times.map((time) => [[time, time]]));
  });

  it('refuses bad arguments by name', async () => {
    const refused = (work: Promise<unknown>, words: RegExp) =>
      failure(work, { code: 'INVALID_ARGUMENT' }, words);
    await refused(client().executeAggregationQuery([v], []), /^aggregations: its length is 0/);
    await refused(client().executeAggregationQuery([v], [Aggregation.SUM], 0, 9, 0), /^interval/);
    await refused(client().executeRawDataQuery([v], 0, 2 ** 60), /^endTime: .*bigint/);
    await refused(client().executeQueryStatement(undefined as never), /^sql: expected a string/);
    await refused(
      client().executeQueryStatement('SHOW VERSION', { signal: {} as never }),
      /signal must be an AbortSignal/,
    );
  });
});
