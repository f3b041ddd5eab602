import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { startServer } from '../../src/testing/index.js';
import { findJdk } from '../../src/testing/server/java-tools.js';
import { isFree, reserveAnyBlock } from '../../src/testing/server/ports.js';
import { runCli, type Running, startCli } from '../codegen/support/run-cli.js';
import { serverJars } from '../support/server-jars.js';
import { runOnce } from './statements.js';

describe('iotdb-orm dev', () => {
  let cwd: string;
  let directory: string;
  let ports, home, filesOfHome;
  let port: number;
  let dev: Running;

  before(async () => {
    cwd = mkdtempSync(join(tmpdir(), 'dev project '));
    directory = join(cwd, '.iotdb');
    ports = await reserveAnyBlock();
    port = ports.base + 1;
    // The jars that Maven brought are laid out as an unpacked IoTDB is. With no Maven on the PATH, only --home can work.
    home = process.env.IOTDB_HOME || dirname(await serverJars());
    filesOfHome = readdirSync(home, { recursive: true });
    const env = {
      PATH: '',
      JAVA_HOME: join((await findJdk()).keytool, '..', '..'),
      IOTDB_HOME: undefined,
      IOTDB_ORM_CACHE: cwd,
    };
    dev = startCli(['dev', '--port', String(port), '--home', home], { cwd, env });
  });

  after(async () => {
    dev.child.kill();
    await dev.exited;
    await ports.release();
    rmSync(cwd, { recursive: true });
  });

  it('prints the URL of a server that takes writes and syncs them', async () => {
    const [, url] = await dev.printed(/IOTDB_URL=(\S+)[^]*Ctrl-C/);
    expect(url).to.equal(`iotdb://root:root@127.0.0.1:${port}`);
    const statements = ['INSERT INTO root.dev.d(time, s) VALUES (1, 2.5)', 'SELECT s FROM root.dev.d'];
    expect(await runOnce({ port }, ...statements)).to.deep.equal([[2.5]]);
    expect(readFileSync(join(directory, 'node-1/conf/iotdb-system.properties'), 'utf8')).to.include(
      'wal_mode=SYNC',
    );
  });

  it('refuses a second server on its port or on its data', async () => {
    const samePort = await runCli(['dev', '--port', String(port), '--data', 'other'], { cwd });
    expect([samePort.code, samePort.stderr]).to.match(new RegExp(`^2,.*Port ${port} .* is taken`));
    const sameData = await runCli(['dev', '--port', String(port + 1)], { cwd });
    expect([sameData.code, sameData.stderr]).to.match(/^2,.*\.iotdb is in use/);
  });

  it('refuses a port or a release that is none', async () => {
    expect((await runCli(['dev', '--port', 'x'], { cwd })).stderr).to.include('A port is a whole number');
    expect((await runCli(['dev', '--server-version', 'new'], { cwd })).stderr).to.include(
      'must be a release',
    );
  });

  it('stops cleanly on Ctrl-C, however often it is pressed', async function () {
    if (process.platform === 'win32') this.skip();
    dev.child.kill('SIGINT');
    await dev.printed(/Stopping/);
    dev.child.kill('SIGINT');
    const { code, stdout } = await dev.exited;
    expect([code, await isFree(port)]).to.deep.equal([0, true]);
    expect(stdout).to.include('The data is kept');
    expect(readdirSync(home, { recursive: true })).to.deep.equal(filesOfHome);
  });

  it('leaves data that cannot be opened with another precision', async () => {
    const error = await startServer({ directory, precision: 'ns' }).catch((error) => error);
    expect(error.message).to.include('was made with precision ms, not ns');
  });

  it('leaves data that the next start finds, on another port too', async () => {
    await using server = await startServer({ directory });
    expect(await runOnce({ port: server.port }, 'SELECT s FROM root.dev.d')).to.deep.equal([[2.5]]);
    await server.nodes[0]!.kill();
    // What dev would print, had its server died.
    expect(await server.ended().catch((error) => error.message)).to.match(/ended by itself .*server\.log/);
  });
});
