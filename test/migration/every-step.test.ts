import { expect } from 'chai';
import { migrate } from '../../src/migration/migrate.js';
import { migrateSettings } from '../../src/migration/options.js';
import { needsTables } from '../support/capabilities.js';
import { Project, type Shape, sorted } from './support/project.js';

const NOW = Date.now();
const DAY = 86_400_000;
const CHANGES_DATA_OR_SCHEMA = /^(?:CREATE|ALTER|DROP|DELETE|SET|UNSET|DEACTIVATE|INSERT|FLUSH)\b/;

/** Every type, with nulls in each field and values that a careless copy would change. */
const FIELDS = {
  power: 'INT32',
  temp: 'FLOAT',
  note: 'TEXT',
  old: 'BOOLEAN',
  big: 'INT64',
  raw: 'BLOB',
  day: 'DATE',
  seen: 'TIMESTAMP',
};
const ROWS = ['a', 'b `é`.*', '42'].flatMap((id, device) =>
  Array.from({ length: 12 }, (_, at) => {
    const values = {
      power: [0, -(2 ** 31), 7][at % 3],
      temp: [Math.fround(0.1), NaN, -0, Infinity][at % 4],
      note: ['', "it's 温度"][at % 2],
      old: at % 2 === 0,
      big: 2n ** 63n - 1n - BigInt(at),
      raw: Buffer.from(at % 2 ? [] : [0, 255, at]),
      day: '2024-02-29',
      seen: new Date(at),
    };
    const cells = Object.entries(values).map(([name, value], field) => [
      name,
      (at + device + field) % 5 ? value : null,
    ]);
    return { id, time: NOW - at * DAY, ...Object.fromEntries(cells) };
  }),
);

/**
 * Runs the migrations with runners that die: from some request on, nothing of theirs reaches the server, so they
 * neither record a failure nor release the lock. Each dies just after the first change that no runner made before.
 */
async function upDespiteKills(project: Project): Promise<number> {
  const made = new Set<string>();
  const settings = migrateSettings({ ...project.options, lockLease: 100 }, 'test');
  for (let kills = 0; ; kills++) {
    let isDead = false;
    const mortal = (kind: 'tree' | 'table') =>
      new Proxy(project.pools.executor(kind) as any, {
        get:
          (real, method: string) =>
          async (first: any, ...rest: unknown[]) => {
            if (isDead) throw new Error('killed');
            const result = await real[method](first, ...rest);
            const request = method === 'insertEncodedTablets' ? `INSERT ${first[0].target}` : String(first);
            if (CHANGES_DATA_OR_SCHEMA.test(request) && !request.includes('iotdb_orm_migrations')) {
              // Statements that differ only in their device count as one.
              const change = request.replace(/(TIMESERIES .*?meters|TIMESERIES .*?migrating_\w+).*/s, '$1');
              isDead ||= !made.has(change);
              made.add(change);
            }
            return result;
          },
      });
    try {
      await migrate({ ...project.context, executorFor: mortal }, settings);
      return kills;
    } catch (error) {
      if (!isDead) throw error;
    }
  }
}

function without<T extends object>(value: T, ...names: string[]): any {
  return Object.fromEntries(Object.entries(value).filter(([name]) => !names.includes(name)));
}

const STORAGES: Record<string, (name: string, ttl: string) => Shape['device']> = {
  template: (name, ttl) => [`root.plant.${name}`, { ttl }],
  'plain timeseries': (name, ttl) => [`root.plant.${name}`, { template: false, aligned: false, ttl }],
  table: (name, ttl) => [{ database: 'plant', table: name, ttl }],
};

