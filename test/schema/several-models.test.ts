import { expect } from 'chai';
import { connect, Device, Field, Key, SchemaConflictError, Time } from '../../src/index.js';
import { hasTables } from '../support/capabilities.js';
import { failure } from '../support/outcomes.js';
import { kinds, STORAGES, useServer } from './support/place.js';

function model(device: [any, any?], keys: string[], fields: Record<string, any>): any {
  class Meter {}
  for (const key of keys) Key()(Meter.prototype, key);
  Time('ms')(Meter.prototype, 'time');
  for (const [name, args] of Object.entries(fields))
    Field(...([args].flat() as [any]))(Meter.prototype, name);
  Device(...device)(Meter);
  return Meter;
}

describe('pushing models of other forms', () => {
  const server = useServer();

  async function open(...models: any[]) {
    const db = await connect({ url: server.url, models, pool: { max: 1 } });
    server.closeLater(db);
    return db;
  }

  it('changes no model while another has a conflict', async () => {
    const [fresh, used] = [
      server.place('template'),
      server.place((await hasTables()) ? 'table' : 'template'),
    ];
    await used.seed({ power: 'INT32' }, []);
    const db = await open(...[fresh, used].map((place) => model(place.device(), ['id'], { power: 'TEXT' })));
    expect(await failure(db.schema.push())).to.be.instanceOf(SchemaConflictError);
    expect((await server.sql('SHOW DEVICE TEMPLATES')).flat()).not.to.include(fresh.name);
  });

  it('creates and extends a shared template once', async () => {
    const places = [server.place('template'), server.place('template')];
    const push = async (fields: object) => {
      const models = places.map((place) =>
        model(place.device({ template: places[0]!.name }), ['id'], fields),
      );
      return kinds(await (await open(...models)).schema.push());
    };
    expect(await push({ a: 'INT32' })).to.deep.equal(['create-template', 'set-template', 'set-template']);
    expect(await push({ a: 'INT32', b: 'TEXT' })).to.deep.equal(['add-fields']);
    expect(await places[0]!.types()).to.deep.equal({ a: 'INT32', b: 'TEXT' });
  });

  for (const storage of STORAGES) {
    for (const keys of [[], ['farm', 'id']]) {
      it(`migrates a model with ${keys.length} keys over one session (${storage})`, async () => {
        const place = server.place(storage);
        const old = model(place.device(), keys, { power: 'INT32' });
        const first = await open(old);
        await first.schema.push();
        const rows = [1, Date.now()].map((time) => ({
          ...Object.fromEntries(keys.map((key) => [key, 'x'])),
          time,
          power: 5,
        }));
        await first.repository(old).insert(rows as any);

        const renamed = model(place.device({ ttl: '1h' }), keys, {
          kw: ['DOUBLE', { renamedFrom: 'power' }],
        });
        const db = await open(renamed);
        expect(await failure(db.schema.push())).to.be.instanceOf(SchemaConflictError);
        await db.schema.push({ acceptDataLoss: true });
        const from = place.kind === 'tree' ? place.path + '.x'.repeat(keys.length) : place.path;
        expect(await server.sql(`SELECT power, kw FROM ${from}`, place.kind)).to.deep.equal([[5, 5]]);
        expect((await db.schema.diff()).changes).to.deep.equal([]);
      });
    }
  }
});
