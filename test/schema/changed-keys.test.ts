import { expect } from 'chai';
import { SchemaConflictError } from '../../src/index.js';
import { runCli } from '../codegen/support/run-cli.js';
import { tempProject } from '../codegen/support/temp-project.js';
import { failure } from '../support/outcomes.js';
import { kinds, type Place, useServer } from './support/place.js';

const FIELDS = { power: 'DOUBLE' };
const ROWS = ['a', 'b', 'c', 'd'].map((id) => ({ site: 7, id, time: 1, power: 5 }));
const TWO_KEYS = { site: 'number', id: undefined } as const;

describe('changing the keys of a model that has data', () => {
  const server = useServer();

  async function expectLeftBehind(place: Place, keys: Place['keys']) {
    place.keys = keys;
    const client = await place.open(FIELDS);
    const plan = await client.schema.diff();
    expect(kinds(plan)).to.deep.equal(['conflict']);
    expect(plan.changes[0]!.description).to.include('leave 4 devices behind').and.include(`${place.path}.`);
    expect(await failure(client.schema.push({ acceptDataLoss: true }))).to.be.instanceOf(SchemaConflictError);
    return client;
  }

  for (const storage of ['template', 'plain'] as const) {
    it(`counts the devices that an added key leaves behind, also once it has written (${storage})`, async () => {
      const place = server.place(storage);
      await place.seed(FIELDS, ROWS);
      await (await expectLeftBehind(place, TWO_KEYS)).repository.insert(ROWS);
      await expectLeftBehind(place, TWO_KEYS);
    });

    it(`counts those of a removed key, and of a number key that moved (${storage})`, async () => {
      const place = server.place(storage);
      place.keys = TWO_KEYS;
      const { schema } = await place.seed(FIELDS, ROWS);
      expect(await schema.diff()).to.deep.equal({ changes: [], notes: [] });
      for (const keys of [{ id: undefined }, {}, { id: undefined, site: 'number' }] as const)
        await expectLeftBehind(place, keys);
    });

    it(`only names one odd device at another depth (${storage})`, async () => {
      const place = server.place(storage);
      const { schema } = await place.seed(FIELDS, ROWS);
      await server.sql(`INSERT INTO ${place.path}.a.spare(time, power) ALIGNED VALUES (1, 1.5)`);
      const { changes, notes } = await schema.diff();
      expect(changes).to.deep.equal([]);
      expect(notes[0]!.description).to.include(`${place.path}.a.spare`);
    });
  }

  it('leaves plain devices of another kind alone', async () => {
    const place = server.place('plain');
    const { schema } = await place.seed(FIELDS, []);
    await server.sql(`INSERT INTO ${place.path}.a.fan(time, rpm) VALUES (1, 1.5)`);
    expect(await schema.diff()).to.deep.equal({ changes: [], notes: [] });
  });

  it('fails diff --sql and diff --check, and prints no statement', async () => {
    const place = server.place('template');
    place.keys = TWO_KEYS;
    await place.seed(FIELDS, ROWS);
    const files = { 'src/a.ts': place.source(FIELDS), 'src/b.ts': server.place('plain').source(FIELDS) };
    const options = { cwd: tempProject(files).dir, env: { IOTDB_URL: server.url } };
    const [sql, check] = await Promise.all([
      runCli(['diff', '--sql'], options),
      runCli(['diff', '--sql', '--check'], options),
    ]);
    expect([sql.code, sql.stdout, check.code]).to.deep.equal([2, '', 1]);
    expect(sql.stderr).to.include('leave 4 devices behind');
  });

  it('adds a key to a table, where older rows hold null and keep their history', async () => {
    const place = server.place('table');
    await place.seed(FIELDS, [ROWS[0]!]);
    place.keys = TWO_KEYS;
    const { schema, repository } = await place.open({ kw: ['DOUBLE', { renamedFrom: 'power' }] });
    expect(kinds(await schema.push())).to.deep.equal(['add-fields', 'add-fields', 'copy-history']);
    await repository.insert({ site: 7, id: 'a', time: 2, kw: 6 });
    expect(await server.sql(`SELECT site, id, kw FROM ${place.path} ORDER BY time`, 'table')).to.deep.equal([
      [null, 'a', 5],
      ['7', 'a', 6],
    ]);
    expect((await schema.diff()).changes).to.deep.equal([]);
  });
});
