import { expect } from 'chai';
import { Field, Key, QueryError, Time } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { BOTH_MODELS, useModel } from './support/places.js';

const LEVELS = ['low', 'high', 'alarm'];
const field = (type: 'INT32' | 'TEXT', to: (value: any) => unknown, from: (stored: any) => unknown) =>
  Field(type, { transform: { to, from } });

class Tank {
  @Key() id!: string;
  @Time('ms') time!: number;
  @field('INT32', (depth) => Math.round(100 - depth * 10), (stored) => (100 - stored) / 10) depth!: number;
  @field('INT32', (level) => LEVELS.indexOf(level), (stored) => LEVELS[stored]) level!: string;
  @field('TEXT', (date) => date.toUTCString(), (text) => new Date(text)) checked!: Date;
  @field('TEXT', JSON.stringify, JSON.parse) alarms!: string[];
}

const day = (count: number) => new Date(Date.UTC(2024, 0, count));
const ROWS = [
  { id: 'a', time: 0, depth: 2, level: 'low', checked: day(3) },
  { id: 'a', time: 1, depth: 9.5, level: 'alarm', checked: day(5) },
  { id: 'a', time: 2, depth: 0.5, level: 'high', checked: day(1) },
  { id: 'a', time: 4, depth: 3.5, level: 'low', checked: day(2) },
].map((row) => ({ ...row, alarms: [row.level] }));

for (const place of BOTH_MODELS) {
  describe(`fields with a transform (${place})`, () => {
    const tanks = useModel(Tank, place, ROWS);
    const timesOf = async (where: object) => [...(await tanks.query().where(where).columns()).time];
    const windows = () =>
      tanks
        .query()
        .range(0, 5)
        .window(1)
        .aggregate((a) => ({ depth: a.max('depth'), checked: a.last('checked') }));

    it('are filtered as the numbers, text or times that the transform gives', async () => {
      expect(await timesOf({ depth: { gt: 1.99, lte: 3.5 } })).to.eql([0, 4]);
      expect(await timesOf({ level: { like: 'a%' } })).to.eql([1]);
      expect(await timesOf({ level: { lt: 'i' } })).to.eql([1, 2]);
      expect(await timesOf({ checked: { gt: day(2), lt: '2024-01-05T00:00Z' } })).to.eql([0]);
      expect((await tanks.repo.latest({ depth: { lt: 3 } }))[0]).to.include({ time: 2, depth: 0.5 });
      expect(await tanks.repo.devices({ depth: { gt: 10 } })).to.eql([]);
    });

    it('are aggregated as those', async () => {
      const summary = tanks.query().aggregate((a) => ({
        sum: a.sum('depth'),
        level: a.min('level'),
        checked: a.max('checked'),
        deepestAt: a.maxBy('time', 'depth'),
      }));
      expect(await summary.all()).to.eql([{ sum: 15.5, level: 'alarm', checked: day(5), deepestAt: 1 }]);
      const { depth } = await tanks.query().range(0, 5).downsample('depth', { buckets: 1 }).columns();
      expect([...depth]).to.eql([2, 9.5, 0.5, 3.5]);
    });

    it('are filled, tested and sorted as those in a summary', async () => {
      const depths = async (query: { all(): Promise<{ depth: unknown }[]> }) =>
        (await query.all()).map(({ depth }) => depth);
      expect(await depths(windows().fill('linear'))).to.eql([2, 9.5, 0.5, 2, 3.5]);
      expect(await depths(windows().fill({ value: 0 }))).to.eql([2, 9.5, 0.5, 0, 3.5]);
      const alarms = windows().aggregate((a) => ({ alarms: a.last('alarms') }));
      expect((await alarms.fill({ value: 0 }).all())[3]).to.include({ depth: 0, alarms: null });
      expect(
        await depths(
          windows()
            .having({ depth: { gt: 1 } })
            .orderBy('checked')
            .limit(2),
        ),
      ).to.eql([3.5, 2]);
    });

    it('name the property when the transform gives another type than the query needs', async () => {
      const queries = [
        tanks.query().where({ level: { gt: 1 as never } }),
        tanks.query().aggregate((a) => ({ mean: a.avg('level' as never) })),
      ];
      for (const query of queries) {
        const error = await failure(query.all());
        expect(error).to.be.instanceOf(QueryError);
        expect(error.message).to.match(/Tank.level: the query needs a number/);
      }
    });
  });
}
