import { expect } from 'chai';
import { Device, Field, Key, Time } from '../../src/index.js';
import { uniqueName } from '../support/names.js';
import { pushed } from './support/places.js';
import { plain } from './support/turbines.js';

const WEEK = 604_800_000;
/** Devices move to a new region only when they fill more than its share of the server's 1000 slots. */
const IDS = Array.from({ length: 700 }, (_, at) => `d${at}`).sort();

describe('devices whose rows lie in two regions', () => {
  const database = `root.${uniqueName('split')}`;

  @Device(`${database}.source`)
  class Source {
    @Key() id!: string;
    @Time('ms') time!: number;
    @Field('DOUBLE') value!: number;
  }

  @Device(`${database}.target`)
  class Target {
    @Key() id!: string;
    @Time('ms') time!: number;
    @Field('DOUBLE') mean!: number;
    @Field('DOUBLE') first!: number;
    @Field('DOUBLE') last!: number;
    @Field('DOUBLE') top!: number;
  }

  let db;
  const rowsAt = (times, values) =>
    IDS.flatMap((id) => times.map((time, at) => ({ id, time, value: values[at] })));

  before(async () => {
    db = await pushed([Source, Target]);
    await db.repository(Source).insert(rowsAt([1, 2], [3, 9]));
    await db.pool.executeNonQueryStatement(`ALTER DATABASE ${database} WITH DATA_REGION_GROUP_NUM = 3`);
    await db.repository(Source).insert(rowsAt([5 * WEEK], [6]));
    const regions = await Promise.all(
      IDS.slice(0, 40).map((id) =>
        db.pool.queryRows(`SHOW DATA REGIONID WHERE DEVICE = ${database}.source.${id}`),
      ),
    );
    expect(regions.map(({ rows }) => rows.length)).to.include(2);
  });
  after(async () => {
    await db?.pool.executeNonQueryStatement(`DROP DATABASE ${database}`);
    await db?.close();
  });

  it('are counted once, and have one latest row', async () => {
    const source = db.repository(Source);
    expect(await source.query().count()).to.equal(IDS.length * 3);
    expect(plain(await source.latest())).to.deep.equal(rowsAt([5 * WEEK], [6]));
  });

  it('are rolled up whole', async () => {
    const rollUp = db
      .repository(Source)
      .query()
      .range(0, 6 * WEEK)
      .groupBy('id')
      .window('42d')
      .aggregate((a) => ({
        mean: a.avg('value'),
        first: a.first('value'),
        last: a.last('value'),
        top: a.max('value'),
      }));
    expect(await rollUp.into(Target)).to.deep.equal({ points: IDS.length * 4 });
    expect(plain(await db.repository(Target).query().orderBy('id').all())).to.deep.equal(
      IDS.map((id) => ({ id, time: 0, mean: 6, first: 3, last: 6, top: 9 })),
    );
  });
});
