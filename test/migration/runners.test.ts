import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { deferred } from '../../src/core/async/deferred.js';
import { baseline } from '../../src/migration/baseline.js';
import { migrate } from '../../src/migration/migrate.js';
import { migrateSettings } from '../../src/migration/options.js';
import { withLock } from '../../src/migration/run/lock.js';
import { needsTables } from '../support/capabilities.js';
import { failure } from '../support/outcomes.js';
import { edit, Project, type Shape } from './support/project.js';

const PLAIN: Shape = {
  device: ['root.plant.meters', { template: false, ttl: '36500d' }],
  fields: { v: 'INT32' },
};

/** A context that runs `act` around the requests that `matches` picks. */
function meddled(
  project: Project,
  matches: (method: string, first: any) => boolean,
  act: () => Promise<unknown>,
) {
  const executorFor = (kind: 'tree' | 'table') =>
    new Proxy(project.pools.executor(kind) as any, {
      get:
        (real, method: string) =>
        async (first: any, ...rest: unknown[]) => {
          const result = await real[method](first, ...rest);
          if (matches(method, first)) await act();
          return result;
        },
    });
  return { ...project.context, executorFor };
}

describe('several runners of migrations', () => {
  let project: Project;
  before(async () => (project = await Project.open()));
  after(() => project?.close());

  it('apply each migration once when four start together, and all wait for the end', async () => {
    await project.add('first', [PLAIN]);
    // This statement fails if it is run twice.
    await project.addSql('once', 'tree', ['CREATE TIMESERIES root.{{namespace}}plant.once.v INT32']);
    await project.add('more', [{ ...PLAIN, fields: { v: 'INT32', w: 'TEXT' } }]);
    const runs = await Promise.all(
      [1, 2, 3, 4].map(async () => ({ applied: await project.up(), states: await project.states() })),
    );
    expect(runs.flatMap(({ applied }) => applied)).to.deep.equal(['0001_first', '0002_once', '0003_more']);
    for (const { states } of runs) expect(states).to.deep.equal(['applied', 'applied', 'applied']);
  });

  it('wait for a live runner beyond its lease, until their timeout or signal', async () => {
    await project.addSql('nothing', 'tree', []);
    await withLock(project.context, migrateSettings({ lockLease: 3000 }, 'test'), async () => {
      await failure(
        project.up({ lockTimeout: 4000, lockLease: 100 }),
        { code: 'MIGRATION_LOCK' },
        /still holds/,
      );
      await failure(project.up({ signal: AbortSignal.timeout(200) }), { code: 'ABORTED' });
    });
    expect(await project.up()).to.deep.equal(['0004_nothing']);
  });

  it('take over from a silent runner, which then changes nothing more', async () => {
    const [paused, resumed] = [deferred(), deferred()];
    await project.addSql('twice', 'tree', [
      'SHOW VERSION',
      'CREATE TIMESERIES root.{{namespace}}plant.once.w INT32',
    ]);
    let isPaused = false;
    const pause = () => (paused.resolve(), resumed.promise);
    const context = meddled(project, (_, sql) => (isPaused ||= sql === 'SHOW VERSION'), pause);
    const first = failure(
      migrate(context, migrateSettings({ ...project.options, lockLease: 200 }, 'test')),
      { code: 'MIGRATION_LOCK' },
      /taken over/,
    );
    await paused.promise;
    expect(await project.up()).to.deep.equal(['0005_twice']);
    resumed.resolve();
    await first;
    expect((await project.states()).at(-1)).to.equal('applied');
  });
});

