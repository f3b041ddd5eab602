import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { type LocalServer, startServer } from '../../src/testing/index.js';
import { isFree } from '../../src/testing/server/ports.js';
import { start } from '../codegen/support/run-cli.js';
import { serverVersion } from '../support/capabilities.js';
import { listeningSockets } from './listening-sockets.js';
import { runOnce } from './statements.js';

describe('a local server', () => {
  const insert = (time: number) => `INSERT INTO root.life.d(time, s) VALUES (${time}, 1)`;
  const COUNT = 'SELECT count(s) FROM root.life.d';
  let server: LocalServer;

  before(async () => {
    const settings = { cluster_name: 'a\\b 温度\nwal_mode=DISABLE' };
    server = await startServer({ walMode: 'SYNC', settings });
  });

  after(() => server?.stop());

  it('takes a write as soon as it has started', async () => {
    expect(await runOnce({ nodeUrls: server.nodeUrls }, insert(1), COUNT)).to.deep.equal([[1n]]);
    expect(server.url).to.equal(`iotdb://root:root@127.0.0.1:${server.port}`);
    expect(readdirSync(server.jarsDirectory)).to.include(`iotdb-confignode-${await serverVersion()}.jar`);
  });

  it('gets the text of a setting unchanged', async () => {
    const variables = await runOnce({ nodeUrls: server.nodeUrls }, 'SHOW VARIABLES');
    expect(variables).to.deep.include(['ClusterName', 'a\\b 温度\nwal_mode=DISABLE']);
  });

  it('listens on loopback only', function () {
    if (process.platform !== 'linux') this.skip();
    const sockets = listeningSockets(server.nodes[0]!.pid!);
    expect(sockets.map(({ loopback }) => loopback)).to.deep.equal(Array(7).fill(true));
    expect(sockets.map(({ port }) => port)).to.include(server.port);
  });

  it('comes back from kill -9 on the same port, with its rows, ready for more', async () => {
    const node = server.nodes[0]!;
    await node.kill();
    expect([node.pid, await isFree(server.port)]).to.deep.equal([undefined, true]);
    await node.restart();
    expect(await runOnce({ nodeUrls: server.nodeUrls }, insert(2), COUNT)).to.deep.equal([[2n]]);
  });

  it('leaves nothing behind when it is disposed of', async () => {
    const pid = server.nodes[0]!.pid!;
    await server[Symbol.asyncDispose]();
    expect(() => process.kill(pid, 0)).to.throw('ESRCH');
    expect(existsSync(server.directory)).to.be.false;
    expect(await server.nodes[0]!.restart().catch((error) => error.message)).to.include('after stop()');
  });

  it('ends, and removes its data, when its process is killed', async () => {
    const program = `
      import { startServer } from ${JSON.stringify(new URL('../../src/testing/index.ts', import.meta.url))};
      const { port, directory } = await startServer();
      console.log(JSON.stringify({ port, directory }));
      process.stdin.resume();`;
    const owner = start(process.execPath, ['--import=tsx', '--input-type=module', '--eval', program]);
    const { port, directory } = JSON.parse((await owner.printed(/\{"port.*\}/))[0]);
    const traces = async () => [existsSync(directory), !(await isFree(port))];
    const before = await traces();
    owner.child.kill('SIGKILL');
    for (let wait = 0; wait < 200 && (await traces()).includes(true); wait++) await sleep(100);
    expect({ before, after: await traces() }).to.deep.equal({ before: [true, true], after: [false, false] });
  });
});
