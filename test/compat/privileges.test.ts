import { expect } from 'chai';
import { hasSystemPrivilege, kinds, useServer } from '../schema/support/place.js';
import { uniqueName } from '../support/names.js';
import { failure } from '../support/outcomes.js';
import { needsVersion, plain, rowsOf } from './support.js';

const FIELDS = { power: 'DOUBLE' };
const RENAMED = { kw: ['DOUBLE', { renamedFrom: 'power' }] } as any;

describe('a tree user with the privileges that the docs list', () => {
  const server = useServer();

  for (const storage of ['template', 'plain'] as const) {
    it(`writes, queries and deletes with rights on one path, and nowhere else (${storage})`, async () => {
      const [place, other] = [server.place(storage), server.place(storage)];
      for (const each of [place, other]) await each.seed(FIELDS, rowsOf('a', 1));
      const url = await server.user('READ_DATA, WRITE_DATA, WRITE_SCHEMA', `${place.path}.**`);
      const { repository } = await place.open(FIELDS, {}, url);

      await repository.insert([...rowsOf('a', 2, 3), ...rowsOf('b', 4)]);
      await repository.delete({ where: { id: 'a' }, from: 2, to: 3 });
      expect(plain(await repository.query().orderBy('time').all())).to.eql([
        ...rowsOf('a', 1, 3),
        ...rowsOf('b', 4),
      ]);
      expect(
        await repository
          .query()
          .aggregate((a) => ({ sum: a.sum('power') }))
          .all(),
      ).to.eql([{ sum: 8 }]);
      expect(await place.values('power')).to.eql([1, 3, 4]);

      await failure((await other.open(FIELDS, {}, url)).repository.insert(rowsOf('a', 2)), { status: 803 });
    });
  }

  it('pushes a field, its history and a TTL to plain series', async () => {
    const place = server.place('plain');
    await place.seed(FIELDS, [{ id: 'a', time: Date.now(), power: 5 }]);
    const url = await server.user('READ_DATA, WRITE_DATA, WRITE_SCHEMA', `${place.path}.**`);
    const { schema } = await place.open(RENAMED, { ttl: '1d' }, url);
    expect(kinds(await schema.push({ acceptDataLoss: true }))).to.eql([
      'add-fields',
      'set-ttl',
      'copy-history',
    ]);
    expect([await place.values('kw'), await place.ttl()]).to.eql([[5], '86400000']);
    expect((await schema.diff()).changes).to.eql([]);
  });

  it('creates a database, and with SYSTEM a template', async () => {
    const hasSystem = await hasSystemPrivilege();
    const place = server.place(hasSystem ? 'template' : 'plain', uniqueName('own'));
    const url = await server.user(
      'READ_DATA, WRITE_DATA, WRITE_SCHEMA',
      `${place.path}.**`,
      hasSystem ? 'SYSTEM' : 'MANAGE_DATABASE',
    );
    for (const fields of [FIELDS, { ...FIELDS, rpm: ['INT32', { nullable: true }] }]) {
      const { schema, repository } = await place.open(fields as any, {}, url);
      await schema.push();
      await repository.insert(rowsOf('a', 1));
      expect((await schema.diff()).changes).to.eql([]);
    }
    expect(await place.types()).to.eql({ power: 'DOUBLE', rpm: 'INT32' });
  });

  it('is not told that a template is missing when it is only hidden', async () => {
    const place = server.place('template');
    await place.seed(FIELDS, rowsOf('a', 1));
    const { schema } = await place.open(FIELDS, {}, await server.user('WRITE_DATA', `${place.path}.**`));
    await failure(schema.diff(), { status: 803 }, /Cannot read the schema of Meter/);
  });
});

