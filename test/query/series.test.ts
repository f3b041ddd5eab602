import { expect } from 'chai';
import { Attribute, Field, Key, Time } from '../../src/index.js';
import { BOTH_MODELS, placed, pushed, traffic, useModel } from './support/places.js';
import { HOUR, hour, plain } from './support/turbines.js';

class Meter {
  @Key() id!: string;
  @Time() time!: Date;
  @Field('DOUBLE', { nullable: true }) total!: number | null;
  @Field('DOUBLE', { nullable: true }) power!: number | null;
  @Field('TEXT', { optional: true }) tariff?: string;
}

class Usage {
  @Key() id!: string;
  @Time() time!: Date;
  @Field('DOUBLE') used!: number;
}

const READINGS = [
  { id: 'a', time: hour(0), total: 10, power: 2, tariff: 'night' },
  { id: 'a', time: hour(1), total: 13, power: 4, tariff: 'night' },
  { id: 'a', time: hour(2), total: null, power: 0, tariff: 'day' },
  { id: 'a', time: hour(7), total: 5, power: 10, tariff: 'day' },
  { id: 'b', time: hour(1), total: 100, power: null },
  { id: 'b', time: hour(3), total: 172, power: null },
];

for (const place of BOTH_MODELS) {
  describe(`questions about series (${place})`, () => {
    const meters = useModel(Meter, place, READINGS);

    const day = () => meters.query().range(hour(0), hour(24));

    it('sums rises, areas and times device by device', async () => {
      const all = meters.query().aggregate((a) => ({
        used: a.increase('total'),
        perSecond: a.rate('total', { maxGap: '2h' }),
        held: a.integral('power', { per: '1h' }),
        sloped: a.integral('power', { per: '1h', method: 'linear' }),
        mean: a.timeWeightedAvg('power', { maxGap: '1h' }),
        on: a.timeIn({ power: { gt: 0 } }),
        median: a.median('power'),
        p75: a.percentile('power', 0.75),
      }));
      expect(await all.all()).to.eql([
        {
          used: 3 + 5 + 72,
          perSecond: 3 / 3600 + 72 / 7200,
          held: 6,
          sloped: 3 + 2 + 25,
          mean: 3,
          on: 2 * HOUR,
          median: 3,
          p75: 5.5,
        },
      ]);
      expect(Object.values((await all.range(hour(9), null).first())!)).to.eql(Array(8).fill(null));
    });

    it('gives the windows that a step crosses, even without rows', async () => {
      const windows = day().where({ id: 'a' }).window('2h', { unit: 'ms' });
      const { idle, rows } = await windows
        .aggregate((a) => ({ idle: a.timeIn({ power: 0 }), rows: a.count() }))
        .columns();
      expect([[...idle], [...rows]]).to.eql([
        [0, 2 * HOUR, 2 * HOUR, HOUR],
        [2, 1, 0, 1],
      ]);
      expect(await windows.aggregate((a) => ({ used: a.increase('total') })).count()).to.equal(3);
    });

    it('groups by a field, with null as a group, so that the groups add up to the total', async () => {
      const byTariff = meters
        .query()
        .groupBy('tariff')
        .aggregate((a) => ({ used: a.increase('total'), millis: a.timeIn({}) }));
      expect(await byTariff.all()).to.eql([
        { tariff: 'day', used: 5, millis: 5 * HOUR },
        { tariff: 'night', used: 3, millis: 2 * HOUR },
        { tariff: null, used: 72, millis: 2 * HOUR },
      ]);
      const arrow = await byTariff
        .having({ tariff: { ne: null } })
        .orderBy('used')
        .toArrow();
      expect([...arrow.getChild('tariff')!]).to.eql(['night', 'day']);
    });

    it('reads only the field that it needs', async () => {
      const sql = day()
        .groupBy('id')
        .window('1h')
        .aggregate((a) => ({ used: a.increase('total') }))
        .toSQL()
        .at(-1);
      expect(sql).to.include('total').and.not.include('tariff');
    });

    it('starts windows on the clock, but takes only the rows of the range', async () => {
      const counted = (size: string, options: object) =>
        meters
          .query()
          .range(hour(0.5), hour(8))
          .window(size, { align: 'clock', ...options })
          .aggregate((a) => ({ rows: a.count() }))
          .all();
      expect(await counted('1w', { zone: 'America/New_York' })).to.eql([
        { time: new Date('2023-12-25T05:00Z'), rows: 4 },
        { time: new Date('2024-01-01T05:00Z'), rows: 1 },
      ]);
      expect(await counted('1y', { zone: 'Asia/Tokyo' })).to.eql([{ time: hour(-9), rows: 5 }]);
      expect(await counted('6h', { step: '3h' })).to.eql([
        { time: hour(0), rows: 4 },
        { time: hour(3), rows: 2 },
        { time: hour(6), rows: 1 },
      ]);
    });

    it('fills leading gaps from before the range, as far back as asked', async () => {
      const totals = (lookBack: string) =>
        meters
          .query()
          .range(hour(6), hour(8))
          .groupBy('id')
          .window('1h')
          .aggregate((a) => ({ total: a.last('total') }))
          .fill('previous', { lookBack })
          .all();
      expect((await totals('5h')).map(({ id, total }) => `${id} ${total}`)).to.eql([
        'a 13',
        'a 5',
        'b 172',
        'b 172',
      ]);
      expect((await totals('2h')).map(({ id, total }) => `${id} ${total}`)).to.eql(['a null', 'a 5']);
    });

    it('stores its answers in another model', async () => {
      const usage = placed(Usage, place);
      await using db = await pushed([meters.model, usage]);
      const used = db
        .repository(meters.model)
        .query()
        .range(hour(0.5), hour(24))
        .groupBy('id')
        .window('1d', { align: 'clock' })
        .aggregate((a) => ({ used: a.increase('total') }));
      expect(await used.into(usage)).to.eql({ points: 2 });
      expect(plain(await db.repository(usage).query().orderBy('id').all())).to.eql([
        { id: 'a', time: hour(0), used: 5 },
        { id: 'b', time: hour(0), used: 72 },
      ]);
    });
  });

  describe(`percentiles of many values (${place})`, () => {
    const ROWS = 140_000;
    const meters = useModel(Meter, place);
    const power = Float64Array.from({ length: ROWS }, (_, at) => Math.sin(at) * 10 ** (at % 7));
    power.set([NaN, Infinity, -Infinity, 0], 5);
    before(() => meters.repo.insertColumns({ id: 'a', time: power.map((_, at) => at), power }));

    it('are within 1% also between a negative and a positive value', async () => {
      await meters.repo.insertColumns({ id: 'b', time: [-4, -3, -2, -1], power: [-500, -100, 101, 700] });
      const around = meters.query().where({ id: 'b' });
      expect(
        await around.aggregate((a) => ({ median: a.median('power', { approximate: true }) })).all(),
      ).to.eql([{ median: 0.5 }]);
    });

    it('are exact, or within 1% when approximate, also in windows that overlap', async () => {
      const fractions = [0, 0.001, 0.3, 0.75, 0.999, 1];
      const windows: Record<string, any>[] = await meters
        .query()
        .range(0, ROWS)
        .window(ROWS, { step: ROWS / 2, unit: 'ms' })
        .aggregate((a) =>
          Object.fromEntries(
            fractions.flatMap((fraction) => [
              [`exact ${fraction}`, a.percentile('power', fraction)],
              [`near ${fraction}`, a.percentile('power', fraction, { approximate: true })],
            ]),
          ),
        )
        .all();
      expect(windows).to.have.length(2);
      for (const window of windows) {
        const values = power
          .subarray(window.time)
          .filter((value) => !Number.isNaN(value))
          .sort();
        for (const fraction of fractions) {
          const position = fraction * (values.length - 1);
          const [low, high] = [values[Math.floor(position)]!, values[Math.ceil(position)]!];
          const expected = low === high ? low : low + (high - low) * (position % 1);
          expect(window[`exact ${fraction}`]).to.equal(expected);
          if (low === high) expect(window[`near ${fraction}`]).to.equal(expected);
          else expect(window[`near ${fraction}`]).to.be.closeTo(expected, Math.abs(expected) / 100);
        }
      }
    });
  });
}

describe('grouping by an attribute', () => {
  class Sensor {
    @Key() id!: string;
    @Time('ms') time!: number;
    @Attribute() room!: string | null;
    @Field('DOUBLE') level!: number;
  }
  const rows = ['hall', 'hall', 'lab', null].flatMap((room, id) =>
    Array.from({ length: 100 }, (_, time) => ({ id: `s${id}`, time, room, level: id })),
  );
  const sensors = useModel(Sensor, 'table', rows);

  it('leaves the aggregation to the server', async () => {
    const rooms = sensors
      .query()
      .groupBy('room')
      .aggregate((a) => ({ level: a.avg('level') }));
    const { received } = await traffic(sensors.db, async () =>
      expect(await rooms.all()).to.eql([
        { room: 'hall', level: 0.5 },
        { room: 'lab', level: 2 },
        { room: null, level: 3 },
      ]),
    );
    expect(received).to.be.below(20);
  });
});
