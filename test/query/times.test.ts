import { expect } from 'chai';
import { type Client, connect, Field, Key, Time } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { microCompactServer, nanoTlsServer, sharedServer } from '../support/servers.js';
import { BOTH_MODELS, placed, pushed, useModel } from './support/places.js';
import { hour, READINGS, Turbine } from './support/turbines.js';

class Fine {
  @Key() id!: string;
  @Time('ns') time!: bigint;
  @Field('INT32') n!: number;
}

const NOON = BigInt(Date.UTC(2024, 0, 1, 12)) * 1_000_000n;

const SERVERS = {
  ms: { tick: 1_000_000n, text: '.001', options: async () => ({}) },
  us: {
    tick: 1000n,
    text: '.000001',
    options: async () => ({ url: (await microCompactServer()).url }),
  },
  ns: {
    tick: 1n,
    text: '.000000001',
    options: () => nanoTlsServer().then(({ url, ca }) => ({ url, tls: { ca } })),
  },
};

for (const place of BOTH_MODELS) {
  for (const [precision, { tick, text, options }] of Object.entries(SERVERS)) {
    describe(`times on a server that counts ${precision} (${place})`, () => {
      const [fine, dated] = [placed(Fine, place), placed(Turbine, place)];
      let db: Client;
      const query = () => db.repository(fine).query();
      const found = async (rows: { all(): Promise<Fine[]> }) => (await rows.all()).map(({ n }) => n);

      before(async () => {
        db = await pushed([fine, dated], await options());
        await db
          .repository(fine)
          .insert([0, 1, 2, 3].map((n) => ({ id: 'a', time: NOON + BigInt(n) * tick, n })));
        await db.repository(dated).insert(READINGS);
      });
      after(() => db?.close());

      it('finds a row by a Date, a number, a bigint or text, and keeps every digit', async () => {
        for (const time of [hour(12), hour(12).getTime(), NOON, '2024-01-01T20:00+08:00']) {
          expect(await found(query().where({ time }))).to.deep.equal([0]);
        }
        for (const time of [NOON + tick, `2024-01-01T12:00:00${text}Z`]) {
          expect(await query().where({ time }).select('time').all()).to.deep.equal([{ time: NOON + tick }]);
        }
        expect((await query().columns()).time[3]).to.equal(NOON + 3n * tick);
      });

      it('reads and filters Dates', async () => {
        const rows = db
          .repository(dated)
          .query()
          .where({ time: hour(3) });
        expect((await rows.first())!.time).to.deep.equal(hour(3));
        expect((await rows.columns()).time).to.deep.equal(Float64Array.of(hour(3).getTime()));
      });

      it('rounds no bound onto a row', async () => {
        expect(await found(query().range(NOON + 1n, NOON + 2n * tick + 1n))).to.deep.equal([1, 2]);
      });

      it('takes bounds at the ends of time, between which the server would list every partition', async () => {
        const [earliest, latest] = [new Date(-8.64e15), new Date(8.64e15)];
        expect(await found(query().range(earliest, latest))).to.deep.equal([0, 1, 2, 3]);
        expect(await query().range(0, latest).count()).to.equal(4);
        expect(await found(query().range(NOON + tick, 2n ** 63n - 2n))).to.deep.equal([1, 2, 3]);
        expect(await found(query().where({ time: { gt: latest } }))).to.deep.equal([]);
        await db.repository(fine).delete({ where: { id: 'b' }, from: earliest, to: latest });
        const chart = query().range(0, latest).downsample('n', { buckets: 9 });
        expect((await failure(() => chart.all())).message).to.include('too far from the present');
      });

      it('makes windows of two ticks', async () => {
        const windows = query()
          .range(NOON + tick, NOON + 9n * tick)
          .window(`2${precision}`);
        expect(await windows.aggregate((a) => ({ sum: a.sum('n') })).all()).to.deep.equal([
          { time: NOON + tick, sum: 3 },
          { time: NOON + 3n * tick, sum: 3 },
        ]);
      });

      it('takes a time in raw SQL', async () => {
        const sql = place === 'table' ? db.tableSql : db.sql;
        const source = sql.raw(place === 'table' ? fine.location : `${fine.location}.a`);
        const times = [hour(12), sql.time(`2024-01-01T12:00:00${text}Z`)];
        const rows = sql`SELECT n AS n FROM ${source} WHERE time = ${times[0]!} OR time = ${times[1]!}`;
        expect([...((await rows.columns()).n as Float64Array)]).to.deep.equal([0, 1]);
      });

      it('gives the latest row, and erases exactly a range', async () => {
        const repo = db.repository(fine);
        expect((await repo.latest())[0]!.time).to.equal(NOON + 3n * tick);
        await repo.delete({ all: true, from: NOON + tick, to: NOON + 3n * tick });
        expect(await found(query())).to.deep.equal([0, 3]);
      });
    });
  }

  describe(`times in a zone (${place})`, () => {
    const turbines = useModel(Turbine, place, READINGS, { zone: 'Asia/Shanghai' });

    it('finds the same row for one instant, whatever the zone of the client', async () => {
      await using inUtc = await connect({
        url: (await sharedServer()).url,
        models: [turbines.model],
        zone: 'UTC',
      });
      for (const db of [turbines.db, inUtc]) {
        const rows = db
          .repository(turbines.model)
          .query()
          .where({ time: hour(3) });
        expect(await rows.select('fault').all()).to.deep.equal([{ fault: 'wind' }]);
      }
    });

    it("reads text without an offset in the client's zone", async () => {
      expect(await turbines.query().where({ time: '2024-01-01 11:00' }).first()).to.include({
        fault: 'wind',
      });
    });
  });
}
