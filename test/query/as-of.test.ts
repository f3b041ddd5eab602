import { expect } from 'chai';
import { type Client, Field, Key, QueryError, Time } from '../../src/index.js';
import { BOTH_MODELS, placed, pushed, sentDuring } from './support/places.js';
import { hour, READINGS, Turbine } from './support/turbines.js';

class Weather {
  @Key() farm!: string;
  @Time('ms') at!: number;
  @Field('DOUBLE') wind!: number;
}

const WEATHER = [
  { farm: 'north', at: +hour(0.5), wind: 5 },
  { farm: 'north', at: +hour(2), wind: 8 },
  { farm: 'south', at: +hour(3.5), wind: 1 },
];
/** More than one chunk of the join, and many fetches. */
const LONG = 140_000;

for (const place of BOTH_MODELS) {
  describe(`asOf (${place})`, () => {
    const models = [
      placed(Turbine, place),
      placed(Weather, place),
      placed(Weather, place),
      placed(Weather, 'aligned'),
    ] as const;
    let db: Client;
    const turbines = () => db.repository(models[0]).query().orderBy('farm').orderBy('id');
    const weather = () => db.repository(models[1]).query();
    const options = { as: 'weather', on: ['farm'] } as const;

    before(async () => {
      db = await pushed([...models]);
      await db.repository(models[0]).insert(READINGS);
      for (const model of [models[1], models[3]]) await db.repository(model).insert(WEATHER);
      const at = Float64Array.from({ length: LONG }, (_, row) => row);
      await db.repository(models[2]).insertColumns({ farm: 'long', at, wind: at });
    });
    after(() => db?.close());

    it('gives each row the newest other row, from either model', async () => {
      for (const model of [models[1], models[3]]) {
        const rows = await turbines().asOf(db.repository(model).query(), options).all();
        expect(rows.map(({ weather }) => weather?.wind ?? null)).to.deep.equal([null, 5, 8, 5, 8, null]);
        expect(rows[1]).to.be.instanceOf(models[0]);
        expect(rows[1]!.weather).to.be.instanceOf(model).and.to.include(WEATHER[0]);
      }
    });

    it('gives flat columns and Arrow tables, and joins again', async () => {
      const joined = turbines()
        .select('power')
        .asOf(weather().select('wind'), { ...options, within: '30m' });
      const twice = joined.asOf(weather().where({ farm: 'north' }).select('at'), { as: 'north' });
      const columns = await twice.columns();
      expect(Object.keys(columns)).to.deep.equal(['power', 'weather.wind', 'north.at', 'nulls']);
      expect([...columns['weather.wind']]).to.deep.equal([NaN, 5, NaN, 5, 8, NaN]);
      expect([...(await twice.toArrow()).getChild('weather.wind')!]).to.deep.equal([
        null,
        5,
        null,
        5,
        8,
        null,
      ]);
      expect(await twice.first()).to.deep.equal({ power: 10, weather: null, north: null });
      expect((await twice.all()).at(-1)).to.deep.equal({
        power: null,
        weather: null,
        north: { at: +hour(2) },
      });
      expect(await twice.count()).to.equal(6);
    });

    it('joins windows on either side', async () => {
      const [from, to] = [hour(0), hour(6)];
      const peaks = weather()
        .range(from, to)
        .groupBy('farm')
        .window('3h')
        .aggregate((a) => ({ top: a.max('wind') }));
      const counts = db.repository(models[0]).query().range(from, to).groupBy('farm').window('2h');
      const rows = await counts.asOf(peaks, options).all();
      expect(rows.map(({ weather }) => weather?.top ?? null)).to.deep.equal([8, 8, 8, null]);
    });

    it('finds the earlier rows of many devices', async () => {
      const farms = Array.from({ length: 70 }, (_, at) => `farm ${at + 10}`);
      const repo = db.repository(models[2]);
      await repo.insert(
        farms.flatMap((farm, at) =>
          [1, 2, 3].map((wind) => ({ farm, at: wind === 3 ? 900 : at + wind, wind })),
        ),
      );
      const some = repo.query().where({ farm: { like: 'farm%' } });
      const joined = some
        .where({ wind: 3 })
        .orderBy('farm')
        .asOf(some.where({ wind: { lt: 3 } }), options);
      expect((await joined.all()).map(({ weather }) => weather?.at)).to.deep.equal(
        farms.map((_, at) => at + 2),
      );
    });

    it('runs several long joins on a pool of 1 or 2 without waiting for a session', async () => {
      for (const max of [1, 2]) {
        // With acquireTimeout the pool never breaks a deadlock by itself.
        await using small = await pushed([models[2]], { pool: { max, acquireTimeout: '20s' } });
        const long = small.repository(models[2]).query().where({ farm: 'long' });
        const joined = long.asOf(long.where({ wind: { in: [7, 100_000, 139_000] } }), options);
        const expected = (at: number) => [139_000, 100_000, 7].find((wind) => wind <= at) ?? NaN;
        for (const columns of await Promise.all(Array.from({ length: max }, () => joined.columns()))) {
          expect(columns.at).to.have.length(LONG);
          expect(columns['weather.wind'].findIndex((wind, at) => !Object.is(wind, expected(at)))).to.equal(
            -1,
          );
        }
      }
    });

    // The shorter runs are joined in chunks, and the longer ones with a stream each.
    for (const length of [30_000, 50_000]) {
      it(`merges runs of ${length} with other rows that are dense, sparse or missing`, async () => {
        const [model, other] = [placed(Weather, place), placed(Weather, place)];
        await using own = await pushed([model, other]);
        const repo = own.repository(model);
        const series = (length, timeOf) => Float64Array.from({ length }, (_, row) => timeOf(row));
        const others = {
          dense: series(60_000, (row) => row * 3 + 100_000),
          sparse: series(9, (row) => row * 40_001 + 1),
          early: series(2, (row) => row + 1),
          missing: series(0, (row) => row),
        };
        const times = series(length, (row) => row * 10 + 10);
        for (const [farm, at] of Object.entries(others)) {
          await repo.insertColumns({ farm, at: times, wind: times.map(() => -1) });
          await own.repository(other).insertColumns({ farm, at, wind: at });
        }
        for (const within of [undefined, 1]) {
          const joined = repo
            .query()
            .orderBy('farm')
            .orderBy('at')
            .asOf(own.repository(other).query(), { ...options, within });
          const rows = await joined.all();
          expect(rows).to.have.length(4 * times.length);
          const wrong = rows.find(({ farm, at, weather }) => {
            const newest =
              farm === 'dense'
                ? Math.min(at - ((at - 100_000) % 3), others.dense.at(-1))
                : others[farm].findLast((time) => time <= at);
            const isMatch =
              newest !== undefined &&
              newest >= others[farm][0] &&
              at >= others[farm][0] &&
              at - newest <= (within ?? Infinity);
            return isMatch ? weather?.wind !== newest || weather.farm !== farm : weather !== null;
          });
          expect(wrong).to.equal(undefined);
          expect(new Set(rows.map(({ weather }) => weather ?? {})).size, 'objects').to.equal(rows.length);
        }
      });
    }

    it('reads the other rows of several devices at once, unless their times lie apart', async () => {
      const model = placed(Weather, place);
      await using own = await pushed([model]);
      const repo = own.repository(model);
      const ROWS = 5000;
      for (let farm = 0; farm < 8; farm++) {
        const [together, apart] = [0, (farm + 1) * ROWS].map((start) =>
          Float64Array.from({ length: ROWS }, (_, row) => start + row),
        );
        await repo.insertColumns({ farm: `together ${farm}`, at: together, wind: together });
        await repo.insertColumns({ farm: `apart ${farm}`, at: apart, wind: apart });
      }
      for (const [name, statements] of Object.entries({ together: 1, apart: 8 })) {
        const farms = Array.from({ length: 8 }, (_, farm) => `${name} ${farm}`);
        const joined = repo
          .query()
          .where({ farm: { in: farms } })
          .asOf(repo.query(), options);
        let rows;
        const sent = await sentDuring(own, async () => (rows = await joined.all()));
        expect(
          sent.filter((sql) => sql.includes('time <=') && !/count\(/i.test(sql)),
          name,
        ).to.have.length(statements);
        const right = rows.filter(({ farm, at, weather }) => weather.farm === farm && weather.wind === at);
        expect(right).to.have.length(8 * ROWS);
      }
    });

    it('gives nulls when the keys of the other query rule out every device', async () => {
      const none = weather()
        .where({ farm: 'north' })
        .where({ farm: { in: ['south', 'west'] } });
      const rows = await turbines().asOf(none, { as: 'weather' }).all();
      expect(rows.map(({ weather }) => weather)).to.eql(Array(await turbines().count()).fill(null));
    });

    it('refuses bad arguments before it sends anything', async () => {
      const left = turbines() as any;
      const joined = left.asOf(weather(), options);
      const cases: [() => unknown, RegExp][] = [
        [() => left.asOf(weather(), { as: 'w' }), /does not name one device of Weather. Add 'farm'/],
        [() => left.asOf(turbines(), { as: 'w', on: ['farm'] }), /Add 'id'/],
        [() => left.asOf(turbines(), { as: 'w', on: ['farm', 'id', 'power'] }), /keys, and Turbine.power/],
        [() => left.asOf(weather(), { as: 'w', on: ['id'] }), /Weather, asOf: there is no property 'id'/],
        [() => left.asOf(weather(), { as: 'w', on: 'farm' }), /on must be an array/],
        [() => left.asOf(weather(), { ...options, within: -1 }), /within must be/],
        [() => left.asOf(weather(), { ...options, whithin: 1 }), /no option 'whithin'/],
        [() => left.asOf(weather(), { on: ['farm'] }), /as must name/],
        [() => left.asOf(weather(), { ...options, as: 'power' }), /'power' is taken/],
        [() => left.asOf(weather(), { ...options, as: '__proto__' }), /is taken/],
        [() => left.asOf(weather().groupBy('farm'), options), /has no time/],
        [() => left.asOf(db.sql`SHOW DEVICES`, options), /expected a query/],
        [() => left.asOf(joined, options), /is a join/],
        [() => joined.asOf(weather(), options), /'weather' is taken/],
        [() => joined.limit(1), /limit cannot follow asOf/],
        [() => joined.into(models[0]), /nested row/],
      ];
      const sent = await sentDuring(db, async () =>
        cases.forEach(([call, message]) => expect(call).to.throw(QueryError, message)),
      );
      expect(sent).to.deep.equal([]);
    });
  });
}