describe('the history of migrations', () => {
  const second: Shape = { ...PLAIN, fields: { v: 'INT32', w: 'TEXT' } };
  let project: Project;
  let first: string;
  before(async () => {
    project = await Project.open();
    first = (await project.add('first', [PLAIN])).path;
    await project.using(PLAIN, (db) => db.schema.push());
  });
  after(() => project?.close());

  it('is not created by a look at the status, and a push does not warn without it', async () => {
    expect((await project.status()).migrations).to.deep.equal([
      { name: '0001_first', state: 'pending', time: null },
    ]);
    expect(await project.sql('SHOW DATABASES root.@iotdb_orm_migrations')).to.deep.equal([]);
    expect(project.warnings).to.deep.equal([]);
  });

  it('starts from a baseline, but only where the schema matches', async () => {
    const settings = migrateSettings(project.options, 'test');
    const { path } = await project.add('other', [
      PLAIN,
      { name: 'Other', device: ['root.plant.others'], fields: { v: 'INT32' } },
    ]);
    await failure(
      baseline(project.context, settings),
      { code: 'MIGRATION_DRIFT' },
      /0002_other.*Create aligned template/s,
    );
    rmSync(path);
    expect(await baseline(project.context, settings)).to.deep.equal({
      recorded: ['0001_first'],
      forgotten: [],
    });
    expect(await project.up()).to.deep.equal([]);
  });

  it('makes a push warn', async () => {
    await project.using(PLAIN, (db) => db.schema.push());
    expect(project.warnings.splice(0).join()).to.match(/has a migration history/);
  });

  it('refuses a drifted server before the first step, with the SQL that restores it', async () => {
    await project.insert(PLAIN, [{ id: 'a', time: 1, v: 1 }]);
    await project.add('second', [second]);
    await project.sql('UNSET TTL FROM root.@plant.meters.**');
    const { message } = await failure(
      project.up(),
      { code: 'MIGRATION_DRIFT' },
      /drifted from .*0001_first\.json/,
    );
    expect((await project.status()).drift.changes).to.have.length(1);
    expect(await project.states()).to.deep.equal(['applied', 'pending']);
    await project.sql(message.split('\n').at(-1));
    expect(await project.up()).to.deep.equal(['0002_second']);
  });

  it('refuses a file that changed after it was applied, but not other line endings', async () => {
    const text = readFileSync(first, 'utf8');
    edit(first, ({ steps }) => steps.push({ kind: 'sql', dialect: 'tree', description: '', sql: [] }));
    await failure(
      project.up(),
      { code: 'MIGRATION_HISTORY' },
      /0001_first\.json was changed after it was applied/,
    );
    expect(await project.states()).to.deep.equal(['changed', 'applied']);
    writeFileSync(first, `\ufeff${text.replaceAll('\n', '\r\n')}`);
    expect(await project.up()).to.deep.equal([]);
  });

  it('goes on after a corrected statement, without repeating the ones before it', async () => {
    const path = await project.addSql('typo', 'tree', [
      'CREATE TIMESERIES root.{{namespace}}plant.once.v INT32',
      'SELEC 1',
    ]);
    const { cause } = await failure(
      project.up(),
      { code: 'MIGRATION_FAILED' },
      /0003_typo\.json stopped at step 2 of 2/,
    );
    expect(cause.status).to.equal(700);
    expect((await project.states()).at(-1)).to.equal('unfinished');
    edit(path, ({ steps }) => (steps[0].sql[1] = 'SHOW VERSION'));
    expect(await project.up()).to.deep.equal(['0003_typo']);
  });

  it("lets an older program start, but refuses another branch's migration", async () => {
    const [path, text] = [
      `${project.directory}/0003_typo.json`,
      project.folder.read('migrations/0003_typo.json'),
    ];
    rmSync(path);
    expect(await project.up()).to.deep.equal([]);
    expect(project.warnings.join()).to.match(/lacks: 0003_typo/);
    const other = await project.addSql('branch', 'tree', []);
    await failure(project.up(), { code: 'MIGRATION_HISTORY' }, /has run 0003_typo, which has no file/);
    rmSync(other);
    writeFileSync(path, text);
  });

  it('refuses SQL that would leave the namespace', async () => {
    const path = await project.addSql('outside', 'tree', ['SHOW DEVICES root.plant.**']);
    await failure(project.up(), { code: 'MIGRATION_FILE' }, /Write \{\{namespace\}\}plant/);
    rmSync(path);
  });

  it('refuses unknown and wrong options', async () => {
    await failure(project.up({ dir: 'x' }), { code: 'INVALID_ARGUMENT' }, /no option 'dir'/);
    await failure(project.up({ directory: 7 }), { code: 'INVALID_ARGUMENT' }, /directory must be/);
    await failure(
      project.up({ directory: project.folder.path('typo') }),
      { code: 'MIGRATION_FILE' },
      /no migrations in/,
    );
  });
});

