import { expect } from 'chai';
import { ArgumentError, SchemaConflictError } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { kinds, STORAGES, useServer } from './support/place.js';

const DAY = 86_400_000;
const ROW = { id: 'a', time: 1, power: 5 };

for (const storage of STORAGES) {
  describe(`push (${storage})`, () => {
    const server = useServer();

    it('creates the schema, and changes nothing the second time', async () => {
      const place = server.place(storage);
      const { schema, repository } = await place.open({ power: 'DOUBLE', select: 'TEXT' });
      const planned = await schema.diff();
      const expected = { template: ['create-template', 'set-template'], plain: [], table: ['create-table'] };
      expect(kinds(planned)).to.deep.equal(expected[storage]);
      expect(await schema.push()).to.deep.equal(planned);
      await repository.insert({ ...ROW, select: 'x' });

      expect(await place.types()).to.deep.equal({ power: 'DOUBLE', select: 'TEXT' });
      expect(await schema.push()).to.deep.equal({ changes: [], notes: [] });
    });

    it('adds a field to a model that has data, and keeps the data', async () => {
      const place = server.place(storage);
      await place.seed({ power: 'DOUBLE' }, [ROW]);
      const { schema } = await place.open({
        power: 'DOUBLE',
        rpm: ['FLOAT', { nullable: true }],
        on: 'BOOLEAN',
      });

      expect(kinds(await schema.diff())).to.deep.equal(['add-fields']);
      expect(await place.types()).to.deep.equal({ power: 'DOUBLE' });
      await schema.push();
      expect(await place.types()).to.deep.equal({ power: 'DOUBLE', rpm: 'FLOAT', on: 'BOOLEAN' });
      expect(await place.values('power')).to.deep.equal([5]);
    });

    it('reports and keeps a field that the model has lost, even with consent', async () => {
      const place = server.place(storage);
      await place.seed({ power: 'DOUBLE', rpm: 'DOUBLE' }, [{ ...ROW, rpm: 7 }]);
      const { schema } = await place.open({ power: 'DOUBLE' });

      const { changes, notes } = await schema.push({ acceptDataLoss: true });
      expect(changes).to.deep.equal([]);
      expect(notes.map(({ kind, drift }) => [kind, drift])).to.deep.equal([['extra-field', false]]);
      expect(notes[0]!.description).to.match(/^rpm .* kept$/);
      expect(await place.values('rpm')).to.deep.equal([7]);
    });

    it('refuses a retype before any other change, and names the way out', async () => {
      const place = server.place(storage);
      await place.seed({ power: 'INT32' }, [ROW]);
      const { schema } = await place.open({ rpm: 'DOUBLE', power: 'DOUBLE' });

      expect(kinds(await schema.diff())).to.deep.equal(['conflict']);
      const error = await failure(schema.push({ acceptDataLoss: true }));
      expect(error).to.be.instanceOf(SchemaConflictError);
      expect(error.message).to.include("@Field('DOUBLE', { name: 'power_v2', renamedFrom: 'power' })");
      expect(await place.types()).to.deep.equal({ power: 'INT32' });
      expect(await place.values('power')).to.deep.equal([5]);
    });

    it('needs consent for a new or shorter TTL, but not for a longer one', async () => {
      const place = server.place(storage);
      const rows = [100, 20, 1].map((days) => ({ id: 'a', time: Date.now() - days * DAY, power: days }));
      await place.seed({ power: 'DOUBLE' }, rows);
      const withTtl = async (ttl?: string) => (await place.open({ power: 'DOUBLE' }, { ttl })).schema;

      const { schema: first } = await place.open({ power: 'DOUBLE', rpm: 'DOUBLE' }, { ttl: '30d' });
      expect((await failure(first.push())).message)
        .to.include('acceptDataLoss')
        .and.include('30d');
      expect(await place.types()).to.deep.equal({ power: 'DOUBLE' });
      expect(await place.values('power')).to.deep.equal([100, 20, 1]);

      await first.push({ acceptDataLoss: true });
      expect(await place.values('power')).to.deep.equal([20, 1]);
      expect(await failure((await withTtl('10d')).push())).to.be.instanceOf(SchemaConflictError);
      await (await withTtl('60d')).push();
      expect((await (await withTtl()).push()).changes).to.deep.equal([]);
      expect(await place.ttl()).to.equal(String(60 * DAY));
    });

    it('sets the TTL of a new model without consent', async () => {
      const place = server.place(storage);
      const { schema } = await place.seed({ power: 'DOUBLE' }, [{ ...ROW, time: Date.now() }], { ttl: '2d' });
      expect(await place.ttl()).to.equal(String(2 * DAY));
      expect((await schema.diff()).changes).to.deep.equal([]);
    });

    it('keeps odd names as they are', async () => {
      const place = server.place(storage);
      const names = ['a`b', 'x"y', "it's", 'a.b', '42', '温度', '); drop database root.**'];
      const fields = Object.fromEntries(names.map((name, at) => [`f${at}`, ['INT32', { name }] as any]));
      const row = Object.fromEntries(names.map((_, at) => [`f${at}`, at]));
      const { schema } = await place.seed(fields, [{ id: 'a', time: 1, ...row }]);
      expect(await schema.diff()).to.deep.equal({ changes: [], notes: [] });
      expect(await place.values('a.b')).to.deep.equal([3]);
    });

    it('reports an encoding that differs, where there are encodings', async () => {
      const place = server.place(storage);
      await place.seed({ power: 'DOUBLE' }, [ROW]);
      const { schema } = await place.open({ power: ['DOUBLE', { encoding: 'PLAIN', compressor: 'ZSTD' }] });
      const { changes, notes } = await schema.push();
      expect(changes).to.deep.equal([]);
      expect(notes.filter(({ kind, drift }) => kind === 'encoding' && drift)).to.have.length(
        storage === 'table' ? 0 : 2,
      );
    });
  });
}

describe('push options', () => {
  const server = useServer();

  it('refuses a misspelt option, and consent that is not a boolean', async () => {
    const { schema } = await server.place('template').open({ power: 'DOUBLE' });
    for (const options of [{ acceptDataloss: true }, { acceptDataLoss: 'false' }, true]) {
      expect(await failure(schema.push(options as any))).to.be.instanceOf(ArgumentError);
    }
    expect(kinds(await schema.diff())).to.include('create-template');
  });
});
