import { expect } from 'chai';
import { EVERY_PLACE, useModel } from './support/places.js';
import { hour, reading, Turbine } from './support/turbines.js';

const WEEK = 168;
const ROWS = [0, 1, 2].flatMap((week) =>
  [2, 1].map((id) => reading('north', id, week * WEEK - id, { power: -week })),
);

// Queries that some versions of IoTDB answer wrongly, or never, in their plain form, and that random queries meet only rarely.
for (const place of EVERY_PLACE) {
  describe(`queries that the server gets wrong (${place})`, () => {
    const turbines = useModel(Turbine, place, ROWS);
    const { query } = turbines;
    const gapped = useModel(
      Turbine,
      place,
      [5, 9].map((at) => reading('north', 1, at, { power: 1, rpm: 1 })),
    );

    it('finds a list of times inside a range', async () => {
      for (const others of [0, 100]) {
        const times = [2 * WEEK - 1, WEEK - 1, ...Array.from({ length: others }, (_, at) => at)].map(hour);
        const rows = query()
          .range(hour(0), hour(2 * WEEK - 1))
          .where({ time: { in: times } });
        expect(await rows.select('power').all()).to.deep.equal([{ power: -1 }]);
      }
    });

    it('ends when the last time that can pass lies before a file', async () => {
      await gapped.db.sql`FLUSH`.execute();
      const [all, listed] = [gapped.query(), { time: { in: [hour(2), hour(8)] } }];
      const early = all.where({ time: { lte: hour(5), ne: hour(5) } });
      const late = all.where({ time: { gte: hour(9), ne: hour(9) } }).orderBy('time', 'desc');
      for (const each of [early, late, all.range(hour(0), hour(7)).where(listed)]) {
        expect(await each.all()).to.deep.equal([]);
        expect(await each.count()).to.equal(0);
      }
      const hours = all.range(hour(0), hour(10)).where(listed).window('1h');
      expect(await hours.aggregate((a) => ({ top: a.max('power') })).all()).to.deep.equal([]);
    });

    it('finds the maximum of floats that are not above 0', async () => {
      const weeks = query()
        .range(hour(WEEK - 9), hour(3 * WEEK))
        .window('1w');
      const rows = await weeks.aggregate((a) => ({ top: a.max('power') })).all();
      expect(rows.map(({ top }) => top)).to.deep.equal([-1, -2]);
    });

    it('takes either of two spans of time that end before 1970', async () => {
      const OR = [{ time: { ne: new Date(0) } }, { time: { ne: new Date(-5) } }];
      expect(await query().where({ OR }).count()).to.equal(ROWS.length);
    });

    it('fills a last window that is the only gap', async () => {
      const weeks = query()
        .range(hour(2 * WEEK - 9), hour(4 * WEEK - 9))
        .window('1w');
      const rows = await weeks
        .aggregate((a) => ({ mean: a.avg('power'), rows: a.count() }))
        .fill('previous')
        .all();
      expect(rows).to.deep.equal([
        { time: hour(2 * WEEK - 9), mean: -2, rows: 2 },
        { time: hour(3 * WEEK - 9), mean: -2, rows: 0 },
      ]);
    });

    it('sorts by some of the keys and then by time', async () => {
      const rows = await query().orderBy('farm').orderBy('time').all();
      expect(rows.map(({ time }) => time)).to.deep.equal(ROWS.map(({ time }) => time));
    });
  });
}
