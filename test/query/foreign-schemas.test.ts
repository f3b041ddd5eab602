import { expect } from 'chai';
import { type Client, connect, Device, Field, Key, QueryError, Time } from '../../src/index.js';
import { TABLE_DATABASE, TREE_DATABASE, uniqueName } from '../support/names.js';
import { failure } from '../support/outcomes.js';
import { sharedServer } from '../support/servers.js';
import { placed, pushed, useModel } from './support/places.js';
import { plain } from './support/turbines.js';

class Sensor {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('DOUBLE', { nullable: true }) temp!: number | null;
  @Field('INT32', { nullable: true }) level!: number | null;
}

const IDS = Array.from({ length: 30 }, (_, at) => `d${at + 10}`);

for (const aligned of [false, true]) {
  describe(`30 plain devices that differ a little (aligned: ${aligned})`, () => {
    const path = `${TREE_DATABASE}.${uniqueName('query')}`;
    @Device(path, { template: false, aligned })
    class Model extends Sensor {}
    let db: Client;
    const run = (sql: string) => db.sql`${db.sql.raw(sql)}`.execute();

    before(async () => {
      db = await connect({ url: (await sharedServer()).url, models: [Model] });
      for (const id of IDS) {
        const device = `${path}.${id}`;
        if (id === 'd17') await run(`CREATE ALIGNED TIMESERIES ${device}(temp DOUBLE, level INT32)`);
        else await run(`CREATE TIMESERIES ${device}.temp ${id === 'd39' ? 'FLOAT' : 'DOUBLE'}`);
        if (id < 'd17') await run(`CREATE TIMESERIES ${device}.level INT32`);
        const values = `${id === 'd17' ? 'ALIGNED ' : ''}VALUES`;
        await run(`INSERT INTO ${device}(time, temp) ${values} (1, 1.5), (2, 2.5)`);
        if (id <= 'd17') await run(`INSERT INTO ${device}(time, level) ${values} (2, 7), (3, 8)`);
      }
    });
    after(() => db?.close());

    it('names the device whose series has another type, in every kind of query', async () => {
      const repo = db.repository(Model);
      const query = repo.query().range(0, 10);
      for (const work of [
        () => query.all(),
        () => query.where({ id: 'd39' }).first(),
        () => query.orderBy('temp').columns(),
        () => query.where({ temp: 1.5 }).count(),
        () => query.where({ temp: 1.5, level: 7 }).select('level').all(),
        () => query.aggregate((a) => ({ x: a.avg('temp') })).all(),
        () =>
          query
            .window('5ms')
            .aggregate((a) => ({ x: a.max('temp') }))
            .all(),
        () => query.groupBy('id').window({ variation: 'temp' }).all(),
        () => query.downsample('temp', { buckets: 2 }).all(),
        () => repo.latest(),
        () => repo.devices({ temp: { gt: 0 } }),
      ]) {
        const error = await failure(work);
        expect(error, String(work)).to.be.instanceOf(QueryError);
        expect(error.message).to.include(
          `Model.temp is DOUBLE, but the server holds it as FLOAT in ${path}.d39.`,
        );
      }
    });

    it('reads the others, aligned or not, with or without each series', async () => {
      const where = { id: { ne: 'd39' } };
      const query = db.repository(Model).query().where(where);
      expect(await query.all()).to.have.length(29 * 2 + 8);
      expect(await query.where({ level: null }).count()).to.equal(29 * 2 - 8);
      expect(await query.where({ temp: { gt: 2 }, level: { gt: 0, lt: 9 } }).count()).to.equal(8);
      expect(await query.aggregate((a) => ({ n: a.count(), sum: a.sum('level') })).first()).to.deep.equal({
        n: 66,
        sum: 120,
      });
      expect(plain(await db.repository(Model).latest(where))).to.deep.equal(
        IDS.slice(0, 29).map((id, at) => ({ id, temp: 2.5, time: at < 8 ? 3 : 2, level: at < 8 ? 8 : null })),
      );
    });
  });
}

