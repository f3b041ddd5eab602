import { expect } from 'chai';
import fc from 'fast-check';
import { AbortError, Attribute, Field, Key, Time, ValidationError } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import {
  closeClients,
  modelOf,
  numbered,
  open,
  simpleMembers,
  STORAGES,
  totalsOf,
} from './support/subjects.js';

const twoFields = () => ({ ...simpleMembers(), note: Field('TEXT', { nullable: true }) });

for (const storage of STORAGES) {
  describe(`insert into a ${storage} model`, () => {
    afterEach(closeClients);

    it('puts one null at each position of 7, 8, 9, 16 and 17 rows', async () => {
      const { repo, stored } = await open(modelOf(storage, twoFields()));
      const rows = [7, 8, 9, 16, 17].flatMap((count) =>
        Array.from({ length: count * count }, (_, at) => {
          const [hole, time] = [Math.floor(at / count), at % count];
          return { id: `n${count}_${hole}`, time, value: time === hole ? null : time, note: 'x' };
        }),
      );
      await repo.insert(rows);
      expect((await stored('value, note')).map(String).sort()).to.deep.equal(
        rows.map((row) => String(Object.values(row))).sort(),
      );
    });

    it("keeps each null with its row when it sorts, and leaves the caller's rows alone", async () => {
      const { repo, stored } = await open(modelOf(storage, twoFields()));
      const rows = Object.freeze(
        [
          [3, 30],
          [1, null],
          [2, 20],
        ].map(([time, value]) => Object.freeze({ id: 'd', time, value, note: `t${time}` })),
      );
      expect(await repo.insert(rows)).to.deep.equal({ rows: 3 });
      expect(await stored('value, note', 'time <= 2')).to.deep.equal([
        ['d', 1n, null, 't1'],
        ['d', 2n, 20, 't2'],
      ]);
    });

    it('drops null and undefined, and writes nothing for a row without a value', async () => {
      const { repo, stored } = await open(modelOf(storage, twoFields()));
      await repo.insert([
        { id: 'd', time: 1, note: 'a' },
        { id: 'd', time: 2, value: null, note: undefined },
      ]);
      await repo.insert({ id: 'e', time: 1 });
      await repo.insert([]);
      expect(await stored('value, note')).to.deep.equal([['d', 1n, null, 'a']]);
    });

    it('lets the later non-null value win, within and across calls that overlap', async () => {
      const { repo, stored, db } = await open(modelOf(storage, twoFields()));
      const row = fc.record({
        id: fc.constantFrom('a', 'b', 'c'),
        time: fc.integer({ min: -20, max: 40 }),
        value: fc.option(fc.integer(), { freq: 2 }),
        note: fc.option(fc.string(), { freq: 2 }),
      });
      const calls = fc.sample(fc.array(row, { minLength: 1, maxLength: 120, size: 'max' }), {
        seed: 11,
        numRuns: 12,
      });
      await Promise.all(calls.map((rows) => repo.insert(rows)));

      const merged = new Map();
      for (const { id, time, value, note } of calls.flat()) {
        const before = merged.get(`${id} ${time}`) ?? [];
        if (value !== null || note !== null) {
          merged.set(`${id} ${time}`, [
            id,
            BigInt(time),
            value ?? before[2] ?? null,
            note ?? before[3] ?? null,
          ]);
        }
      }
      const expected = [...merged.values()].sort((a, b) => a[0].localeCompare(b[0]) || Number(a[1] - b[1]));
      expect(await stored('value, note')).to.deep.equal(expected);
      await db.pool.executeNonQueryStatement('FLUSH');
      expect(await stored('value, note')).to.deep.equal(expected);
    });

    it('keeps a small call behind a large one that is still being checked', async () => {
      const { repo, stored, totals } = await open(modelOf(storage, simpleMembers()));
      const large = repo.insert(numbered(600_000).reverse());
      const small = repo.insert({ id: 'd0', time: 0, value: -2 });
      const writer = repo.writer();
      await writer.write({ id: 'd0', time: 0, value: -1 });
      await Promise.all([small, writer.close()]);
      await large;
      expect(await stored('value', 'time < 1')).to.deep.equal([['d0', 0n, -1]]);
      expect(await totals()).to.deep.equal({ count: 600_000, sum: totalsOf(600_000).sum - 1 });
    });

    it('splits by the frame limit, and refuses a row that alone exceeds it', async () => {
      const { repo, totals } = await open(modelOf(storage, twoFields()), { maxFrameSize: 64 * 1024 });
      await repo.insert(numbered(60).map((row) => ({ ...row, note: '温'.repeat(row.value * 300) })));
      expect(await totals()).to.deep.equal(totalsOf(60));

      const error = await failure(
        repo.insert([...numbered(61, { from: 60 }), { id: 'd', time: 1, note: 'x'.repeat(70_000) }]),
      );
      expect(error.message).to.match(/row 1, note: .*maxFrameSize/);
      expect(await totals()).to.deep.equal(totalsOf(60));
    });

    it("sends only the model's fields", async () => {
      const { repo, pool, source } = await open(modelOf(storage, simpleMembers()));
      await repo.insert({ id: 'd', time: 1, value: 1, stranger: 2 });
      const { rows } = await pool.queryRows(
        storage === 'table' ? `DESC ${source}` : `SHOW TIMESERIES ${source}.**`,
      );
      expect(rows.join()).to.include('value').and.not.include('stranger');
    });

    it('validates a long array whole, texts included, before it sends any row', async () => {
      const { repo, totals, stored } = await open(modelOf(storage, twoFields()));
      const rows = numbered(450_000).map((row) => ({
        ...row,
        note: row.value % 2 ? null : `温 ${row.value}`,
      }));
      const error = await failure(repo.insert([...rows, { id: 'd', time: 1, note: 'a\ud800' }]));
      expect(error.message).to.match(/row 450000, note: .*surrogate.*Nothing was written/);
      expect((await totals()).count).to.equal(0);

      await repo.insert(rows);
      expect(await totals()).to.deep.equal(totalsOf(450_000));
      expect(await stored('value, note', 'time >= 449998')).to.deep.equal([
        ['d1', 449998n, 449998, '温 449998'],
        ['d2', 449999n, 449999, null],
      ]);
      const emptied = failure(repo.insert(rows));
      rows.length = 0;
      expect((await emptied).message).to.include('changed during its insert');
    });

    it('writes nothing of an array with a bad row', async () => {
      const { repo, totals } = await open(modelOf(storage, simpleMembers()));
      const error = await failure(repo.insert([...numbered(100_000), { id: 'd', time: 1, value: '1' }]));
      expect(error).to.be.instanceOf(ValidationError).and.include({ outcome: 'none' });
      expect(error.message).to.equal(
        'Reading row 100000, value: expected a number, got a string. Nothing was written.',
      );
      expect((await totals()).count).to.equal(0);
    });

    it('streams iterables, and keeps the rows before a bad one', async () => {
      const { repo, totals } = await open(modelOf(storage, simpleMembers()));
      expect(await repo.insert(numbered(400_000).values())).to.deep.equal({ rows: 400_000 });
      let closed = false;
      async function* source() {
        try {
          yield* [
            ...numbered(400_010, { from: 400_000 }),
            { id: 'd' },
            ...numbered(400_020, { from: 400_010 }),
          ];
        } finally {
          closed = true;
        }
      }
      const error = await failure(repo.insert(source()));
      expect(error).to.include({ outcome: 'partial', code: 'INVALID_ROW' });
      expect(error.message).to.match(/row 10, time.*The 10 rows before it were written/);
      expect(closed).to.equal(true);
      expect(await totals()).to.deep.equal(totalsOf(400_010));
    });

    it('gives up at once when its signal aborts', async () => {
      const { repo, totals } = await open(modelOf(storage, simpleMembers()));
      const early = await failure(repo.insert(numbered(5), { signal: AbortSignal.abort() }));
      expect(early).to.be.instanceOf(AbortError).and.include({ outcome: 'none' });
      const silent = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) };
      const controller = new AbortController();
      const waiting = failure(repo.insert(silent, { signal: controller.signal }));
      controller.abort();
      expect(await waiting).to.be.instanceOf(AbortError);
      expect((await totals()).count).to.equal(0);
    });
  });
}

