import { expect } from 'chai';
import { classSource } from '../../codegen/pull/class-source.js';
import { declareModels } from '../../codegen/pull/declare-models.js';
import { survey } from '../../codegen/pull/survey.js';
import { SchemaConflictError } from '../../src/index.js';
import { sentDuring } from '../query/support/places.js';
import { kinds, type Place, STORAGES, useServer } from '../schema/support/place.js';
import { failure } from '../support/outcomes.js';
import { needsVersion, plain, rowsOf } from './support.js';

const FIELDS = { power: 'DOUBLE' };
const ROWS = [...rowsOf('a', 1, 2, 3, 4), ...rowsOf('b', 5)];

/** The one class that `pull` makes of a place, and its warnings. */
async function pull(pools, { path }: Place) {
  const warnings: string[] = [];
  const warn = (message: string) => void warnings.push(message);
  const found = await survey({ executor: (kind) => pools.executor(kind), namespace: undefined }, path, warn);
  const models = declareModels(found, 'ms', warn);
  expect(models).to.have.length(1);
  return { source: classSource(models[0]!.declaration), warnings: warnings.join('\n') };
}

async function expectReads(repository) {
  const query = () => repository.query();
  expect(plain(await query().orderBy('time').all())).to.eql(ROWS);
  expect(
    plain(
      await query()
        .where({ time: { in: [2, 5] } })
        .orderBy('time', 'desc')
        .all(),
    ),
  ).to.eql([ROWS[4], ROWS[1]]);
  expect(plain(await repository.latest())).to.eql(ROWS.slice(3));
  expect(plain(await repository.devices())).to.eql([{ id: 'a' }, { id: 'b' }]);
  const windows = () => query().range(0, 6).window('3ms');
  expect(
    await windows()
      .aggregate((a) => ({ sum: a.sum('power') }))
      .all(),
  ).to.eql([
    { time: 0, sum: 3 },
    { time: 3, sum: 12 },
  ]);
  expect(
    await windows()
      .aggregate((a) => ({
        last: a.last('power'),
        peak: a.maxBy('time', 'power'),
        values: a.countDistinct('power'),
      }))
      .all(),
  ).to.eql([
    { time: 0, last: 2, peak: 2, values: 2 },
    { time: 3, last: 5, peak: 5, values: 3 },
  ]);
}

for (const [what, columns] of [
  ['another name and position', 'id STRING TAG, power DOUBLE FIELD, ts TIMESTAMP TIME'],
  [
    'a name that needs quotes, beside a field named time',
    '"taken at" TIMESTAMP TIME, id STRING TAG, "time" INT64 FIELD, power DOUBLE FIELD',
  ],
  ['another position', 'id STRING TAG, time TIMESTAMP TIME, power DOUBLE FIELD'],
]) {
  describe(`a time column with ${what}`, () => {
    needsVersion('2.0.7');
    const server = useServer();

    /** `early` connected before the table was there. */
    async function table() {
      await server.place('table').seed(FIELDS, []);
      const place = server.place('table');
      const early = await place.open(FIELDS);
      await server.sql(`CREATE TABLE ${place.path} (${columns})`, 'table');
      const client = await place.open(FIELDS);
      await client.repository.insert(ROWS);
      return { ...client, place, early };
    }

    it('is pulled, written, read and summed up, and is no drift', async () => {
      const { place, db, schema, repository, early } = await table();
      expect((await pull(server.pools, place)).source)
        .to.include('@Time() time!')
        .and.include(' power!')
        .and.not.include('INT64');
      const query = repository.query().range(1, 3);
      expect(query.toSQL()).to.eql(await sentDuring(db, () => query.all()));
      await expectReads(repository);
      await expectReads(early.repository);
      const { changes, notes } = await schema.diff();
      expect([changes, notes.filter(({ drift }) => drift)]).to.eql([[], []]);
    });

    it('bounds a delete and a copy of history', async () => {
      const { place, early } = await table();
      await early.repository.delete({ where: { id: 'a' }, from: 2, to: 4 });
      const { schema, repository } = await place.open({ kw: ['DOUBLE', { renamedFrom: 'power' }] });
      expect(kinds(await schema.push())).to.eql(['add-fields', 'copy-history']);
      expect((await repository.query().all()).map(({ time, kw }) => [time, kw])).to.eql(
        [1, 4, 5].map((at) => [at, at]),
      );
    });

    if (columns!.includes(' ts '))
      it('cannot be mapped as a field', async () => {
        const { schema } = await (await table()).place.open({ ...FIELDS, ts: 'TIMESTAMP' });
        await failure(schema.push(), { name: 'SchemaConflictError' }, /'ts', which is the time column/);
      });
  });
}

