import { expect } from 'chai';
import { BOTH_MODELS, useModel } from './support/places.js';
import { HOUR, hour, reading, READINGS, Turbine } from './support/turbines.js';

/** One row for each hour of 2024. */
const YEAR = Array.from({ length: 366 * 24 }, (_, at) => reading('year', 1, at, { power: at }));

for (const place of BOTH_MODELS) {
  describe(`windows on the clock (${place})`, () => {
    const turbines = useModel(Turbine, place, [...READINGS, ...YEAR]);
    const year = () => turbines.query().where({ farm: 'year' });
    const hoursIn = async (from: string, to: string, size: string, options = {}) => {
      const windows = year().range(from, to).window(size, options);
      const rows = await windows.aggregate((a) => ({ hours: a.count() })).all();
      return rows.map(({ time, hours }) => [time.toISOString().slice(5, 16), hours]);
    };

    it('start with the range, and end with it', async () => {
      expect(await hoursIn('2024-01-01T00:30Z', '2024-01-01T07:30Z', '3h')).to.deep.equal([
        ['01-01T00:30', 3],
        ['01-01T03:30', 3],
        ['01-01T06:30', 1],
      ]);
    });

    it('make local days of 23 and 25 hours at the clock changes', async () => {
      const zone = { zone: 'Europe/Berlin' };
      expect(await hoursIn('2024-03-30', '2024-04-02', '1d', zone)).to.deep.equal([
        ['03-29T23:00', 24],
        ['03-30T23:00', 23],
        ['03-31T22:00', 24],
      ]);
      expect(await hoursIn('2024-10-26', '2024-10-29', '1d', zone)).to.deep.equal([
        ['10-25T22:00', 24],
        ['10-26T22:00', 25],
        ['10-27T23:00', 24],
      ]);
    });

    for (const zone of ['America/Santiago', 'Australia/Lord_Howe', 'Asia/Kolkata']) {
      it(`put each row of a year in its day and month in ${zone}`, async () => {
        const format = new Intl.DateTimeFormat('sv', { timeZone: zone });
        const days = YEAR.map(({ time }) => format.format(time));
        for (const [size, length] of [
          ['1d', 10],
          ['1mo', 7],
        ] as const) {
          const expected: Record<string, number> = {};
          days.forEach(
            (day, at) => (expected[day.slice(0, length)] = (expected[day.slice(0, length)] ?? 0) + at),
          );
          const windows = year().range('2023-12-01', '2025-02-01').window(size, { zone });
          const rows = await windows.aggregate((a) => ({ sum: a.sum('power') })).all();
          const found = rows.map(({ time, sum }) => [format.format(time).slice(0, length), sum]);
          expect(found).to.deep.equal(Object.entries(expected));
        }
      });
    }

    it('count months from the first start, so that a short one shifts none', async () => {
      expect(await hoursIn('2024-01-31T00:00Z', '2024-04-30T00:00Z', '1mo')).to.deep.equal([
        ['01-31T00:00', 29 * 24],
        ['02-29T00:00', 31 * 24],
        ['03-31T00:00', 30 * 24],
      ]);
    });

    it('slide by calendar steps', async () => {
      expect(await hoursIn('2024-01-01T00:00Z', '2024-04-01T00:00Z', '2mo', { step: '1mo' })).to.deep.equal([
        ['01-01T00:00', 60 * 24],
        ['02-01T00:00', 60 * 24],
        ['03-01T00:00', 31 * 24],
      ]);
    });

    it('come from the rows when size and step share too fine a unit', async () => {
      const found = await hoursIn('2024-01-01T00:00Z', '2024-01-01T04:00Z', `${2 * HOUR + 1}ms`, {
        step: '2h',
      });
      expect(found.map(([, hours]) => hours)).to.deep.equal([3, 2]);
    });

    it('hold their start in the unit asked for', async () => {
      const first = await year().range(hour(1), hour(2)).window('1h', { unit: 'us' }).first();
      expect(first).to.deep.equal({ time: BigInt(hour(1).getTime()) * 1000n });
    });

    describe('with fill', () => {
      const hourly = () =>
        turbines
          .query()
          .where({ farm: 'north' })
          .range(hour(0), hour(5))
          .groupBy('id')
          .window('1h')
          .aggregate((a) => ({ power: a.avg('power'), rows: a.count(), fault: a.last('fault') }));
      const powers = async (query: { all(): Promise<{ power: number | null }[]> }) =>
        (await query.all()).map(({ power }) => power);

      it('carry no value from one group into the next', async () => {
        expect(await powers(hourly().fill('previous'))).to.deep.equal([
          10,
          20,
          20,
          20,
          50,
          null,
          null,
          7,
          7,
          7,
        ]);
        expect(await powers(hourly().fill('linear'))).to.deep.equal([
          10,
          20,
          30,
          40,
          50,
          null,
          null,
          7,
          null,
          null,
        ]);
      });

      it('put a constant in the aggregates of its type, and count 0', async () => {
        const rows = await hourly().fill({ value: -1 }).all();
        expect(rows[2]).to.deep.equal({ id: 2, time: hour(2), power: -1, rows: 0, fault: null });
      });

      it('filter and sort the filled rows', async () => {
        const query = hourly()
          .fill('linear')
          .having({ power: { gt: 20 }, time: { lt: hour(4) } });
        expect(await powers(query.orderBy('power', 'desc'))).to.deep.equal([40, 30]);
      });
    });
  });
}
