import { expect } from 'chai';
import fc from 'fast-check';
import type { Client, RowWindow } from '../../src/index.js';
import { hasTables, needsTables } from '../support/capabilities.js';
import { BOTH_MODELS, placed, pushed } from './support/places.js';
import { hour, reading, Turbine } from './support/turbines.js';

const ROWS = [1, 2].flatMap((id) => {
  const steps = fc.sample(fc.tuple(fc.constantFrom(1, 1, 1, 2, 5), fc.nat(6)), {
    seed: id,
    numRuns: 61,
    unbiased: true,
  });
  let at = 0;
  return steps.map(([gap, power], n) =>
    reading('north', id, (at += gap), { power: n % 9 === 4 ? null : power, rpm: (n * 37 + id) % 61 }),
  );
});

/** Each rule beside the server's own clause for it. */
const RULES: [RowWindow<Turbine>, string][] = [
  [{ session: '2h' }, 'SESSION(2h)'],
  [{ variation: 'power' }, 'VARIATION(power)'],
  [{ variation: 'power', delta: 2 }, 'VARIATION(power, 2)'],
  [{ condition: { power: { gt: 2 } }, minRows: 2 }, 'CONDITION(power > 2, KEEP >= 2)'],
  [{ count: 7 }, 'COUNT(rpm, 7)'],
];

describe("what rows cut and count for themselves, against the server's own SQL", () => {
  const models = BOTH_MODELS.map((place) => placed(Turbine, place));
  const devices = `${models[0]!.location}.*.*`;
  let db: Client;
  const serverRows = async (sql: string) =>
    (await db.sql`${db.sql.raw(sql)}`.all()).map((row) => Object.values(row));

  before(async () => {
    const supported = (await hasTables()) ? models : models.slice(0, 1);
    db = await pushed(supported);
    for (const model of supported) await db.repository(model).insert(ROWS);
  });
  after(() => db?.close());

  models.forEach((model, at) => {
    describe(BOTH_MODELS[at]!, () => {
      if (BOTH_MODELS[at] === 'table') needsTables();
      const byDevice = () => db.repository(model).query().where({ farm: 'north' }).groupBy('id');

      for (const [rule, clause] of RULES) {
        it(`cuts the windows of ${clause}`, async () => {
          const windows = byDevice().window(rule, { unit: 'ms' });
          const found = await windows.aggregate((a) => ({ sum: a.sum('rpm') })).all();
          const expected = await serverRows(
            `SELECT __endTime, sum(rpm) FROM ${devices} GROUP BY ${clause} ALIGN BY DEVICE`,
          );
          expect(found.length).to.be.above(5);
          expect(found.map(({ time, endTime, sum }) => [BigInt(time), BigInt(endTime), sum])).to.deep.equal(
            expected.map(([time, , ...rest]) => [time, ...rest]),
          );
        });
      }

      it('keeps a short last window on request', async () => {
        const windows = byDevice().window({ count: 50, keepPartial: true });
        const rows = await windows.aggregate((a) => ({ rows: a.count() })).all();
        expect(rows.map((row) => row.rows)).to.deep.equal([50, 11, 50, 11]);
      });

      it('counts runs as count_if does', async () => {
        const found = await byDevice()
          .aggregate((a) => ({ runs: a.countRuns({ power: { gt: 2 } }, { minRows: 2 }) }))
          .all();
        for (const { id, runs } of found) {
          const device = `${models[0]!.location}.north.\`${id}\``;
          expect([[BigInt(runs)]]).to.deep.equal(
            await serverRows(`SELECT count_if(power > 2, KEEP >= 2) FROM ${device}`),
          );
        }
        expect(found).to.have.length(2);
      });

      it('downsamples to nothing in a week without data, and filters first', async () => {
        const chart = (from: number) =>
          byDevice()
            .range(hour(from), hour(from + 99))
            .downsample('rpm', { buckets: 1 });
        expect(await chart(9000).all()).to.deep.equal([]);
        const filtered = await chart(0)
          .where({ rpm: { gte: 30 } })
          .all();
        expect(Math.min(...filtered.map(({ rpm }) => rpm))).to.be.within(30, 35);
      });

      it('downsamples to the points that M4 picks', async () => {
        const [from, to] = [hour(0), hour(120)];
        const found = await byDevice()
          .where({ id: 2 })
          .range(from, to)
          .downsample('rpm', { buckets: 6 })
          .all();
        const expected = await serverRows(
          `SELECT M4(rpm, 'timeInterval'='${20 * 3_600_000}', 'displayWindowBegin'='${from.getTime()}', ` +
            `'displayWindowEnd'='${to.getTime()}') FROM ${models[0]!.location}.north.\`2\``,
        );
        expect(found.length).to.be.within(12, 24);
        expect(found).to.deep.equal(
          expected.map(([time, rpm]) => ({ id: 2, time: new Date(Number(time)), rpm })),
        );
      });
    });
  });
});
