import { expect } from 'chai';
import { NestFactory } from '@nestjs/core';
import { IoTDBModule } from '../../src/nestjs/index.js';
import { outputOf, runCli, startCli } from '../codegen/support/run-cli.js';
import { tempProject } from '../codegen/support/temp-project.js';
import { failure } from '../support/outcomes.js';
import { Project, type Shape } from './support/project.js';

const source = (field: string) => ({
  'src/meter.ts': `import { Device, Field, Key, Time } from 'iotdb-orm';
    @Device('root.plant.meters')
    export class Meter { @Key() id!: string; @Time('ms') time!: number; @Field('DOUBLE') ${field}!: number; }`,
});

describe('the migrate commands', () => {
  const app = tempProject(source('v'));
  const shape: Shape = { device: ['root.plant.meters'], fields: { v: 'DOUBLE' } };
  let project: Project;
  const offline = (...args: string[]) =>
    runCli(['migrate', ...args, '--dir', project.directory], { cwd: app.dir });
  const online = (...args: string[]) => offline(...args, '--url', project.url);
  before(async () => (project = await Project.open()));
  after(() => project?.close());

  it('write a migration without a server, and show it without running it', async () => {
    expect(await outputOf(offline('new', 'first'))).to.match(
      /^\+ Meter: Create database.*\nWrote .*0001_first\.json/,
    );
    expect(await outputOf(online('up', '--dry-run'))).to.match(
      /CREATE DEVICE TEMPLATE.*1 migration to apply/s,
    );
    expect(await online('status', '--check')).to.include({ code: 1, stdout: 'pending     0001_first\n' });
  });

  it('are run by the NestJS module at start, which takes no push beside them', async () => {
    const start = (options: object) =>
      NestFactory.createApplicationContext(IoTDBModule.forRoot({ url: project.url, ...options }), {
        logger: false,
        abortOnError: false,
      });
    await failure(start({ migrate: true, pushSchema: true }), {}, /choose one/);
    await failure(start({ migrate: 'false' }), { code: 'INVALID_ARGUMENT' });
    await (await start({ migrate: { directory: project.directory } })).close();
    expect(await outputOf(online('status', '--check'))).to.match(/^applied +0001_first +\d{4}-/);
  });

  it('make push warn, and leave pull only the models', async () => {
    const { stderr } = await runCli(['push', '--url', project.url], { cwd: app.dir });
    expect(stderr).to.match(/warning: This server has a migration history/);
    const empty = tempProject({ 'src/main.ts': '' });
    const pulled = await runCli(['pull', '--url', project.url], { cwd: empty.dir });
    expect(pulled.stdout).to.match(/meters?\.ts/);
    expect(pulled.stdout + pulled.stderr).not.to.match(/migrations|history|lock/i);
  });

  it('notice changed models, and refuse to lose a field', async () => {
    app.write(source('w'));
    const [checked, refused] = await Promise.all([offline('check'), offline('new', 'second')]);
    expect(checked).to.include({ code: 1 });
    expect(refused.code).to.equal(2);
    expect(refused.stderr).to.match(/--accept-data-loss.*renamedFrom: 'v'/s);
  });

  it('finish a move whose process was killed', async () => {
    const rows = [{ id: 'a', time: 1, v: 1.5 }];
    const moved: Shape = { ...shape, device: ['root.plant.gauges'] };
    await project.insert(shape, rows);
    await project.add('move', [moved]);
    const runner = startCli([
      'migrate',
      'up',
      '--dir',
      project.directory,
      '--url',
      project.url,
      '--quiet-period',
      '1m',
      '--lock-lease',
      '500ms',
    ]);
    await runner.printed(/step 1 of 1/);
    runner.child.kill('SIGKILL');
    await runner.exited;
    expect(await outputOf(online('up', '--quiet-period', '0s'))).to.equal('Applied 0002_move.\n');
    expect(await project.rows(moved)).to.deep.equal(rows);
  });
});
