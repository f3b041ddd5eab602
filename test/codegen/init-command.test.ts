import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { TABLE_DATABASE, TREE_DATABASE, uniqueName } from '../support/names.js';
import { PUMP } from './support/model-source.js';
import { compileAndRun } from './support/round-trip.js';
import { outputOf, runCli } from './support/run-cli.js';
import { tempProject } from './support/temp-project.js';

describe('iotdb-orm init', () => {
  const STARTS = {
    'an ES module project with a tree model': { flags: [], files: {} },
    'a bare CommonJS package with a table model': {
      flags: ['--table'],
      files: { 'package.json': { name: 'bare' }, 'tsconfig.json': null },
    },
  };
  for (const [name, { flags, files }] of Object.entries(STARTS)) {
    it(`leaves ${name} that compiles and runs`, async () => {
      const project = tempProject(files);
      expect(await outputOf(runCli(['init', ...flags], { cwd: project.dir }))).to.include(
        'npm run iotdb:dev',
      );
      // On a shared server, the model may touch only names of this run.
      const model = project
        .read('src/reading.ts')
        .replaceAll('root.demo.readings', `${TREE_DATABASE}.${uniqueName('init')}`)
        .replace('demo_tables', TABLE_DATABASE)
        .replace("'readings'", `'${uniqueName('init')}'`);
      project.write({ 'src/reading.ts': model, 'src/main.ts': project.read('src/iotdb-example.ts') });
      expect(await compileAndRun(project)).to.match(/sensor: 'kitchen',[^]*temperature: 21\.5/);
    });
  }

  it('keeps what is there, in the form it was saved in, and does nothing the second time', async () => {
    const project = tempProject({
      'package.json': '\ufeff{\r\n\t"scripts": {\r\n\t\t"iotdb:dev": "mine"\r\n\t}\r\n}\r\n',
      '.env': Buffer.from('\ufeffA=ü\r\nB=2', 'utf16le'),
      '.gitignore': '.env*\n',
      'src/pump.ts': PUMP,
    });
    await outputOf(runCli(['init'], { cwd: project.dir }));
    expect(project.read('package.json')).to.include(
      '\r\n\t\t"iotdb:dev": "mine",\r\n\t\t"iotdb:generate": "iotdb-orm generate",\r\n',
    );
    expect(readFileSync(project.path('.env'), 'utf16le')).to.equal(
      '\ufeffA=ü\r\nB=2\r\nIOTDB_URL=iotdb://root:root@127.0.0.1:6667\r\n',
    );
    expect(project.read('.gitignore')).to.equal('.env*\n.iotdb/\n');
    expect(project.has('src/reading.ts')).to.equal(false);
    expect(project.read('src/iotdb.generated.ts')).to.include('target: Pump');
    expect(await outputOf(runCli(['init'], { cwd: project.dir }))).to.include('set up already');
  });

  it('stops, having changed nothing, at a file in its way', async () => {
    const project = tempProject({ 'src/reading.ts': '// mine' });
    const { code, stdout, stderr } = await runCli(['init'], { cwd: project.dir });
    expect({ code, stdout }).to.deep.equal({ code: 2, stdout: '' });
    expect(stderr).to.include('reading.ts exists');
    expect(project.read('src/reading.ts')).to.equal('// mine');
  });
});
