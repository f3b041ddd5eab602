import { expect } from 'chai';
import { SchemaConflictError, ServerError } from '../../src/index.js';
import { uniqueName } from '../support/names.js';
import { failure } from '../support/outcomes.js';
import { hasSystemPrivilege, kinds, type Place, useServer } from './support/place.js';

const FIELDS = { power: 'DOUBLE' };
const ROW = { id: 'a', time: 1, power: 5 };

/** The one conflict that diff reports and push refuses. */
async function conflict(place: Place, options?: object): Promise<string> {
  const { schema } = await place.open(FIELDS, options);
  const plan = await schema.diff();
  expect(kinds(plan)).to.deep.equal(['conflict']);
  const error = await failure(schema.push({ acceptDataLoss: true }));
  expect(error).to.be.instanceOf(SchemaConflictError);
  expect(error.message).to.include(plan.changes[0]!.description).and.include('Nothing was changed');
  return error.message;
}

describe('a model whose place is taken', () => {
  const server = useServer();

  for (const storage of ['template', 'plain'] as const) {
    it(`reports an aligned model over a device that is not (${storage})`, async () => {
      const place = server.place(storage);
      await place.seed(FIELDS, [ROW], { aligned: false });
      expect(await conflict(place))
        .to.include('is not aligned')
        .and.include('{ aligned: false }');
      expect(await place.values('power')).to.deep.equal([5]);
    });
  }

  it('refuses a template over plain series', async () => {
    const place = server.place('template');
    await server.sql(`INSERT INTO ${place.path}.a(time, power) VALUES (1, 5.0)`);
    expect(await conflict(place)).to.include('{ template: false, aligned: false }');
    expect((await server.sql('SHOW DEVICE TEMPLATES')).flat()).not.to.include(place.name);
  });

  it('refuses another template, or none, where one is set', async () => {
    const place = server.place('template');
    await place.seed(FIELDS, []);
    for (const template of [uniqueName('other'), false]) {
      expect(await conflict(place, { template })).to.include(`{ template: '${place.name}' }`);
    }
  });

  it("refuses a database within the server's", async () => {
    const place = server.place('template');
    await server.place('plain').seed(FIELDS, []);
    expect(await conflict(place, { database: place.path })).to.include(`{ database: '${place.database}' }`);
  });

  it('refuses a table with other tags, or with an attribute for a field', async () => {
    await server.place('table').seed(FIELDS, []);
    for (const [columns, words] of [
      ['id STRING TAG, farm STRING TAG, power DOUBLE FIELD', "are (id, farm), but the model's keys are (id)"],
      ['id STRING FIELD, power DOUBLE FIELD', "are (), but the model's keys are (id)"],
      ['id STRING TAG, power STRING ATTRIBUTE', 'as attribute'],
    ] as const) {
      const place = server.place('table');
      await server.sql(`CREATE TABLE ${place.path} (${columns})`, 'table');
      expect(await conflict(place)).to.include(words);
    }
  });

  it('counts a TTL from further up the tree, and mentions one further down', async () => {
    const place = server.place('plain');
    const { schema } = await place.open(FIELDS, { ttl: '3d' });
    await schema.push();
    await server.sql(`SET TTL TO ${place.path}.b 5000`);
    expect((await schema.diff()).notes.map(({ description }) => description)).to.deep.equal([
      `${place.path}.b keeps a TTL of its own`,
    ]);

    Object.assign(place, { path: `${place.path}.below` });
    const { schema: below } = await place.open(FIELDS, { ttl: '3d' });
    expect((await below.diff()).changes).to.deep.equal([]);
  });
});

describe('a user who lacks rights', () => {
  const server = useServer();

  async function denial(place: Place, privileges: string, fields: any = FIELDS): Promise<string> {
    const url = await server.user(privileges, `${place.path}.**`);
    const error = await failure((await place.open(fields, {}, url)).schema.push());
    expect(error).to.be.instanceOf(ServerError).with.property('status', 803);
    expect(error.message).not.to.include('secret123');
    return error.message;
  }

  it('hears what templates take', async () => {
    expect(await denial(server.place('template'), 'READ, WRITE')).to.include(
      (await hasSystemPrivilege()) ? 'privilege SYSTEM' : 'Connect as root',
    );
  });

  it('hears which privilege a step takes', async () => {
    expect(await denial(server.place('plain', uniqueName('new')), 'READ, WRITE')).to.match(
      (await hasSystemPrivilege()) ? /Create database.*SYSTEM/ : /Create database.*MANAGE_DATABASE/,
    );
    const place = server.place('plain');
    await place.seed(FIELDS, [ROW]);
    expect(await denial(place, 'READ', { ...FIELDS, rpm: 'FLOAT' })).to.match(/Add rpm.*WRITE_SCHEMA/);
  });

  it('does not take history that it may not read for none', async () => {
    const place = server.place('plain');
    await place.seed(FIELDS, [ROW]);
    expect(await denial(place, 'WRITE_SCHEMA', { kw: ['DOUBLE', { renamedFrom: 'power' }] })).to.include(
      'READ_DATA',
    );
  });
});
