import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { connect, Device, Field, Key, Time } from '../../src/index.js';
import { outputOf, runCli } from '../codegen/support/run-cli.js';
import { TempFolder } from '../codegen/support/temp-project.js';
import { uniqueName } from '../support/names.js';
import { kinds, type Place, useServer } from './support/place.js';

describe('schemas that others made', () => {
  const server = useServer();
  const pull = (folder: TempFolder, scope: string, url = server.url) =>
    runCli(['pull', scope, '--url', url], { cwd: folder.dir });

  /** 29 plain devices that are not aligned, and `odd`, which the statement makes. */
  async function fleet(statement: (device: string) => string): Promise<Place> {
    const place = server.place('plain');
    const rows = Array.from({ length: 29 }, (_, at) => ({ id: `d${at}`, time: 1, temp: at }));
    await place.seed({ temp: 'DOUBLE' }, rows, { aligned: false });
    await server.sql(statement(`${place.path}.odd`));
    return place;
  }

  async function expectOneKeyedClass(place: Place, warning: string) {
    const folder = new TempFolder();
    const { code, stderr } = await pull(folder, place.path);
    const files = readdirSync(folder.path('src'));
    expect([code, files.length]).to.deep.equal([0, 1]);
    expect(folder.read(`src/${files[0]}`))
      .to.include(`@Device('${place.path}', { template: false, aligned: false })`)
      .and.include('@Key() id!')
      .and.include("@Field('DOUBLE', { nullable: true }) temp!");
    expect(stderr).to.include(`${warning} ${place.path}.odd`);
  }

  it('names the one device with another type, and goes on with the rest', async () => {
    const place = await fleet((device) => `CREATE TIMESERIES ${device}.temp FLOAT`);
    await expectOneKeyedClass(place, 'has temp as DOUBLE, but it is FLOAT in');
    const { schema } = await place.open({ temp: 'DOUBLE' }, { aligned: false });
    const { changes, notes } = await schema.push();
    expect([changes, notes.map(({ drift }) => drift)]).to.deep.equal([[], [true]]);
    expect(notes[0]!.description).to.include(`temp is DOUBLE, but FLOAT in device ${place.path}.odd`);

    const retyped = await place.open({ temp: 'FLOAT' }, { aligned: false });
    expect(kinds(await retyped.schema.diff())).to.deep.equal(['conflict']);
  });

  it('reads, extends and copies the one aligned device with the rest', async () => {
    const place = await fleet((device) => `INSERT INTO ${device}(time, temp) ALIGNED VALUES (1, 0.5)`);
    await expectOneKeyedClass(place, 'is not aligned, unlike');
    const renamed = { heat: ['DOUBLE', { renamedFrom: 'temp' }] } as any;
    const { schema, repository } = await place.open(renamed, { aligned: false });
    const plan = await schema.push();
    expect(kinds(plan)).to.deep.equal(['add-fields', 'copy-history']);
    expect(plan.notes.at(-1)!.description).to.include(`${place.path}.odd is aligned`);
    expect(await repository.query().all()).to.have.length(30);

    const wider = await place.open({ heat: 'DOUBLE', rpm: 'INT32' }, { aligned: false });
    await wider.repository.insert(['odd', 'new'].map((id) => ({ id, time: 2, heat: 1, rpm: 9 })));
    expect(await place.values('rpm')).to.deep.equal([9, 9]);
  });

  it('writes to the one device that is not aligned', async () => {
    const place = server.place('plain');
    const { repository } = await place.seed({ temp: 'DOUBLE', rpm: 'INT32' }, []);
    await server.sql(`INSERT INTO ${place.path}.odd(time, temp) VALUES (1, 0.5)`);
    await repository.insert(['odd', 'new'].map((id) => ({ id, time: 2, temp: 1, rpm: 9 })));
    expect(await place.values('rpm')).to.deep.equal([9, 9]);
  });

  it('gives paths that end alike a file each, in separate pulls too', async () => {
    const place = server.place('plain');
    await place.seed({ temp: 'DOUBLE' }, []);
    const folder = new TempFolder({ 'src/Pump_2.ts': 'mine' });
    for (const site of ['a', 'b']) {
      await server.sql(`CREATE TIMESERIES ${place.path}.${site}.pump.flow DOUBLE`);
      await outputOf(pull(folder, `${place.path}.${site}`));
    }
    expect(readdirSync(folder.path('src'))).to.have.members(['pump.ts', 'Pump_2.ts', 'pump_3.ts']);
    expect(folder.read('src/pump.ts')).to.include('.a.pump');
    expect(folder.read('src/pump_3.ts')).to.include('.b.pump').and.include('class Pump_3');
    expect(await outputOf(pull(folder, `${place.path}.b`))).to.include('1 unchanged');
  });

  const PLACES: [string, [any, any?], string][] = [
    ['a template', ['root.`plant-1`.meters', { ttl: '36500d' }], 'root.`plant-1`'],
    ['plain series', ['root.`v1.2`.meters', { template: false, ttl: '36500d' }], 'root.`v1.2`'],
    ['a table', [{ database: 'plant-1', table: 'meters', ttl: '36500d' }], 'plant-1'],
    ['a backtick', [{ database: 'a`b', table: 'meters', ttl: '36500d' }], '`a``b`'],
  ];
  for (const [what, device, scope] of PLACES) {
    it(`maps a database whose name needs quotes, in a namespace (${what})`, async () => {
      class Meter {}
      Key()(Meter.prototype, 'id');
      Time('ms')(Meter.prototype, 'time');
      Field('DOUBLE')(Meter.prototype, 'power');
      Device(...device)(Meter);
      const url = `${server.url}?namespace=${uniqueName('n').replaceAll('_', '')}`;
      const db = await connect({ url, models: [Meter] });
      server.closeLater(db);
      await db.schema.push();
      const repository = db.repository(Meter) as any;
      const row = { id: 'a', time: 1_700_000_000_000, power: 5 };
      await repository.insert([row, { ...row, id: 'b' }]);
      await repository.delete({ where: { id: 'b' } });
      expect((await repository.query().all()).map((each: object) => ({ ...each }))).to.deep.equal([row]);
      expect({ ...(await repository.latest())[0] }).to.deep.equal(row);
      expect(await db.schema.diff()).to.deep.equal({ changes: [], notes: [] });

      const folder = new TempFolder();
      await outputOf(pull(folder, scope, url));
      const [file] = readdirSync(folder.path('src'));
      expect(folder.read(`src/${file}`))
        .to.include(device[0].database ?? scope)
        .and.include("ttl: '36500d'");
    });
  }
});