describe('a view of tree data', () => {
  needsVersion('2.0.5');
  const server = useServer();

  async function view() {
    const [tree, place] = [server.place('plain'), server.place('table')];
    await tree.seed(FIELDS, ROWS);
    await server.place('table').seed(FIELDS, []);
    await server.sql(
      `CREATE VIEW ${place.path} (id STRING TAG, power DOUBLE FIELD) AS ${tree.path}.**`,
      'table',
    );
    return { ...(await place.open(FIELDS)), tree, place };
  }

  it('is pulled with a note, and read', async () => {
    const { place, schema, repository } = await view();
    const { source, warnings } = await pull(server.pools, place);
    expect(source).to.include("@Field('DOUBLE', { nullable: true }) power!");
    expect(warnings).to.include('can only be read');
    await expectReads(repository);
    expect(await schema.push()).to.eql({ changes: [], notes: [] });
  });

  it('refuses writes, deletes and changes', async () => {
    const { tree, place, repository } = await view();
    await failure(repository.insert(rowsOf('a', 9)), { outcome: 'none' }, /is a view/);
    await failure(repository.delete({ all: true }), {}, /is a view/);
    const { schema } = await place.open({ ...FIELDS, rpm: 'INT32' });
    expect(await failure(schema.push(), {}, /the column rpm.* is a view/)).to.be.instanceOf(
      SchemaConflictError,
    );
    expect(await tree.values('power')).to.eql([1, 2, 3, 4, 5]);
  });
});

describe('a column whose type was altered', () => {
  needsVersion('2.0.7');
  const server = useServer();

  it('is pulled and read as its new type, and is drift for the old', async () => {
    const place = server.place('table');
    const old = await place.seed({ power: 'INT32' }, ROWS.slice(0, 2));
    await server.sql(`FLUSH ${place.database}`, 'table');
    await old.repository.insert(ROWS[2]);
    await server.sql(`ALTER TABLE ${place.path} ALTER COLUMN power SET DATA TYPE DOUBLE`, 'table');

    const { repository } = await place.open(FIELDS);
    await repository.insert(ROWS.slice(3));
    await expectReads(repository);
    expect((await pull(server.pools, place)).source).to.include("@Field('DOUBLE'");
    await failure(old.repository.query().all(), {}, /is INT32, but the server holds it as DOUBLE/);
    expect(kinds(await old.schema.diff())).to.eql(['conflict']);
  });
});

// No server under test stores such a type, so the listings are rewritten to show one.
describe('a column of a type that this client does not know', () => {
  const server = useServer();

  function showAsObject(pool) {
    const queryRows = pool.queryRows.bind(pool);
    pool.queryRows = async (...args) => {
      const result = await queryRows(...args);
      return {
        ...result,
        rows: result.rows.map((row) => row.map((cell) => (cell === 'BOOLEAN' ? 'OBJECT' : cell))),
      };
    };
    return pool;
  }

  for (const storage of STORAGES) {
    it(`is left out with a note (${storage})`, async () => {
      const place = server.place(storage);
      await place.seed({ ...FIELDS, photo: 'BOOLEAN' }, [{ ...ROWS[0], photo: true }]);
      const { db, schema, repository } = await place.open(FIELDS);
      const pool = showAsObject(storage === 'table' ? db.tablePool : db.pool);

      const { source, warnings } = await pull({ executor: () => pool }, place);
      expect(source).to.include(' power!').and.not.include('photo');
      expect(warnings).to.match(/Left out.*photo.*OBJECT/);
      const { changes, notes } = await schema.diff();
      expect([changes, notes.map(({ kind }) => kind)]).to.eql([[], ['extra-field']]);
      await repository.insert(ROWS.slice(1));
      await expectReads(repository);
    });
  }
});
