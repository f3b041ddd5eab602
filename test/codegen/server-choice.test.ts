import { expect } from 'chai';
import { readEnvVariable } from '../../codegen/cli/env-file.js';
import { ArgumentError } from '../../src/core/errors.js';
import { TREE_DATABASE, uniqueName } from '../support/names.js';
import { nanoTlsServer, sharedServer } from '../support/servers.js';
import { modelSource } from './support/model-source.js';
import { outputOf, runCli } from './support/run-cli.js';
import { type Files, TempFolder, tempProject } from './support/temp-project.js';

const URL = 'iotdb://root:p%40ss@127.0.0.1:6667';
const urlIn = (content: string | Buffer) =>
  readEnvVariable(new TempFolder({ '.env': content }).path('.env'), 'IOTDB_URL');

describe('IOTDB_URL in a .env file', () => {
  const SAVED = {
    'with a byte-order mark and CRLF': `\ufeffIOTDB_URL=${URL}\r\nA=1\r\n`,
    'as PowerShell writes it, in UTF-16': Buffer.from(`\ufeffIOTDB_URL=${URL}\r\n`, 'utf16le'),
    'beside a comment in a legacy code page': Buffer.from(`# Größe\nIOTDB_URL=${URL}`, 'latin1'),
    'with export, spaces, quotes and a comment': `  export IOTDB_URL = "${URL}"  # local\n`,
    'after an older value': `# IOTDB_URL=a\nIOTDB_URL=b\nMY_IOTDB_URL=c\nIOTDB_URL='${URL}'\n`,
  };
  for (const [form, content] of Object.entries(SAVED)) {
    it(`is read ${form}`, () => expect(urlIn(content)).to.equal(URL));
  }

  const REFUSED: Record<string, [string | Buffer, RegExp]> = {
    'a # cuts it short': ['A=1\nIOTDB_URL=iotdb://root:hunter#2@127.0.0.1', /\.env:2: .*%23/],
    'it needs expanding': ['IOTDB_URL=iotdb://root:hunter@${HOST}', /not expanded/],
    'its quotes are typographic': ['IOTDB_URL=“iotdb://root:hunter@127.0.0.1”', /plain quotes/],
    'its letters are unknown': [Buffer.from('IOTDB_URL=iotdb://root:hunterß@127.0.0.1', 'latin1'), /UTF-8/],
  };
  for (const [why, [content, message]] of Object.entries(REFUSED)) {
    it(`is refused, unquoted, when ${why}`, () => {
      expect(() => urlIn(content))
        .to.throw(ArgumentError, message)
        .with.property('message')
        .not.to.include('hunter');
    });
  }
});

describe('the server that a command uses', () => {
  const path = `${TREE_DATABASE}.${uniqueName('chosen')}`;
  const projectWith = (files: Files) =>
    tempProject({ 'src/pump.ts': modelSource('@Field() flow!: number;', { device: `'${path}'` }), ...files });

  it('comes from --url, else the environment, else the .env of the package', async () => {
    const { url } = await sharedServer();
    const wrong = url.replace(/:[^:@/]*@/, ':hunter2@');
    const [good, bad] = [url, wrong].map((value) => projectWith({ '.env': `\ufeffIOTDB_URL=${value}\r\n` }));
    const plans = await Promise.all([
      outputOf(runCli(['diff'], { cwd: good!.path('src') })),
      outputOf(runCli(['diff'], { cwd: bad!.dir, env: { IOTDB_URL: url } })),
      outputOf(runCli(['diff', '--url', url], { cwd: bad!.dir, env: { IOTDB_URL: wrong } })),
    ]);
    for (const plan of plans) expect(plan).to.include(path);

    const { code, stderr } = await runCli(['diff'], { cwd: bad!.dir });
    expect(code).to.equal(2);
    expect(stderr)
      .to.match(/^error: .*password.*\n$/i)
      .and.not.to.include('hunter2');
  });

  it('is never guessed', async () => {
    const [none, empty] = await Promise.all([
      runCli(['diff'], { cwd: projectWith({}).dir }),
      runCli(['diff', '--url', ''], {
        cwd: projectWith({ '.env': `IOTDB_URL=${(await sharedServer()).url}` }).dir,
      }),
    ]);
    expect(none.stderr).to.include('No server is named');
    expect(empty.stderr).to.include('--url is empty');
  });

  it('is reached over TLS with --ca', async () => {
    const { url, ca } = await nanoTlsServer();
    const { dir } = projectWith({ 'ca.pem': ca! });
    expect(await outputOf(runCli(['diff', '--url', url, '--ca', 'ca.pem'], { cwd: dir }))).to.include(path);
  });
});