for (const kind of ['tree', 'table'] as const) {
  describe(`a migration beside writers that were not stopped (${kind})`, () => {
    if (kind === 'table') needsTables();
    const at = (name: string): Shape['device'] =>
      kind === 'tree' ? [`root.plant.${name}`, { template: false }] : [{ database: 'plant', table: name }];
    const version = (name: string, v: string): Shape => ({ device: at(name), fields: { v, w: 'TEXT' } });
    const [first, moved, widened] = [
      version('meters', 'INT32'),
      version('gauges', 'INT32'),
      version('gauges', 'DOUBLE'),
    ];
    // More rows than one batch holds, and more devices than one look-up takes.
    const rows = Array.from({ length: 12_000 }, (_, time) => ({
      id: `d${time < 110 ? time : ''}`,
      time,
      v: time,
      w: null,
    }));
    const values = async (shape: Shape) => (await project.rows(shape)).sort((a, b) => a.time - b.time);
    const write = (shape: Shape, row: (typeof rows)[0]) => project.insert(shape, [(rows[row.time] = row)]);
    const writeLate = (shape: Shape) => write(shape, { id: 'd', time: rows.length, v: -1, w: null });
    let project: Project;
    before(async () => {
      project = await Project.open();
      await project.add('first', [first]);
      await project.up();
      await project.insert(first, rows);
    });
    after(() => project?.close());

    it('refuses to overwrite other values in the new place', async () => {
      await project.add('move', [moved]);
      await project.using(moved, (db) => db.schema.push());
      await project.insert(moved, [{ ...rows[500], v: -5 }]);
      await failure(
        project.up(),
        { code: 'MIGRATION_DRIFT' },
        /0002_move\.json was not started.*other values in 1 of the rows/,
      );
      await project.insert(moved, [rows[500]!]);
    });

    it('removes nothing while rows keep coming', async () => {
      const context = meddled(
        project,
        (method) => method === 'insertEncodedTablets',
        () => writeLate(first),
      );
      await failure(
        migrate(context, migrateSettings(project.options, 'test')),
        { code: 'MIGRATION_FAILED' },
        /Stop the programs/,
      );
      expect(await values(first)).to.deep.equal(rows);
      await failure(
        baseline(project.context, migrateSettings(project.options, 'test')),
        {},
        /rows left to move/,
      );
    });

    it('takes along late rows and corrections, and reports its progress', async () => {
      await write(first, { ...rows[200]!, v: -2 });
      const reports: any[] = [];
      await project.up({ onProgress: (progress: unknown) => reports.push(progress) });
      expect(await values(moved)).to.deep.equal(rows);
      expect(reports.at(-1)).to.include({ rows: rows.length, totalRows: rows.length });
    });

    it('takes along a row that brings the old schema back', async () => {
      await project.add('widen', [widened]);
      let hasWritten = false;
      const writeOnce = async () => {
        if (hasWritten) return;
        hasWritten = true;
        await project.using(moved, (db) => db.schema.push());
        await writeLate(moved);
      };
      const context = meddled(
        project,
        (_, sql) => /^(?:DROP TABLE|DELETE TIMESERIES).*gauges/.test(sql),
        writeOnce,
      );
      await migrate(context, migrateSettings(project.options, 'test'));
      expect(hasWritten).to.equal(true);
      expect(await values(widened)).to.deep.equal(rows);
    });
  });
}
