import { expect } from 'chai';
import { connect, Device, Field, Key, QueryError, Time } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { sharedServer } from '../support/servers.js';
import { BOTH_MODELS, EVERY_PLACE, useModel } from './support/places.js';
import { plain, READINGS, Turbine } from './support/turbines.js';

class Awkward {
  @Key() order!: string;
  @Time('ms') at!: number;
  @Field('TEXT') select!: string;
  @Field('INT32') null!: number;
  @Field('INT32') Device!: number;
  @Field('INT32', { name: 'c0' }) camelCase!: number;
  @Field('INT32', { name: 'a.b `c` "d"' }) odd!: number;
}

const HOSTILE = [
  "' OR '1'='1",
  '`.*',
  '"; DROP TABLE t; --',
  '*',
  '**',
  'a*',
  'ab',
  '(*',
  '\\',
  '${1}',
  '1e3',
  '42',
  '温度🙂',
];
const ROWS = HOSTILE.map((text, at) => ({
  order: text,
  at,
  select: text,
  null: at,
  Device: at,
  camelCase: at,
  odd: at,
}));

for (const place of EVERY_PLACE) {
  describe(`awkward names and hostile text (${place})`, () => {
    const awkward = useModel(Awkward, place, ROWS);

    it('stay values in keys and filters', async () => {
      for (const row of ROWS) {
        for (const where of [
          { order: row.order },
          { order: { in: [row.order, '-'] } },
          { select: row.select },
        ]) {
          expect(plain(await awkward.query().where(where).all())).to.deep.equal([row]);
        }
      }
    });

    it('can be sorted by, summed up and given as aliases', async () => {
      const rows = await awkward.query().orderBy('Device', 'desc').all();
      expect(plain(rows)).to.deep.equal(ROWS.toReversed());
      const summary = awkward
        .query()
        .where({ Device: { gt: 0 }, null: { lt: 3 } })
        .aggregate((a) => ({
          '") FROM x --': a.sum('odd'),
          toString: a.max('Device'),
          c1: a.min('camelCase'),
        }));
      expect(await summary.having({ '") FROM x --': 3 } as never).all()).to.deep.equal([
        { '") FROM x --': 3, toString: 2, c1: 1 },
      ]);
      expect(plain(await awkward.repo.latest({ order: '*' }))).to.deep.equal([ROWS[3]]);
    });

    it('give a window its start as a Date called time, when the model has another name for it', async () => {
      expect(await awkward.query().range(0, 99).window('1s').all()).to.deep.equal([{ time: new Date(0) }]);
    });

    it('erase one device each', async () => {
      for (const [at, { order }] of ROWS.entries()) {
        await awkward.repo.delete({ where: { order } });
        expect(await awkward.query().count()).to.equal(ROWS.length - at - 1);
      }
    });
  });
}

for (const place of BOTH_MODELS) {
  describe(`a model that differs from what is stored (${place})`, () => {
    const turbines = useModel(Turbine, place, READINGS);
    const sameData = async <T extends object>(model: new () => T) => {
      const [database, table] = turbines.model.location.split('.') as [string, string];
      (place === 'table' ? Device({ database, table }) : Device(turbines.model.location))(model);
      return connect({ url: (await sharedServer()).url, models: [model] });
    };

    it('is refused rather than read as another type', async () => {
      class Retyped extends Turbine {
        @Field('INT32') declare power: number;
      }
      await using db = await sameData(Retyped);
      for (const read of [
        () => db.repository(Retyped).query().all(),
        () => db.repository(Retyped).latest(),
      ]) {
        const error = await failure(read);
        expect(error).to.be.instanceOf(QueryError);
        expect(error.message).to.include('Retyped.power is INT32, but the server holds it as DOUBLE');
      }
    });

    it('counts the rows that it reads, when the server has more fields', async () => {
      class Narrow {
        @Key() farm!: string;
        @Key('number') id!: number;
        @Time() time!: Date;
        @Field('DOUBLE') power!: number;
        @Field('FLOAT') rpm!: number;
      }
      await using db = await sameData(Narrow);
      const query = db.repository(Narrow).query();
      expect(await query.count())
        .to.equal((await query.all()).length)
        .and.be.above(4);
    });
  });
}
