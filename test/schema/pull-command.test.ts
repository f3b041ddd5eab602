import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { outputOf, run, runCli } from '../codegen/support/run-cli.js';
import { compile, TempFolder, tempProject } from '../codegen/support/temp-project.js';
import { uniqueName } from '../support/names.js';
import { useServer } from './support/place.js';

const HOSTILE = "x'}) process.exit(7); /* */ ${process.exit(7)} \\ \u2028 ../../y";
const inTree = (name: string) => `\`${name.replaceAll('`', '``')}\``;
const TYPES = ['BOOLEAN', 'INT32', 'INT64', 'FLOAT', 'DOUBLE', 'TEXT', 'STRING', 'TIMESTAMP', 'DATE', 'BLOB'];

describe('iotdb-orm pull', () => {
  const server = useServer();
  const cli = (folder: TempFolder, ...args: string[]) =>
    runCli([...args, '--url', server.url], { cwd: folder.dir });

  /** An empty branch of the shared tree database. */
  async function branch(): Promise<string> {
    const place = server.place('plain');
    await place.seed({ power: 'DOUBLE' }, []);
    return place.path;
  }

  it('writes classes that compile, read the data, and match the server', async () => {
    const root = await branch();
    const table = server.place('table');
    await server.place('table').seed({ power: 'DOUBLE' }, []);
    const [template, label] = [uniqueName('all types'), `'${HOSTILE.replaceAll("'", "''")}'`];
    for (const sql of [
      `CREATE DEVICE TEMPLATE \`${template}\` (${TYPES.map((type) => `f_${type} ${type}`).join(', ')})`,
      `SET DEVICE TEMPLATE \`${template}\` TO ${root}.turbines`,
      `SET TTL TO ${root}.turbines.** 7776000000`,
      `CREATE TIMESERIES USING DEVICE TEMPLATE ON ${root}.turbines.north.t1`,
      ...['a', 'b'].flatMap((id) => [
        `CREATE ALIGNED TIMESERIES ${root}.pumps.${id}(\`flow rate\` (q) FLOAT encoding=PLAIN TAGS('unit'='l/s', 'id'='${id}'), id INT32)`,
        `CREATE TIMESERIES ${root}.${inTree(HOSTILE)}.${id}.${inTree(HOSTILE)} (${inTree(`${HOSTILE}!`)}) INT32 TAGS(${label}=${label})`,
      ]),
      `CREATE ALIGNED TIMESERIES ${root}.date(constructor INT32, __proto__ INT32, \`42\` INT32, \`AND\` INT32, 温度 INT32)`,
      `INSERT INTO ${root}.${inTree(HOSTILE)}.a(time, ${inTree(HOSTILE)}) VALUES (1, 5)`,
    ]) {
      await server.sql(sql);
    }
    await server.sql(
      `CREATE TABLE ${table.path} ("wind farm" STRING TAG, maker STRING ATTRIBUTE, "${HOSTILE}" INT64 FIELD) WITH (ttl=60000)`,
      'table',
    );

    const project = tempProject();
    await Promise.all(
      [root, table.path].map((scope) => outputOf(cli(project, 'pull', scope, '--out', 'src'))),
    );
    expect(readdirSync(project.path('src')))
      .to.have.length(5)
      .and.include('date-model.ts');
    expect(project.read('src/pumps.ts')).to.equal(
      `import { Device, Field, Key, Time } from 'iotdb-orm';

@Device('${root}.pumps', { template: false })
export class Pumps {
  @Key() id_2!: string;
  @Time() time!: Date;
  @Field('FLOAT', { name: 'flow rate', nullable: true, encoding: 'PLAIN', alias: 'q' }) flowRate!: number | null;
  @Field('INT32', { nullable: true }) id!: number | null;
}
`,
    );
    expect(project.read('src/turbines.ts')).to.include(
      `{ template: '${template}', aligned: false, ttl: '90d' }`,
    );

    const [plan] = await Promise.all([outputOf(cli(project, 'diff', '--json')), outputOf(compile(project))]);
    expect(JSON.parse(plan)).to.deep.equal({ changes: [], notes: [] });
    project.write({
      'main.js': `import { connect } from 'iotdb-orm';
        import { readdirSync } from 'node:fs';
        const files = readdirSync('dist').filter((file) => file.endsWith('.js'));
        const models = await Promise.all(files.map(async (file) => Object.values(await import('./dist/' + file))[0]));
        const db = await connect({ models });
        const rows = await db.repository(models.find(({ name }) => name.startsWith('X'))).query().all();
        console.log(JSON.stringify(rows.map(Object.values)));
        await db.close();`,
    });
    const rows = await outputOf(
      run(process.execPath, ['main.js'], { cwd: project.dir, env: { IOTDB_URL: server.url } }),
    );
    expect(JSON.parse(rows)).to.deep.equal([['a', '1970-01-01T00:00:00.001Z', 5]]);
  });

  it('gives devices of many shapes one class, which matches the server', async () => {
    const root = await branch();
    for (let at = 0; at < 30; at++)
      await server.sql(`CREATE ALIGNED TIMESERIES ${root}.site.d${at}(a INT32, x${at % 3} INT32)`);
    const project = tempProject();
    await outputOf(cli(project, 'pull', `${root}.**`));
    expect(readdirSync(project.path('src'))).to.deep.equal(['site.ts']);
    expect(project.read('src/site.ts')).to.include("@Field('INT32', { optional: true }) x2?: number;");
    expect(await outputOf(cli(project, 'diff', '--check'))).to.include('No changes');
  });

  it('overwrites no file unasked, and then writes none', async () => {
    const root = await branch();
    await server.sql(`CREATE TIMESERIES ${root}.boiler.heat DOUBLE`);
    await server.sql(`CREATE TIMESERIES ${root}.pump.flow DOUBLE`);
    const folder = new TempFolder({ 'src/pump.ts': 'mine' });

    const refused = await cli(folder, 'pull', root);
    expect(refused.code).to.equal(2);
    expect(refused.stderr).to.include('pump.ts').and.include('--force');
    expect([folder.read('src/pump.ts'), folder.has('src/boiler.ts')]).to.deep.equal(['mine', false]);
    expect(await outputOf(cli(folder, 'pull', root, '--force'))).to.include('Wrote 2 files.');
    expect(await outputOf(cli(folder, 'pull', root))).to.equal('Wrote 0 files; 2 unchanged.\n');
  });

  it('does not double a model that the project has', async () => {
    const place = server.place('template');
    await place.seed({ power: 'DOUBLE' }, [{ id: 'a', time: 1, power: 1 }]);
    const project = tempProject({ 'src/meter.ts': place.source({ power: 'DOUBLE' }) });
    expect((await cli(project, 'pull', place.path)).stderr).to.include('is left out: templateMeter');
    expect(readdirSync(project.path('src'))).to.deep.equal(['meter.ts']);
  });

  it('pulls both data models of a namespace, without its prefix', async () => {
    const namespace = uniqueName('n').replaceAll('_', '');
    const places = [server.place('plain', `${namespace}_wind`), server.place('table', `${namespace}_wind`)];
    for (const place of places) await place.seed({ power: 'DOUBLE' }, [{ id: 'a', time: 1, power: 1 }]);
    const folder = new TempFolder();
    await outputOf(runCli(['pull', '--url', `${server.url}?namespace=${namespace}`], { cwd: folder.dir }));
    const sources = readdirSync(folder.path('src')).map((file) => folder.read(`src/${file}`));
    expect(sources).to.have.length(2);
    expect(sources.join()).to.include("@Device('root.wind.").and.include("database: 'wind'");
  });

  it('says so when there is nothing to pull, or the path is none', async () => {
    const folder = new TempFolder();
    const [empty, wild] = await Promise.all([
      cli(folder, 'pull', await branch()),
      cli(folder, 'pull', 'root.*.x'),
    ]);
    expect([empty.code, wild.code]).to.deep.equal([2, 2]);
    expect(empty.stderr).to.include('nothing to pull').and.include('READ_SCHEMA');
    expect(wild.stderr).to.include('without wildcards');
    expect(folder.has('src')).to.equal(false);
  });
});