for (const [storage, device] of Object.entries(STORAGES)) {
  describe(`migrations of a model with data (${storage}), killed after each change to the server`, function () {
    // Each test takes dozens of runners, and the next one builds on its result.
    this.timeout(600_000);
    const kind = storage === 'table' ? 'table' : 'tree';
    if (kind === 'table') needsTables();
    const attributes = kind === 'table' ? { maker: 'attribute' } : {};
    let project: Project;
    let shape: Shape = { device: device('meters', '100d'), fields: { ...FIELDS, ...attributes } };
    let expected = ROWS.map((row): any => ({
      ...row,
      ...(kind === 'table' && { maker: row.id === 'a' ? null : `by ${row.id}` }),
    }));

    async function change(label: string, next: Partial<Shape>, map: (row: any) => any, others: Shape[] = []) {
      shape = { ...shape, ...next };
      expected = expected.map(map);
      const { steps } = await project.add(label, [shape, ...others]);
      expect(await upDespiteKills(project)).to.be.at.least(steps.length);
      expect(await project.rows(shape)).to.deep.equal(sorted(expected));
      const { migrations, drift } = await project.status();
      expect(migrations.at(-1).state).to.equal('applied');
      expect(drift.changes).to.deep.equal([]);
      return drift.notes.map(({ description }: any) => description.split(' ')[0]);
    }

    before(async () => {
      project = await Project.open();
      await project.add('first', [
        shape,
        { name: 'Other', device: device('others', '1d'), fields: { v: 'INT32' } },
      ]);
      expect(await project.up()).to.deep.equal(['0001_first']);
      await project.insert(shape, expected);
    });
    after(() => project?.close());

    it('adds, renames and drops fields, and drops a model', async () => {
      const fields = {
        ...without(shape.fields, 'note', 'old'),
        remark: ['STRING', { renamedFrom: 'note' }],
        rpm: 'DOUBLE',
      };
      const extras = await change('fields', { fields }, (row) => ({
        ...without(row, 'note', 'old'),
        remark: row.note,
        rpm: null,
      }));
      expect(extras).to.deep.equal([]);
      const left = await project.sql(
        kind === 'table' ? 'SHOW TABLES FROM @plant' : 'SHOW DEVICE TEMPLATES',
        kind,
      );
      expect(
        left.filter(([name]) => kind === 'table' || name.startsWith(`${project.namespace}_`)),
      ).to.have.length(storage === 'plain timeseries' ? 0 : 1);
    });

    it('widens types and adds a key, keeping what no migration declared', async () => {
      if (kind === 'table') {
        // A device with an attribute and no rows, a row without values, and a null key.
        await project.sql(
          `INSERT INTO @plant.meters (time, id, maker, power) VALUES (${NOW}, 'idle', 'nobody', 1)`,
          kind,
        );
        await project.sql('FLUSH @plant', kind);
        await project.sql("DELETE FROM @plant.meters WHERE id = 'idle'", kind);
        await project.sql(`INSERT INTO @plant.meters (time, id, power) VALUES (${NOW}, null, null)`, kind);
        expected.push({
          ...Object.fromEntries(Object.keys(expected[0]).map((name) => [name, null])),
          time: NOW,
        });
        await project.sql('ALTER TABLE @plant.meters ADD COLUMN stray DOUBLE FIELD', kind);
        await project.sql(`INSERT INTO @plant.meters (time, id, stray) VALUES (${NOW}, 'a', 2.5)`, kind);
      } else {
        await project.sql(`INSERT INTO root.@plant.meters.a (time, stray) VALUES (${NOW}, 2.5)`);
        if (storage !== 'template')
          await project.sql(
            "ALTER TIMESERIES root.@plant.meters.a.power UPSERT ALIAS=watts TAGS('unit'='W')",
          );
      }
      const next = {
        keys: { site: { default: 'main' }, id: {} },
        fields: { ...shape.fields, power: 'INT64', temp: 'DOUBLE' },
      };
      const extras = await change('widen', next, (row) => ({
        ...row,
        site: 'main',
        power: row.power === null ? null : BigInt(row.power),
      }));
      expect(extras).to.deep.equal(['stray']);

      if (kind === 'table') {
        expect(
          await project.sql('SELECT site, id, stray FROM @plant.meters WHERE stray > 0', kind),
        ).to.deep.equal([['main', 'a', 2.5]]);
        expect(await project.sql("SHOW DEVICES FROM @plant.meters WHERE id = 'idle'", kind)).to.deep.equal([
          ['main', 'idle', 'nobody'],
        ]);
        expect(await project.sql('SHOW TABLES FROM @plant', kind)).to.deep.equal([
          ['meters', String(100 * DAY)],
        ]);
        return;
      }
      expect(
        (await project.sql('SELECT stray FROM root.@plant.meters.main.a')).map((row) => row.at(-1)),
      ).to.deep.equal([2.5]);
      expect((await project.sql('SHOW DEVICES root.@plant.**')).map((row) => row.at(-1))).to.deep.equal(
        Array(3).fill(String(100 * DAY)),
      );
      if (storage !== 'template')
        expect((await project.sql('SHOW TIMESERIES root.@plant.meters.main.a.power'))[0]).to.include.members([
          'watts',
          '{"unit":"W"}',
        ]);
    });

    it('moves the model, with a shorter TTL, and runs hand-written SQL', async () => {
      expected = expected.filter(({ time }) => time > NOW - 5.5 * DAY);
      const keys = storage === 'plain timeseries' ? { id: {}, site: {} } : shape.keys;
      await change('move', { device: device('gauges', '132h'), keys }, (row) => row);

      const device0 = storage === 'template' ? 'main.a' : 'a.main';
      await project.addSql('fix', kind, [
        kind === 'table'
          ? `INSERT INTO {{namespace}}plant.gauges (time, site, id, rpm) VALUES (${NOW}, 'main', 'a', 9.5)`
          : `INSERT INTO root.{{namespace}}plant.gauges.${device0} (time, rpm) VALUES (${NOW}, 9.5)`,
      ]);
      expect(await upDespiteKills(project)).to.equal(1);
      expected.find(({ id, time }) => id === 'a' && time === NOW).rpm = 9.5;
      expect(await project.rows(shape)).to.deep.equal(sorted(expected));
    });

    if (storage === 'template') {
      describe('to the other data model', () => {
        needsTables();
        it('moves the model from the tree to a table', async () => {
          await change('table', { device: [{ database: 'tables', table: 'gauges' }] }, (row) => row);
          expect(await project.sql('SHOW DEVICES root.@plant.**')).to.deep.equal([]);
          expect(await project.sql('SHOW TABLES FROM @tables', 'table')).to.deep.equal([
            ['gauges', String(5.5 * DAY)],
          ]);
        });
      });
    }
  });
}
