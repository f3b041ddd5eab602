import { writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { outputOf, run } from '../codegen/support/run-cli.js';
import { TempFolder } from '../codegen/support/temp-project.js';
import { typeErrors } from '../support/type-errors.js';
import { runStudio } from './support/run-studio.js';
import {
  BRIEF_FAULT,
  DEVICES,
  GAP,
  KINDS,
  MARKUP,
  openWindFarm,
  SPIKE,
  type WindFarm,
} from './support/wind-farm.js';

const model = 'Turbine';
const FLEET = { model, search: '', sort: null, page: 0 };
const FIELDS = ['power', 'wind', 'energy', 'state', 'online'];
const CHART = {
  model,
  devices: [
    ['north', 't1'],
    ['west', MARKUP],
  ],
  fields: FIELDS,
  range: null,
  buckets: 400,
};
const ROWS = {
  model,
  devices: [],
  range: null,
  filters: [],
  sort: { by: 'time', descending: true },
  after: null,
};
const FILTERS = [
  { property: 'state', operator: 'contains', value: MARKUP },
  { property: 'energy', operator: 'gte', value: '100' },
  { property: 'wind', operator: 'eq', value: '8.6' },
  { property: 'online', operator: 'eq', value: 'false' },
  { property: 'power', operator: 'notNull', value: '' },
];

for (const kind of KINDS) {
  describe(`the studio's views of a ${kind} model`, () => {
    let farm: WindFarm;
    before(async () => (farm = await openWindFarm(kind)));
    after(() => farm?.close());

    it('lists each device once over the pages of the fleet, whatever the order', async () => {
      for (const sort of [null, { by: 'power', descending: true }]) {
        const pages = [0, 1].map((page) => farm.studio.ask('fleet', { ...FLEET, sort, page }));
        const rows = (await Promise.all(pages)).flatMap(({ rows }) => rows);
        const latest = new Map(farm.rows.map(({ id, power }) => [id, power]));
        expect(rows).to.have.length(DEVICES);
        expect(new Map(rows.map(([, id, , power]) => [id, power]))).to.deep.equal(latest);
        if (sort) expect(rows.map((row) => row[3])).to.deep.equal([...latest.values()].sort((a, b) => b - a));
        else expect(rows.slice(8, 11).map(([, id]) => id)).to.deep.equal(['t9', 't10', 't11']);
      }
    });

    it('keeps a spike, a gap and a state of one row in a coarse chart', async () => {
      const { panels } = await farm.studio.ask('chart', {
        ...CHART,
        devices: [['north', 't1']],
        buckets: 100,
      });
      const [{ times, values }] = panels[0].lines;
      expect(times.length).to.be.at.most(401);
      expect(values[times.indexOf(farm.timeAt(SPIKE))]).to.equal(2950);
      const gap = values.indexOf(null);
      expect(values.lastIndexOf(null)).to.equal(gap);
      expect([times[gap - 1], times[gap + 1]]).to.deep.equal([
        farm.timeAt(GAP.from - 1),
        farm.timeAt(GAP.to),
      ]);

      const statesAt = (panel: any, at: number) =>
        panel.bands[0].find(({ from, to }: any) => from <= farm.timeAt(at) && farm.timeAt(at) < to)?.states;
      expect(statesAt(panels[3], BRIEF_FAULT)).to.have.members(['fault', 'running']);
      expect(statesAt(panels[4], BRIEF_FAULT)).to.have.members(['false', 'true']);
      expect(statesAt(panels[4], 100)).to.deep.equal(['true']);
      expect(statesAt(panels[4], GAP.from + 10)).to.equal(undefined);
    });

    it('filters rows by every type, and shows stored values', async () => {
      const { rows, next } = await farm.studio.ask('rows', { ...ROWS, filters: FILTERS });
      const time = farm.rows.at(-1)!.time.toISOString();
      expect(rows).to.deep.equal([['west', MARKUP, time, 200, 8.6, MARKUP, false, '100']]);
      expect(next).to.equal(null);
    });

    it('streams the whole selection as CSV', async () => {
      const filters = [{ property: 'power', operator: 'gt', value: '500' }];
      const response = await fetch(
        farm.studio.apiUrl('csv', { ...ROWS, devices: [['north', 't2']], filters }),
      );
      expect(response.headers.get('content-length')).to.equal(null);
      const rows = parse<Record<string, string>>(await response.text(), { columns: true });
      const wanted = farm.rows.filter(({ id, power }) => id === 't2' && power > 500).reverse();
      expect(wanted.length).to.be.above(1000);
      expect(rows.map(({ wind }) => wind)).to.deep.equal(wanted.map(({ wind }) => String(wind)));
    });

    it('gives code for each view that compiles and runs', async () => {
      const { next } = await farm.studio.ask('rows', ROWS);
      const replies = await Promise.all([
        farm.studio.ask('rows', { ...ROWS, filters: FILTERS, range: { last: 1e9 } }),
        farm.studio.ask('rows', { ...ROWS, after: next }),
        farm.studio.ask('fleet', FLEET),
        farm.studio.ask('chart', CHART),
        farm.studio.ask('fleet', { ...FLEET, search: 'nothing' }),
        farm.studio.ask('schema'),
      ]);
      const files = replies.map(({ code }, at) => [`copied/view-${at}.ts`, code.typescript]);
      expect(typeErrors(Object.fromEntries(files))).to.deep.equal([]);
      for (const { code } of replies.slice(0, 4)) expect(code.sql.join()).to.match(/^SELECT .*turbines/i);

      // The programs have no type annotations, so Node runs them as they are.
      writeFileSync(farm.project.path('copied.js'), replies[0].code.typescript);
      const options = { cwd: farm.project.dir, env: { IOTDB_URL: farm.namespace.url } };
      expect(await outputOf(run(process.execPath, ['copied.js'], options))).to.include('energy: 100n');
    });

    it('takes the models from the server outside a project', async () => {
      const studio = await runStudio(['--url', farm.namespace.url], { cwd: new TempFolder().dir });
      try {
        const { origin, models } = await studio.ask('overview');
        expect(origin).to.equal('server');
        expect(models).to.have.length(1);
        expect(models[0]).to.include({ id: 'Turbines', kind });
        expect((await studio.ask('fleet', { ...FLEET, model: 'Turbines' })).total).to.equal(DEVICES);
        expect((await studio.ask('schema')).differences).to.deep.equal([]);
      } finally {
        await studio.stop();
      }
    });
  });
}
