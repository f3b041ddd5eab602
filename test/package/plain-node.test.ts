import { join } from 'node:path';
import { expect } from 'chai';
import { CHECKOUT, run } from '../codegen/support/run-cli.js';
import { toolBin } from './support/installation.js';
import { subProjects } from './support/sub-project.js';

describe('a project that Node runs without a compiler', function () {
  this.timeout(600_000);
  const subProject = subProjects();

  const SET_UPS = [
    { flags: ['--js'], type: 'commonjs', extension: 'mjs', node: 'node-oldest' },
    { flags: ['--no-decorators', '--table'], type: 'module', extension: 'ts', node: 'node-newest' },
  ];
  for (const { flags, type, extension, node } of SET_UPS) {
    it(`works from init ${flags.join(' ')} to generate, push, diff and pull`, async () => {
      const app = await subProject(`plain-${extension}`, { 'package.json': { type } });
      const runs = (file: string) => app.node([file], toolBin(node, 'node'));
      // The installation above has a tsconfig.json of its own.
      const cli = (...args: string[]) => app.cli(...args, '--project', '.');

      expect(await app.cli('init', ...flags)).to.include(
        `node --env-file=.env src/iotdb-example.${extension}`,
      );
      expect(app.has('tsconfig.json')).to.equal(extension === 'ts');
      await cli('generate');
      await cli('push');
      await cli('diff', '--check');
      expect(await runs(`src/iotdb-example.${extension}`)).to.match(/sensor: 'kitchen'.*temperature: 21\.5/s);

      const scope = flags.includes('--table') ? `${app.namespace}_demo_tables` : `root.${app.namespace}_demo`;
      const url = app.options.env.IOTDB_URL.replace(/\?.*/, '');
      await app.cli('pull', scope, flags[0]!, '--out', 'src/pulled', '--url', url);
      app.write({
        [`src/check.${extension}`]: `
          import { connect } from 'iotdb-orm';
          import { models } from './iotdb.generated.${extension}';
          import { Readings } from './pulled/readings.${extension}';
          const [db, whole] = [await connect({ models }), await connect({ url: '${url}', models: [Readings] })];
          const row = await whole.repository(Readings).query().first();
          console.log(await db.repository(models[0].target).query().count(), row?.temperature);
          await Promise.all([db.close(), whole.close()]);`,
      });
      expect(await runs(`src/check.${extension}`)).to.equal('1 21.5\n');
      if (extension === 'ts') await app.node([toolBin('typescript-newest', 'tsc')]);
    });
  }

  it('has one set of classes for require and import', async () => {
    const app = await subProject('both-loaders', {}, 'plain');
    for (const node of ['node-oldest', 'node-newest']) {
      const output = await app.node(['both-loaders.cjs'], toolBin(node, 'node'));
      expect(JSON.parse(output)).to.deep.equal({ level: 1.5, doubled: [] });
    }
  });

  it('judges rows as class-validator 0.14 does', async () => {
    const app = await subProject('oldest-validator', {}, 'plain');
    app.linkTool('class-validator-oldest', 'class-validator');
    const { ours, theirs } = JSON.parse(await app.node(['rules.mjs']));
    expect(theirs.map((messages: string[]) => messages.length)).to.deep.equal([0, 1, 1, 1, 1, 1, 0]);
    expect(ours).to.deep.equal(theirs);
  });
});

describe("class-validator's decorators without experimentalDecorators", function () {
  this.timeout(600_000);
  const subProject = subProjects();

  for (const type of ['module', 'commonjs']) {
    it(`fail with the name of the flag, as "type": "${type}"`, async () => {
      const app = await subProject(`no-flag-${type}`, {
        'package.json': { type },
        'tsconfig.json': { compilerOptions: { target: 'ES2022' } },
        'gauge.ts': `
          import { Min } from 'class-validator';
          import { Device, Field, Time } from 'iotdb-orm';
          @Device('root.plain.gauges')
          export class Gauge { @Time() time!: Date; @Field('DOUBLE') @Min(0) level!: number; }`,
      });
      const tsx = join(CHECKOUT, 'node_modules/tsx/dist/cli.mjs');
      const { code, stderr } = await run(process.execPath, [tsx, 'gauge.ts'], app.options);
      expect(code).to.equal(1);
      expect(stderr).to.include('"experimentalDecorators": true in tsconfig.json');
    });
  }
});