describe('attributes', () => {
  afterEach(closeClients);

  it('hold the last value given, and survive writes without them', async () => {
    const { repo, stored } = await open(
      modelOf('table', { ...simpleMembers(), site: Attribute(), owner: Attribute() }),
    );
    await repo.insert([
      { id: 'a', time: 2, value: 1, site: 'old', owner: 'ann' },
      { id: 'b', time: 1, value: 1, site: 'south' },
      { id: 'a', time: 1, value: 1, site: 'north' },
      { id: 'a', time: 3, value: 1, site: null },
      { id: 'c', time: 1, value: 1 },
    ]);
    await repo.insert([
      { id: 'a', time: 4, value: 1 },
      { id: 'b', time: 4, value: 1, owner: 'bob' },
    ]);
    await repo.insertColumns({ id: 'a', time: Float64Array.of(4), value: Float64Array.of(2) });
    await repo.insertColumns({ id: 'c', site: 'east', time: Float64Array.of(4), value: Float64Array.of(2) });
    expect(await stored('site, owner', 'time = 4')).to.deep.equal([
      ['a', 4n, 'north', 'ann'],
      ['b', 4n, 'south', 'bob'],
      ['c', 4n, 'east', null],
    ]);
  });
});

describe('a model without keys', () => {
  afterEach(closeClients);

  for (const storage of STORAGES) {
    it(`is one ${storage} device`, async () => {
      const { repo } = await open(modelOf(storage, { time: Time('ms'), value: Field('DOUBLE') }));
      await repo.insert([
        { time: 2, value: 20 },
        { time: 1, value: 10 },
      ]);
      expect((await repo.query().all()).map(({ value }) => value)).to.deep.equal([10, 20]);
    });
  }
});

describe('a model of 70 fields', () => {
  afterEach(closeClients);

  it('keeps nulls apart across its null words', async () => {
    const names = Array.from({ length: 70 }, (_, at) => `f${at}`);
    const fields = Object.fromEntries(names.map((name) => [name, Field('INT32', { nullable: true })]));
    const { repo, stored } = await open(modelOf('aligned', { id: Key(), time: Time('ms'), ...fields }));
    await repo.insert(names.map((name, at) => ({ id: 'd', time: at, [name]: at })));
    expect(await stored(names.join())).to.deep.equal(
      names.map((_, at) => ['d', BigInt(at), ...names.map((_, column) => (column === at ? at : null))]),
    );
  });
});
