import { expect } from 'chai';
import { column, connect, defineDevice } from '../../src/index.js';
import { createNamespace, type Namespace } from '../../src/testing/index.js';
import { tempProject, TempFolder } from '../codegen/support/temp-project.js';
import { sharedServer } from '../support/servers.js';
import { typeErrors } from '../support/type-errors.js';
import { type RunningStudio, runStudio } from './support/run-studio.js';

const SOURCE = `
  import { Device, Field, Key, Time } from 'iotdb-orm';

  @Device('root.plant.site')
  export class Site {
    @Time('us') at!: bigint;
    @Field({ name: 'flow' }) 'flow rate'!: number | null;
    @Field() photo?: Uint8Array;
  }

  @Device('root.plant.meters')
  export class Meter {
    @Key() serial!: number;
    @Time('ms') time!: number;
    @Field('INT32') kwh!: number;
  }`;

describe('the studio on unusual models', () => {
  let namespace: Namespace;
  let studio: RunningStudio | undefined;
  beforeEach(async () => (namespace = await createNamespace({ url: (await sharedServer()).url })));
  afterEach(async () => {
    await studio?.stop();
    await namespace.drop();
  });

  it('starts on a server that has nothing', async () => {
    studio = await runStudio(['--url', namespace.url], { cwd: new TempFolder().dir });
    expect((await studio.ask('overview')).models).to.deep.equal([]);
  });

  it('shows a model without keys and one with a number key, before and after they have rows', async () => {
    studio = await runStudio(['--url', namespace.url], { cwd: tempProject({ 'src/models.ts': SOURCE }).dir });
    const ask = (model: string, field: string) =>
      Promise.all([
        studio!.ask('fleet', { model, search: '', sort: { by: field, descending: true }, page: 0 }),
        studio!.ask('chart', { model, devices: [], fields: [field], range: null, buckets: 10 }),
        studio!.ask('rows', { model, devices: [], range: null, filters: [], sort: null, after: null }),
      ]);
    const empty = await ask('Meter', 'kwh');
    expect([empty[0].rows, empty[1].panels, empty[2].rows]).to.deep.equal([[], [], []]);

    const Site = defineDevice('root.plant.site', {
      at: column.time('ms'),
      flow: column.field('DOUBLE'),
      photo: column.field('BLOB', { optional: true }),
    });
    await using db = await connect({ url: namespace.url, models: [Site] });
    await db.schema.push();
    await db.repository(Site).insert([
      { at: 1000, flow: 1.5 },
      { at: 2000, flow: Infinity, photo: Buffer.from('hi') },
    ]);

    const [fleet, chart, table] = await ask('Site', 'flow rate');
    expect(fleet.rows).to.deep.equal([['1970-01-01T00:00:02.000Z', 'Infinity', 'aGk=']]);
    expect(chart.panels[0].lines).to.deep.equal([{ times: [1000, 2000], values: [1.5, null] }]);
    expect(table.rows[0]).to.deep.equal(['1970-01-01T00:00:01.000Z', 1.5, null]);

    const ofMeter = await studio.ask('chart', {
      model: 'Meter',
      devices: [[7], [8]],
      fields: ['kwh'],
      range: { last: 1000 },
      buckets: 10,
    });
    const schema = await studio.ask('schema');
    expect(schema.differences.map(({ model, kind }: any) => `${model} ${kind}`)).to.include('Meter change');
    const replies = [...empty, fleet, chart, table, ofMeter, schema];
    const files = replies.map(({ code }, at) => [`copied/view-${at}.ts`, code.typescript]);
    expect(typeErrors(Object.fromEntries(files))).to.deep.equal([]);
  });
});
