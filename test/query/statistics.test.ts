// Queries that are made cheaper with the server's statistics, on data for which those statistics mislead.
import { expect } from 'chai';
import { Field, Key, Time } from '../../src/index.js';
import { closeClients, modelOf, open } from '../repository/support/subjects.js';
import { BOTH_MODELS, sentDuring } from './support/places.js';

const PAGE_ROWS = 10_000;
const HOUR = 3_600_000;
const range = (length) => Array.from({ length }, (_, at) => at);
const doubles = (...names) => ({
  id: Key(),
  time: Time('ms'),
  ...Object.fromEntries(names.map((name) => [name, Field('DOUBLE', { nullable: true })])),
});

for (const storage of BOTH_MODELS) {
  describe(`a bound on a float (${storage})`, () => {
    afterEach(closeClients);

    /** Three flushed pages of ones. `odd` gives other values, by row. */
    async function pages(odd, { timeOf = (row) => row, ...options } = {}) {
      const subject = await open(modelOf(storage, doubles('value', 'other'), options));
      await subject.repo.insert(
        range(3 * PAGE_ROWS).map((row) => ({ id: 'd', time: timeOf(row), value: odd[row] ?? 1, other: row })),
      );
      await subject.db.sql`FLUSH`.execute();
      const passing = async (value, more = {}) => {
        const query = subject.repo.query().where({ id: 'd', value, ...more });
        return (await query.orderBy('time').all()).map(({ other }) => other);
      };
      return { ...subject, passing };
    }
    const AFTER_NAN = { [PAGE_ROWS]: NaN, [PAGE_ROWS + 5]: 7, 25_000: 8 };

    it('is sent as a plain comparison, and stays exact', async () => {
      const { db, passing } = await pages({ 3: 5, 15_000: 7, 25_000: -2 });
      const sent = await sentDuring(db, async () => expect(await passing({ gt: 5 })).to.deep.equal([15_000]));
      expect(sent.at(-1)).to.match(/>= 5e\+0 OR/);
      expect(await passing({ gte: 5, lt: 7 })).to.deep.equal([3]);
      expect(await passing({ lt: 1 })).to.deep.equal([25_000]);
      expect(await passing(7)).to.deep.equal([15_000]);
    });

    it('takes -0 for 0', async () => {
      const { passing } = await pages({ 3: 0, 15_000: -0 });
      for (const value of [0, -0, { lte: 0 }, { lte: -0 }, { gte: 0, lt: 1 }])
        expect(await passing(value), JSON.stringify(value)).to.deep.equal([3, 15_000]);
      expect(await passing({ lt: 0 })).to.deep.equal([]);
    });

    it('finds the values of a page that starts with NaN', async () => {
      const { passing } = await pages(AFTER_NAN);
      expect(await passing({ gt: 5 })).to.deep.equal([PAGE_ROWS + 5, 25_000]);
    });

    it('finds them when the NaN lies before the range', async () => {
      const { passing } = await pages(AFTER_NAN);
      expect(await passing({ gt: 5 }, { time: { gt: PAGE_ROWS } })).to.deep.equal([PAGE_ROWS + 5, 25_000]);
    });

    it('finds them when the NaN has expired', async () => {
      const now = Date.now();
      const timeOf = (row) => now + row - (row <= PAGE_ROWS ? 48 : 2) * HOUR;
      const { passing, pool, source } = await pages(AFTER_NAN, { timeOf });
      await pool.executeNonQueryStatement(
        storage === 'table'
          ? `ALTER TABLE ${source} SET PROPERTIES ttl = ${24 * HOUR}`
          : `SET TTL TO ${source}.** ${24 * HOUR}`,
      );
      expect(await passing({ gt: 5 })).to.deep.equal([PAGE_ROWS + 5, 25_000]);
    });

    it('finds them when the NaN is deleted', async () => {
      const { passing, repo } = await pages(AFTER_NAN);
      await repo.delete({ where: { id: 'd' }, from: PAGE_ROWS, to: PAGE_ROWS + 1 });
      expect(await passing({ gt: 5 })).to.deep.equal([PAGE_ROWS + 5, 25_000]);
    });

    it('finds them when the NaN is overwritten', async () => {
      const { passing, repo, db } = await pages(AFTER_NAN);
      await repo.insert({ id: 'd', time: PAGE_ROWS, value: 1 });
      expect(await passing({ gt: 5 })).to.deep.equal([PAGE_ROWS + 5, 25_000]);
      await db.sql`FLUSH`.execute();
      expect(await passing({ gt: 5 })).to.deep.equal([PAGE_ROWS + 5, 25_000]);
    });

    it('does not bring back a value that was overwritten', async () => {
      const { passing, repo, db } = await pages({ 15_000: 7, 25_000: 8 });
      await repo.insert({ id: 'd', time: 15_000, value: 1 });
      expect(await passing({ gt: 5 })).to.deep.equal([25_000]);
      await db.sql`FLUSH`.execute();
      expect(await passing({ gt: 5 })).to.deep.equal([25_000]);
    });
  });

  describe(`windows (${storage})`, () => {
    afterEach(closeClients);

    it('keep one whose measured field is null, and find a maximum of any sign', async () => {
      const { repo } = await open(modelOf(storage, doubles('value', 'other')));
      const values = { 0: 2, 10: -3, 11: -1, 20: null, 40: 0, 50: 4, 60: null };
      await repo.insert(
        Object.entries(values).map(([time, value]) => ({ id: 'd', time: +time, value, other: 1 })),
      );
      const windows = repo.query().where({ id: 'd' }).range(0, 80).window(10);
      const rows = await windows.aggregate((a) => ({ peak: a.max('value') })).all();
      expect(rows.map(({ time, peak }) => [time, peak])).to.deep.equal([
        [0, 2],
        [10, -1],
        [20, null],
        [40, 0],
        [50, 4],
        [60, null],
      ]);
    });
  });
}

describe('one field of many in the tree', () => {
  afterEach(closeClients);
  const FIELDS = range(21).map((at) => `f${at}`);

  async function wide() {
    const subject = await open(modelOf('aligned', doubles(...FIELDS)));
    const time = Float64Array.from(range(PAGE_ROWS));
    await subject.repo.insertColumns({
      id: 'd',
      time,
      ...Object.fromEntries(FIELDS.map((name) => [name, time])),
    });
    return { ...subject, narrow: subject.repo.query().where({ id: 'd' }).select('time', 'f1') };
  }

  it('is read alone if every row has it', async () => {
    const { db, narrow } = await wide();
    let rows;
    const sent = await sentDuring(db, async () => (rows = await narrow.all()));
    expect(rows).to.deep.equal(range(PAGE_ROWS).map((time) => ({ time, f1: time })));
    expect(sent.at(-1)).to.not.include('f20');
  });

  it('is null in a row that has only other fields', async () => {
    const { repo, narrow } = await wide();
    await repo.insert({ id: 'd', time: PAGE_ROWS, f20: 1 });
    expect((await narrow.all()).slice(-2)).to.deep.equal([
      { time: PAGE_ROWS - 1, f1: PAGE_ROWS - 1 },
      { time: PAGE_ROWS, f1: null },
    ]);
  });
});
