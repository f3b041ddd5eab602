import { expect } from 'chai';
import { DIALECTS } from '../../src/dialect/dialect.js';
import { SchemaConflictError, ServerError } from '../../src/index.js';
import { DevicePreparer } from '../../src/schema/device-preparer.js';
import { uniqueName } from '../support/names.js';
import { failure } from '../support/outcomes.js';
import { microCompactServer } from '../support/servers.js';
import { type Fields, kinds, STORAGES, useServer } from './support/place.js';

const FIELDS = { power: 'DOUBLE' };
const rowOf = (id: string) => ({ id, time: 1, power: 5 });

describe('the first write', () => {
  const server = useServer();

  for (const storage of STORAGES) {
    it(`is refused before the first push, and taken after it (${storage})`, async () => {
      const place = server.place(storage, storage === 'plain' ? uniqueName('fresh') : undefined);
      const { schema, repository } = await place.open(FIELDS);
      const error = await failure(repository.insert(rowOf('a')));
      expect(error).to.be.instanceOf(SchemaConflictError).with.property('outcome', 'none');
      expect(error.message).to.include('iotdb-orm push');

      await schema.push();
      await repository.insert(rowOf('b'));
      expect(await place.values('power')).to.deep.equal([5]);
    });
  }

  // Only root can write to a table of this server.
  for (const storage of ['template', 'plain'] as const) {
    it(`needs only rights on the model's path (${storage})`, async () => {
      const place = server.place(storage);
      await place.seed(FIELDS, [rowOf('a')]);
      const path = `${place.path}.**`;
      for (const [privileges, id] of [
        ['READ, WRITE', 'b'],
        ['WRITE_DATA', 'a'],
      ] as const) {
        const { repository } = await place.open(FIELDS, {}, await server.user(privileges, path));
        await repository.insert({ id, time: 2, power: 6 });
      }
      expect(await place.values('power')).to.deep.equal([5, 6, 6]);
    });
  }

  for (const aligned of [true, false]) {
    const labelled = (unit: string): Fields => ({
      power: [
        'DOUBLE',
        {
          encoding: 'PLAIN',
          compressor: 'ZSTD',
          alias: 'p w',
          tags: { unit },
          attributes: { "it's": '"x"' },
        },
      ],
      rpm: ['FLOAT', { nullable: true }],
    });
    const series = async (path: string) =>
      (await server.sql(`SHOW TIMESERIES ${path}`)).map((row) => [row[1], ...row.slice(3, 8)]);

    it(`gives a plain device its declared series (aligned: ${aligned})`, async () => {
      const place = server.place('plain');
      const { schema } = await place.seed(labelled('kW'), [rowOf('a'), rowOf('b 1')], { aligned });
      const power = ['`p w`', 'DOUBLE', 'PLAIN', 'ZSTD', '{"unit":"kW"}', '{"it\'s":""x""}'];
      expect(await series(`${place.path}.*.power`)).to.deep.equal([power, power]);
      expect((await server.sql(`SHOW DEVICES ${place.path}.a`))[0]![1]).to.equal(String(aligned));
      expect(await schema.diff()).to.deep.equal({ changes: [], notes: [] });

      const { schema: relabelled } = await place.open(labelled('MW'), { aligned });
      expect(kinds(await relabelled.push())).to.deep.equal(['set-labels']);
      expect((await series(`${place.path}.a.power`))[0]![4]).to.equal('{"unit":"MW"}');
      expect((await relabelled.diff()).changes).to.deep.equal([]);
    });

    it(`completes a plain device that has some of its series (aligned: ${aligned})`, async () => {
      const place = server.place('plain');
      await place.seed({ rpm: 'FLOAT' }, [{ id: 'a', time: 1, rpm: 1 }], { aligned });
      await (await place.open(labelled('kW'), { aligned })).repository.insert(rowOf('a'));
      expect((await series(`${place.path}.a.power`))[0]).to.include('ZSTD');
    });
  }

  it('waits for a template that another client is still setting', async () => {
    const place = server.place('template');
    await server.place('plain').seed(FIELDS, []);
    const model = {
      dialect: DIALECTS.tree,
      executor: server.pools.tree,
      definition: place.definition(FIELDS),
    };
    const preparer = new DevicePreparer(model as never);
    expect(await preparer.repair(new ServerError('data type is not consistent', 507), [['a']])).to.equal(
      false,
    );

    // A server gives this refusal only for a moment, while the template spreads to its nodes.
    const repaired = preparer.repair(new ServerError('already set on path', 516), [['a']]);
    await place.seed(FIELDS, []);
    expect(await repaired).to.equal(true);
    expect(await server.sql(`SHOW PATHS USING DEVICE TEMPLATE ${place.name}`)).to.deep.equal([
      [`${place.path}.a`],
    ]);
  });

  it('leaves an optional field to the next write, once some plain device has it', async () => {
    const place = server.place('plain');
    const fields: Fields = { ...FIELDS, rpm: ['FLOAT', { optional: true }] };
    await place.seed(FIELDS, [rowOf('a')]);
    const { schema, repository } = await place.open(fields);
    await repository.insert(rowOf('b'));
    const { changes, notes } = await schema.diff();
    expect([changes, notes.map(({ kind }) => kind)]).to.deep.equal([[], ['absent-field']]);
    await repository.insert(rowOf('a'));
    expect(await place.types()).to.deep.equal({ power: 'DOUBLE', rpm: 'FLOAT' });
  });
});

describe('a server that creates no schema by itself', () => {
  const server = useServer(microCompactServer);

  for (const storage of STORAGES) {
    it(`stores the points of new devices, from two clients at once (${storage})`, async () => {
      const place = server.place(storage);
      const clients = [await place.seed(FIELDS, []), await place.open(FIELDS)];
      await Promise.all(clients.map(({ repository }) => repository.insert([rowOf('a'), rowOf('b')])));
      await clients[0]!.repository.insert([rowOf('a'), rowOf('c 1')]);
      expect(await place.values('power')).to.deep.equal([5, 5, 5]);
    });
  }

  it('fails a write of a field that the template lacks', async () => {
    const place = server.place('template');
    await place.seed(FIELDS, []);
    const { repository } = await place.open({ ...FIELDS, rpm: 'FLOAT' });
    expect((await failure(repository.insert({ ...rowOf('a'), rpm: 1 }))).message).to.include('rpm');
  });
});
