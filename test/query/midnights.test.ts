import { expect } from 'chai';
import fc from 'fast-check';
import { Field, Key, Time } from '../../src/index.js';
import { BOTH_MODELS, useModel } from './support/places.js';
import { oneOf } from './support/random-rows.js';
import { HOUR } from './support/turbines.js';

class Tick {
  @Key() zone!: string;
  @Time('ms') time!: number;
  @Field('INT32') one!: number;
}

/** Days whose midnight is skipped or repeated; Apia skipped its whole day. */
const ODD_DAYS = [
  ['America/Santiago', '2023-09-03'],
  ['America/Santiago', '2023-04-02'],
  ['America/Havana', '2023-11-05'],
  ['America/Asuncion', '2023-10-01'],
  ['Asia/Beirut', '2023-03-30'],
  ['Pacific/Apia', '2011-12-30'],
] as const;

const ROWS = ODD_DAYS.flatMap(([zone, day]) =>
  Array.from({ length: 240 }, (_, at) => ({ zone, time: Date.parse(day) + (at - 96) * HOUR, one: 1 })),
);
const dayAfter = (day: string, days: number) =>
  new Date(Date.parse(day) + days * 24 * HOUR).toISOString().slice(0, 10);

for (const place of BOTH_MODELS) {
  describe(`days around a midnight that is skipped or repeated (${place})`, () => {
    const ticks = useModel(Tick, place, ROWS);
    const starts = async (from: string | Date, to: string, zone: string) =>
      (await ticks.query().range(from, to).window('1d', { zone }).fill('null').all()).map(({ time }) =>
        new Date(time).toISOString(),
      );

    it('start at midnight again after a first day without one', async () => {
      for (const from of ['2023-09-03', new Date('2023-09-03T04:00Z')]) {
        expect(await starts(from, '2023-09-05', 'America/Santiago')).to.deep.equal([
          '2023-09-03T04:00:00.000Z',
          '2023-09-04T03:00:00.000Z',
        ]);
      }
    });

    it('keep any other clock reading that the range starts with', async () => {
      expect((await starts('2024-03-31T02:30', '2024-04-02', 'Europe/Berlin'))[1]).to.equal(
        '2024-04-01T00:30:00.000Z',
      );
    });

    it("hold the rows that the zone's calendar puts in them", async () => {
      const property = fc.asyncProperty(
        oneOf([...ODD_DAYS]),
        oneOf([-2, -1, 0, 0, 1]),
        async ([zone, day], shift) => {
          const [from, to] = [dayAfter(day, shift), dayAfter(day, 4)];
          const format = new Intl.DateTimeFormat('sv', { timeZone: zone });
          const expected = new Map<string, { time: number; rows: number }>();
          for (const { time } of ROWS.filter((row) => row.zone === zone)) {
            const date = format.format(time);
            if (date >= from && date < to)
              expected.set(date, {
                time: expected.get(date)?.time ?? time,
                rows: (expected.get(date)?.rows ?? 0) + 1,
              });
          }
          const days = ticks.query().where({ zone }).range(from, to).window('1d', { zone });
          expect(
            await days
              .aggregate((a) => ({ rows: a.count() }))
              .fill('null')
              .all(),
          ).to.deep.equal([...expected.values()]);
        },
      );
      await fc.assert(property, {
        seed: Number(process.env.QUERY_SEED ?? 1),
        numRuns: 30,
        includeErrorInReport: true,
      });
    });
  });
}
