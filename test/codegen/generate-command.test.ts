import { rmSync, statSync } from 'node:fs';
import { expect } from 'chai';
import { modelSource, PUMP } from './support/model-source.js';
import { outputOf, runCli, startCli } from './support/run-cli.js';
import { tempProject } from './support/temp-project.js';

const GENERATED = 'src/iotdb.generated.ts';

describe('iotdb-orm generate', () => {
  it('writes the same file from any folder, once, and runs none of the source', async () => {
    const project = tempProject({ 'src/pump.ts': `process.exit(7);\n${PUMP}` });
    expect(await outputOf(runCli(['generate'], { cwd: project.dir }))).to.match(
      /^Wrote src.iotdb\.generated\.ts \(1 model\)/,
    );
    const written = statSync(project.path(GENERATED)).mtimeMs;
    expect(await outputOf(runCli(['generate'], { cwd: project.path('src') }))).to.include('is up to date');
    expect(statSync(project.path(GENERATED)).mtimeMs).to.equal(written);
  });

  it('with --check writes nothing, and exits with 1 until the file is current', async () => {
    const project = tempProject({ 'src/pump.ts': PUMP });
    const check = () => runCli(['generate', '--check'], { cwd: project.dir });
    expect(await check()).to.include({ code: 1 });
    expect(project.has(GENERATED)).to.equal(false);

    await outputOf(runCli(['generate'], { cwd: project.dir }));
    project.write({ [GENERATED]: project.read(GENERATED).replaceAll('\n', '\r\n') });
    expect(await check()).to.include({ code: 0 });

    project.write({ 'src/pump.ts': PUMP.replace('number', 'number | null') });
    const stale = await check();
    expect(stale.code).to.equal(1);
    expect(stale.stderr).to.include('is out of date. Run `iotdb-orm generate`');
  });

  it('takes --project and --out, and warns of a lossy encoding', async () => {
    const project = tempProject({
      'api/tsconfig.build.json': {},
      'api/pump.ts': modelSource("@Field({ encoding: 'RLE' }) flow!: number;"),
    });
    const args = ['generate', '--project', 'api/tsconfig.build.json', '--out', 'api/db/all.ts'];
    const { stderr } = await runCli(args, { cwd: project.dir });
    expect(project.read('api/db/all.ts')).to.include("from '../pump.js'");
    expect(stderr).to.match(/^warning: api.pump\.ts:3:14: Pump\.flow: the encoding RLE is lossy/);
  });

  it("never replaces a file of the user's", async () => {
    const project = tempProject({ 'src/pump.ts': PUMP });
    const { code, stderr } = await runCli(['generate', '--out', 'src/pump.ts'], { cwd: project.dir });
    expect(code).to.equal(2);
    expect(stderr).to.include('left alone');
    expect(project.read('src/pump.ts')).to.equal(PUMP);
  });

  it('gives one line for a fault in a model, and writes nothing', async () => {
    const project = tempProject({ 'src/pump.ts': PUMP.replace('export ', '') });
    const { code, stdout, stderr } = await runCli(['generate'], { cwd: project.dir });
    expect({ code, stdout }).to.deep.equal({ code: 2, stdout: '' });
    expect(stderr).to.match(/^error: src.pump\.ts:3:7: .* Export it from the top level of its file\.\n$/);
    expect(project.has(GENERATED)).to.equal(false);
  });

  it('with --watch follows edits, new and removed files, and outlives a fault', async () => {
    const project = tempProject({
      'app/tsconfig.json': {},
      'app/src/pump.ts': `import type { Flow } from '../../kinds.js'; ${modelSource('@Field() flow!: Flow;')}`,
      'kinds.ts': 'export type Flow = number;',
    });
    const generated = () => project.read(`app/${GENERATED}`);
    const cli = startCli(['generate', '--watch'], { cwd: project.path('app') });
    try {
      await cli.printed(/Watching/);
      project.write({ 'app/src/new/valve.ts': modelSource('@Field() open!: object;', { name: 'Valve' }) });
      await cli.printed(/error: .*valve\.ts:5:12/);
      project.write({ 'app/src/new/valve.ts': modelSource('@Field() open!: boolean;', { name: 'Valve' }) });
      await cli.printed(/Wrote .*2 models/);

      project.write({ 'kinds.ts': 'export type Flow = bigint;' });
      await cli.printed(/Wrote/);
      expect(generated()).to.include("flow: { type: 'INT64' }");

      rmSync(project.path('app/src/new'), { recursive: true });
      await cli.printed(/Wrote .*1 model/);
      expect(generated()).not.to.include('Valve');
    } finally {
      cli.child.kill();
      await cli.exited;
    }
  });
});