describe('a table user with the privileges that the docs list', () => {
  needsVersion('2.0.2');
  const server = useServer();

  /** Devices `a` and `b` have flushed rows at 1 to 3, and `a` has unflushed ones at 11 to 14. */
  async function table(privileges = 'SELECT, INSERT, DELETE') {
    const place = server.place('table');
    const flush = () => server.sql(`FLUSH ${place.database}`, 'table');
    await place.seed(FIELDS, [...rowsOf('a', 1, 2, 3), ...rowsOf('b', 1, 2, 3)]);
    await flush();
    const { repository } = await place.open(FIELDS, {}, await server.user(privileges, place.path));
    for (const time of [13, 14, 11, 12]) await repository.insert(rowsOf('a', time));
    /** The times that remain after one more write and a flush by root, each checked against its value. */
    async function remaining() {
      await repository.insert(rowsOf('a', 20));
      await flush();
      const rows = await server.sql(`SELECT id, time, power FROM ${place.path} ORDER BY id, time`, 'table');
      expect(rows.map(([, , power]) => power)).to.eql(rows.map(([, time]) => Number(time)));
      return rows.map(([id, time]) => `${id}${time}`).join(' ');
    }
    return { repository, remaining, flush };
  }

  it('writes and queries', async () => {
    const { repository } = await table('SELECT, INSERT');
    expect(plain(await repository.query().range(3, 12).where({ id: 'a' }).all())).to.eql(rowsOf('a', 3, 11));
    expect(await repository.query().count()).to.equal(10);
    await failure(repository.delete({ all: true }), { status: 803 }, /privilege DELETE/);
  });

  for (const [what, options, left, privileges] of [
    ['a whole device', { where: { id: 'a' } }, 'a20 b1 b2 b3', 'INSERT, DELETE'],
    ['flushed rows', { all: true, from: 2, to: 5 }, 'a1 a11 a12 a13 a14 a20 b1'],
    [
      'all unflushed rows of a device',
      { where: { id: { like: 'a%' } }, from: 3, to: 15 },
      'a1 a2 a20 b1 b2 b3',
    ],
    ['a range without rows', { all: true, from: 15, to: 19 }, 'a1 a2 a3 a11 a12 a13 a14 a20 b1 b2 b3'],
    ['between far bounds', { where: { id: 'a' }, from: -8e15, to: 8e15 }, 'a20 b1 b2 b3'],
  ] as const) {
    it(`deletes ${what}, and the other rows keep their values`, async () => {
      const { repository, remaining } = await table(privileges);
      await repository.delete(options);
      expect(await remaining()).to.equal(left);
    });
  }

  it('is refused a range that would damage unflushed rows, until they are flushed', async () => {
    const { repository, remaining, flush } = await table();
    for (const range of [{ to: 12 }, { from: 12, to: 13 }, { from: 14 }])
      await failure(
        repository.delete({ all: true, ...range }),
        { status: 803 },
        /not flushed.*Nothing was erased.*SYSTEM/,
      );
    await flush();
    await repository.delete({ all: true, from: 12, to: 13 });
    expect(await remaining()).to.equal('a1 a2 a3 a11 a13 a14 a20 b1 b2 b3');
  });

  it('pushes a database, a table, a field, its history and a TTL', async () => {
    const place = server.place('table', uniqueName('own'));
    const url = await server.user('CREATE, ALTER, SELECT, INSERT', `DATABASE ${place.database}`);
    const first = await place.open(FIELDS, {}, url);
    await first.schema.push();
    await first.repository.insert({ id: 'a', time: Date.now(), power: 5 });
    const { schema } = await place.open(RENAMED, { ttl: '1d' }, url);
    await schema.push({ acceptDataLoss: true });
    expect([await place.values('kw'), await place.ttl()]).to.eql([[5], '86400000']);
    expect((await schema.diff()).changes).to.eql([]);
  });

  it('hears which privilege a push lacks', async () => {
    const place = server.place('table');
    await place.seed(FIELDS, []);
    const { schema } = await place.open({ rpm: 'INT32' }, {}, await server.user('SELECT', place.path));
    await failure(schema.push(), { status: 803 }, /Add rpm.*privilege ALTER/);
  });
});
