import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { Field, Key, QueryError, Time } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { BOTH_MODELS, EVERY_PLACE, useModel } from './support/places.js';
import { hour, reading, READINGS, Turbine } from './support/turbines.js';

class Event {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('TIMESTAMP', { nullable: true }) arrived!: Date | null;
  @Field('BLOB', { nullable: true }) bytes!: Uint8Array | null;
  @Field('TEXT', { nullable: true, transform: { to: JSON.stringify, from: JSON.parse } }) state!: unknown;
}

for (const place of BOTH_MODELS) {
  describe(`unusual input to a query (${place})`, () => {
    const turbines = useModel(Turbine, place, READINGS);
    const events = useModel(Event, place, [
      { id: 'a', time: 1000, arrived: new Date(5000), bytes: Uint8Array.of(1), state: 1 },
      { id: 'b', time: 1000, state: 'off' },
      { id: 'b', time: 3000, state: { x: 1 } },
    ]);

    it('erases nothing for SQL inside a filter', async () => {
      const { sql } = turbines.db;
      for (const piece of [sql`farm = 'north'`, sql.raw("farm = 'north'")]) {
        const where = { farm: { in: ['north', 'south'] }, AND: [piece] };
        const error = await failure(turbines.repo.delete({ where } as never));
        expect(error).to.be.instanceOf(QueryError);
        expect(error.message).to.include('got SQL');
      }
      expect(await turbines.query().count()).to.equal(READINGS.length);
    });

    it('applies a filter that is an instance of a class, or inherits its tests', async () => {
      class Filter {
        get farm() {
          return 'south';
        }
      }
      for (const filter of [new Filter(), Object.create({ farm: 'south' })])
        expect(await turbines.query().where(filter).count()).to.equal(1);
    });

    it('refuses misplaced arguments of every terminal', async () => {
      const query: any = turbines.query();
      for (const terminal of ['all', 'first', 'count', 'rows', 'batches', 'columns', 'toArrow', 'toSQL']) {
        for (const given of [
          [AbortSignal.abort()],
          [{ limit: 1 }],
          [undefined, { signal: AbortSignal.abort() }],
        ]) {
          const error = await failure(async () => (await query[terminal](...given)).next());
          expect(error, terminal).to.be.instanceOf(QueryError);
        }
      }
    });

    it('gives no promise to a transform', async () => {
      const error = await failure(() =>
        events
          .query()
          .where({ state: { ne: Promise.resolve(1) } })
          .all(),
      );
      expect(error.message).to.include('await missing');
    });

    it('takes Dates, bytes and patterns from another realm', async () => {
      const { date, bytes, regexp } = runInNewContext(
        '({ date: new Date(5000), bytes: Uint8Array.of(1), regexp: /A/i })',
      );
      const where = { arrived: date, bytes, id: { regexp }, time: { lt: date } };
      expect(await events.query().where(where).range(null, date).count()).to.equal(1);

      const windows = events.query().range(0, 1000).window('1s');
      const filled = windows.aggregate((a) => ({ at: a.max('arrived') })).fill({ value: date });
      expect(await filled.all()).to.deep.equal([{ time: 0, at: new Date(5000) }]);
      expect(events.db.sql`${date} ${bytes}`.toSQL()).to.deep.equal(["1970-01-01T00:00:05.000+00:00 X'01'"]);
    });

    it("gives a TIMESTAMP field's latest value, and not its row's time", async () => {
      expect((await events.repo.latest())[0]!.arrived).to.deep.equal(new Date(5000));
      expect(
        await events
          .query()
          .aggregate((a) => ({ at: a.last('arrived') }))
          .first(),
      ).to.deep.equal({ at: new Date(5000) });
    });

    it("keeps a transform's values of mixed types in columns", async () => {
      expect((await events.query().orderBy('id').columns()).state).to.deep.equal([1, 'off', { x: 1 }]);
    });

    it('keeps the backslashes of a pattern in raw SQL', async () => {
      const { db, model } = turbines;
      const from = db.sql.raw(model.location);
      const query =
        place === 'table'
          ? db.tableSql`SELECT fault FROM ${from} WHERE time > ${1} AND regexp_like(fault, '^(?=(\w))\1\w\we\b|^\w{3}$')`
          : db.sql`SELECT fault FROM ${from}.** WHERE time > ${1} AND fault REGEXP '^(?=(\w))\1\w\we\b|^\w{3}$' ALIGN BY DEVICE`;
      expect((await query.all()).map(({ fault }) => fault)).to.deep.equal(['ice']);
      expect(db.sql`'\\d' \`a\` \${ \n\x41\u00e9\u{1F642}`.toSQL()).to.deep.equal(["'\\d' `a` ${ \nAé🙂"]);
    });
  });
}

for (const place of EVERY_PLACE) {
  describe(`a filter with 1,500 alternatives (${place})`, () => {
    const ids = Array.from({ length: 1500 }, (_, at) => at * 2);
    const rows = [1, 2, 3, 2998].map((id) => reading(`f${id}`, id, id, { power: id, fault: `e${id}` }));
    const turbines = useModel(Turbine, place, rows);

    it('finds the rows, whatever it tests', async () => {
      const alternatives = [
        (id: number) => ({ id }),
        (id: number) => ({ farm: `f${id}`, id }),
        (id: number) => ({ power: id }),
        (id: number) => ({ fault: `e${id}` }),
        (id: number) => ({ id, power: { gte: id } }),
        (id: number) => ({ time: { gte: hour(id), lt: hour(id + 1) } }),
      ];
      for (const OR of alternatives.map((each) => ids.map((id) => each(id)))) {
        const found = await turbines.query().where({ OR }).orderBy('id').all();
        expect(found.map(({ id }) => id)).to.deep.equal([2, 2998]);
        expect(await turbines.query().where({ NOT: { OR } }).count()).to.equal(2);
        expect(await turbines.repo.latest({ OR })).to.have.length(2);
      }
    });

    it('erases just those devices', async () => {
      await turbines.repo.delete({ where: { OR: ids.map((id) => ({ farm: `f${id}`, id })) } });
      expect((await turbines.query().orderBy('id').all()).map(({ id }) => id)).to.deep.equal([1, 3]);
    });
  });
}