describe('table rows that were written before a key was added', () => {
  class Placed extends Sensor {
    @Key('number') rack!: number;
  }
  const old = useModel(Sensor, 'table', [
    { id: 'a', time: 1, temp: 1 },
    { id: 'b', time: 2, temp: 2 },
  ]);
  @Device({ database: TABLE_DATABASE, table: old.model.location.split('.')[1]! })
  class Model extends Placed {}
  let db: Client;
  const temps = async (where: object) =>
    (await db.repository(Model).query().where(where).orderBy('time').all()).map(({ temp }) => temp);

  before(async () => {
    await old.db
      .tableSql`ALTER TABLE ${old.db.sql.raw(old.model.location)} ADD COLUMN rack STRING TAG`.execute();
    db = await pushed([Model]);
    await db.repository(Model).insert({ id: 'a', rack: 5, time: 3, temp: 3 });
  });
  after(() => db?.close());

  it('read null, which filters, groups, latest and devices treat as SQL does', async () => {
    const repo = db.repository(Model);
    const devices = [
      { id: 'a', rack: 5 },
      { id: 'a', rack: null },
      { id: 'b', rack: null },
    ];
    expect(await repo.devices()).to.deep.equal(devices);
    expect(await repo.devices({ rack: null })).to.deep.equal(devices.slice(1));
    expect((await repo.latest()).map(({ id, rack }) => ({ id, rack }))).to.deep.equal(devices);
    expect(await repo.query().orderBy('rack').orderBy('id').select('id', 'rack').all()).to.deep.equal(
      devices,
    );
    expect(await temps({ rack: null })).to.deep.equal([1, 2]);
    expect(await temps({ id: 'a', rack: null })).to.deep.equal([1]);
    expect(await temps({ id: 'a' })).to.deep.equal([1, 3]);
    for (const rack of [{ ne: null }, { ne: 4 }, { gt: 4 }, { notIn: [1, 2] }, { in: [4, 5] }])
      expect(await temps({ rack })).to.deep.equal([3]);
    const sums = repo
      .query()
      .groupBy('rack')
      .aggregate((a) => ({ sum: a.sum('temp') }));
    for (const query of [sums, sums.limit(5)])
      expect(await query.all()).to.deep.equal([
        { rack: 5, sum: 3 },
        { rack: null, sum: 3 },
      ]);
  });

  it('are erased by a null key, and only by that', async () => {
    const repo = db.repository(Model);
    await repo.delete({ where: { id: 'b', rack: { ne: 5 } } });
    await repo.delete({ where: { id: 'a', rack: null } });
    expect(await temps({})).to.deep.equal([2, 3]);
  });
});

for (const kind of ['tree', 'table']) {
  describe(`a database with a hyphen in its name (${kind})`, () => {
    it('is read, summed up and erased', async () => {
      const database = `${uniqueName('plant')}-1`;
      const root = `root.\`${database}\``;
      @(kind === 'tree'
        ? Device(`${root}.sensors`, { template: false })
        : Device({ database, table: 'sensors' }))
      class Model extends Sensor {}
      await using db = await pushed([Model]);
      const repo = db.repository(Model);
      try {
        const row = { id: 'a', time: 1, temp: 2, level: null };
        await repo.insert(row);
        expect(plain(await repo.query().all())).to.deep.equal([row]);
        expect(plain(await repo.latest({ id: { like: 'a%' } }))).to.deep.equal([row]);
        expect(await repo.devices()).to.deep.equal([{ id: 'a' }]);
        await repo.delete({ where: { id: 'a' } });
        expect(await repo.query().count()).to.equal(0);
      } finally {
        const { sql, tableSql } = db;
        await (
          kind === 'tree'
            ? sql`DROP DATABASE ${sql.raw(root)}`
            : tableSql`DROP DATABASE ${tableSql.identifier(database)}`
        ).execute();
      }
    });
  });
}

describe('a table of one field that is null in some rows', () => {
  class Single {
    @Key() id!: string;
    @Time('ms') time!: number;
    @Field('DOUBLE', { nullable: true }) v!: number | null;
  }

  it('gives an overwritten row once, with the later value', async () => {
    const model = placed(Single, 'table');
    await using db = await pushed([model], { pool: { max: 1 } });
    const [repo, { raw }] = [db.repository(model), db.sql];
    await db.tableSql`INSERT INTO ${raw(model.location)}(time, id, v) VALUES (0, 'a', null), (1, 'a', 1.0)`.execute();
    await db.tableSql`FLUSH ${raw(TABLE_DATABASE)}`.execute();
    await repo.insert({ id: 'a', time: 0, v: 2 });

    expect(await repo.query().select('time', 'v').all()).to.deep.equal([
      { time: 0, v: 2 },
      { time: 1, v: 1 },
    ]);
    expect(await repo.query().where({ v: null }).count()).to.equal(0);
    const summary = repo
      .query()
      .groupBy('id')
      .aggregate((a) => ({ rows: a.count(), sum: a.sum('v') }));
    expect(await summary.limit(1).all()).to.deep.equal([{ id: 'a', rows: 2, sum: 3 }]);
  });
});
