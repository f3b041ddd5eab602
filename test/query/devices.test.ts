import { expect } from 'chai';
import { Attribute, QueryError } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { BOTH_MODELS, useModel } from './support/places.js';
import { hour, plain, reading, READINGS, Turbine } from './support/turbines.js';

for (const place of BOTH_MODELS) {
  describe(`latest, devices and delete (${place})`, () => {
    const turbines = useModel(Turbine, place);
    const left = async () => plain(await turbines.query().orderBy('farm').orderBy('id').all());
    beforeEach(() => turbines.repo.insert(READINGS));

    it("gives each field's newest value at the newest time", async () => {
      const rows = await turbines.repo.latest({ farm: 'north' });
      expect(plain(rows)).to.deep.equal([
        reading('north', 2, 4, { power: 50, rpm: 1.5, fault: 'ice' }),
        reading('north', 10, 2, { power: 7, rpm: 3 }),
      ]);
      expect(rows[0]).to.be.instanceOf(Turbine);
      expect(await turbines.repo.latest({ farm: 'north', id: 3 })).to.deep.equal([]);
    });

    it('gives the values as of a time', async () => {
      expect(plain(await turbines.repo.latest({ time: { lt: hour(1) } }))).to.deep.equal([READINGS[0]]);
    });

    it('lists devices in the order of their keys, with numbers as numbers', async () => {
      expect(await turbines.repo.devices()).to.deep.equal([
        { farm: 'north', id: 2 },
        { farm: 'north', id: 10 },
        { farm: 'south', id: 2 },
      ]);
      expect(await turbines.repo.devices({ id: { gt: 9 } })).to.deep.equal([{ farm: 'north', id: 10 }]);
    });

    it('erases [from, to) of the named devices only', async () => {
      await turbines.repo.delete({ where: { id: 2 }, from: hour(1), to: hour(4) });
      expect(await left()).to.deep.equal([0, 2, 3, 4].map((at) => READINGS[at]));
    });

    it('erases no other row when rows came out of order, however often it is asked', async () => {
      const rows = [4, 3, 2, 1].map((at) => reading('late', 1, at, { power: at }));
      const late = turbines.query().where({ farm: 'late' }).select('power');
      for (const round of [1, 2]) {
        for (const row of round === 1 ? rows : rows.slice(2)) await turbines.repo.insert(row);
        for (const repeat of [1, 2]) {
          await turbines.repo.delete({ where: { farm: 'late' }, from: hour(1), to: hour(3) });
          expect(await late.all(), `${round}.${repeat}`).to.deep.equal([{ power: 3 }, { power: 4 }]);
        }
      }
      await turbines.repo.delete({ where: { farm: 'late' } });
    });

    it('erases by any filter on keys', async () => {
      await turbines.repo.delete({ where: { OR: [{ id: { gt: 9 } }, { NOT: { farm: { like: 'n%' } } }] } });
      expect(await left()).to.deep.equal(READINGS.slice(0, 3));
    });

    it('erases nothing for an empty list, an empty range or an unknown device', async () => {
      await turbines.repo.delete({ where: { id: { in: [] } } });
      await turbines.repo.delete({ all: true, from: hour(1), to: hour(1) });
      for (const farm of ['west', '*', '**', 'time']) await turbines.repo.delete({ where: { farm } });
      expect(await left()).to.deep.equal(READINGS);
    });

    it('refuses whatever might erase more than was meant', async () => {
      for (const options of [
        undefined,
        {},
        { where: {} },
        { where: undefined },
        { where: { farm: undefined } },
        { where: { id: { notIn: [] } } },
        { to: hour(1) },
        { all: 'yes' },
        { all: true, where: { id: 2 } },
        { all: true, to: undefined },
        { all: true, until: hour(1) },
        { all: true, from: hour(2), to: hour(1) },
        { where: { power: { gt: 10 } } },
        { where: { time: hour(1) } },
      ]) {
        expect(await failure(() => turbines.repo.delete(options as never))).to.be.instanceOf(QueryError);
      }
      expect(await left()).to.deep.equal(READINGS);
    });

    it('erases everything with all, and keeps the devices', async () => {
      await turbines.repo.delete({ all: true });
      expect([await left(), await turbines.repo.latest(), await turbines.query().count()]).to.deep.equal([
        [],
        [],
        0,
      ]);
      expect(await turbines.repo.devices({ farm: 'north' })).to.have.length(2);
    });
  });
}

class Described extends Turbine {
  @Attribute() maker!: string | null;
}

describe('attributes and tags of a table', () => {
  const makers: Record<number, string | null> = { 2: 'Acme', 10: null };
  const rows = READINGS.map((row) => ({ ...row, maker: makers[row.id] }));
  const turbines = useModel(Described, 'table', rows);

  it('are read with each row, and filter, sort and sum up like fields', async () => {
    expect(plain(await turbines.query().orderBy('farm').orderBy('id').all())).to.deep.equal(rows);
    expect(await turbines.query().where({ maker: null }).count()).to.equal(2);
    expect(
      await turbines
        .query()
        .where({ farm: 'north', id: 2, maker: { regexp: '^A' } })
        .count(),
    ).to.equal(3);
    expect(await turbines.query().orderBy('maker', 'desc').select('maker').first()).to.deep.equal({
      maker: 'Acme',
    });
    const farms = turbines.query().groupBy('farm');
    expect(
      await farms.aggregate((a) => ({ named: a.count('maker'), maker: a.first('maker') })).all(),
    ).to.deep.equal([
      { farm: 'north', named: 3, maker: 'Acme' },
      { farm: 'south', named: 1, maker: 'Acme' },
    ]);
    expect((await turbines.repo.latest()).map(({ maker }) => maker)).to.deep.equal(['Acme', null, 'Acme']);
  });

  it('choose devices to list and to erase', async () => {
    expect(await turbines.repo.devices({ maker: { regexp: /acme/i } })).to.have.length(2);
    await turbines.repo.delete({ where: { maker: 'Acme' } });
    expect(await turbines.query().select('id').all()).to.deep.equal([{ id: 10 }, { id: 10 }]);
  });

  it('read as null where another writer left a tag out', async () => {
    const { tableSql } = turbines.db;
    await tableSql`INSERT INTO ${tableSql.raw(turbines.model.location)} (time, id, power) VALUES (1, '7', 1)`.execute();
    expect(await turbines.query().where({ farm: null }).select('farm', 'id').all()).to.deep.equal([
      { farm: null, id: 7 },
    ]);
    const descending = await turbines.query().orderBy('farm', 'desc').select('farm').all();
    expect(descending.at(-1)).to.deep.equal({ farm: null });
    await turbines.repo.delete({ where: { id: { lt: 8 } } });
    expect(await turbines.query().count()).to.equal(2);
  });
});
