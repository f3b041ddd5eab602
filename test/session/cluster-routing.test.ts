import { Socket } from 'node:net';
import { expect } from 'chai';
import {
  ColumnCategory,
  Session,
  SessionPool,
  Tablet,
  TableSession,
  TSDataType,
} from '../../src/session/index.js';
import type { LocalServer } from '../../src/testing/index.js';
import { TABLE_DATABASE, TREE_DATABASE, uniqueName } from '../support/names.js';
import { eventually, failure } from '../support/outcomes.js';
import { startProxy } from '../support/proxy.js';
import { sharedCluster } from '../support/servers.js';
import { closedAfterEach, newDevice, QUICK_RETRY, rampTablet, select } from './support/fixtures.js';

/** Runs `work` and tells, for any text, the ports of the nodes that were sent it meanwhile. */
async function tapped(work: () => Promise<unknown>): Promise<(text: string) => number[]> {
  const { write } = Socket.prototype;
  const sent: [port: number, bytes: Buffer][] = [];
  Socket.prototype.write = function (this: Socket, ...args: Parameters<typeof write>) {
    if (this.remotePort) sent.push([this.remotePort, Buffer.from(args[0])]);
    return write.apply(this, args);
  } as typeof write;
  await work().finally(() => (Socket.prototype.write = write));
  return (text) => [...new Set(sent.filter(([, bytes]) => bytes.includes(text)).map(([port]) => port))];
}

describe('on a cluster of three DataNodes', () => {
  const keep = closedAfterEach();
  const base = newDevice();
  const devices = [...'abcdefghijkl'].map((letter) => `${base}.${letter}`);
  let cluster: LocalServer;
  let admin: Session;
  let seed: { nodeUrls: string[] };

  before(async () => {
    cluster = await sharedCluster();
    seed = { nodeUrls: cluster.nodeUrls.slice(0, 1) };
    admin = new Session(seed);
    await admin.insertTablets(devices.map((device) => rampTablet(device, 1)));
  });
  after(() => admin.close());

  /** The port of each device's leader, by the server's own account. */
  async function leaders(): Promise<number[][]> {
    const regions = await select(admin, 'SHOW DATA REGIONS');
    const ids = await Promise.all(
      devices.map((device) => select(admin, `SHOW DATA REGIONID WHERE DEVICE=${device}`)),
    );
    return ids.map(([id]) =>
      regions.filter((row) => row[0] === id![0] && row[10] === 'Leader').map((row) => row[8] as number),
    );
  }

  function expectRoutedByLeader(write: () => Promise<unknown>): Promise<void> {
    return eventually(async () => {
      const portsOf = await tapped(write);
      const wanted = await leaders();
      expect(new Set(wanted.flat()).size).to.be.above(1);
      expect(devices.map(portsOf)).to.deep.equal(wanted);
    });
  }

  const each = <T>(value: T) => devices.map(() => value);
  const WRITES: Record<string, (pool: SessionPool) => Promise<unknown>> = {
    'single tablets': (pool) =>
      Promise.all(devices.map((device) => pool.insertTablet(rampTablet(device, 1)))),
    'a batch of tablets': (pool) => pool.insertTablets(devices.map((device) => rampTablet(device, 1))),
    'a batch of records': (pool) =>
      pool.insertRecords(devices, each(0), each(['v']), each([TSDataType.DOUBLE]), each([0])),
  };

  for (const [what, write] of Object.entries(WRITES)) {
    it(`learns to send ${what} to each device's leader`, async () => {
      const pool = keep(new SessionPool(seed));
      await expectRoutedByLeader(() => write(pool));
    });
  }

  it('does so for a user who may only read and write one path', async () => {
    const login = { username: uniqueName('u'), password: 'some-words' };
    await admin.executeNonQueryStatement(`CREATE USER ${login.username} '${login.password}'`);
    await admin.executeNonQueryStatement(`GRANT READ, WRITE ON ${base}.** TO USER ${login.username}`);
    const warnings: string[] = [];
    const pool = keep(
      new SessionPool({ ...seed, ...login, logger: { debug() {}, warn: (_, text) => warnings.push(text) } }),
    );
    await failure(pool.executeQueryStatement('SHOW DATANODES'), { status: 803 });
    await expectRoutedByLeader(() => WRITES['a batch of tablets']!(pool));
    expect([await select(pool, `SELECT v FROM ${devices[0]} LIMIT 1`), warnings]).to.deep.equal([
      [[0, 0]],
      [],
    ]);
  });

  it('keeps the order of each device while it learns', async () => {
    const pool = keep(new SessionPool({ ...seed, thriftMaxFrameSize: 4000 }));
    const tabletOf = (device: string, value: number) =>
      Tablet.fromColumns(device, [{ name: 'w', type: TSDataType.INT32 }], [1], [[value]]);
    for (let round = 0; round < 50; round += 10) {
      await pool.insertTablets(
        [1, 2, 3, 4].flatMap((step) => devices.map((device) => tabletOf(device, round + step))),
      );
      const values = await select(admin, `SELECT w FROM ${base}.* ALIGN BY DEVICE`);
      expect(values.map((row) => row[2])).to.deep.equal(each(round + 4));
    }
  });

  it("splits a table's tablet by the leaders of its rows", async () => {
    const session = keep(new TableSession({ ...seed, database: TABLE_DATABASE }));
    await session.executeNonQueryStatement(`CREATE DATABASE IF NOT EXISTS ${TABLE_DATABASE}`);
    const tags = [...'abcdefghijkl'].map((letter) => `tag-${letter}`);
    const schemas = [
      { name: 'k', type: TSDataType.STRING, category: ColumnCategory.TAG },
      { name: 'v', type: TSDataType.INT32 },
    ];
    const tablet = new Tablet(uniqueName('t'), schemas);
    const rows = [0, 1].flatMap((time) =>
      tags.map((tag, at) => [BigInt(time), tag, at % 5 === time ? null : at] as const),
    );
    for (const [time, ...cells] of rows) tablet.addRow(time, cells);

    await session.insert(tablet);
    tablet.timestamps = rows.map(([time]) => time + 2n);
    await eventually(async () => {
      const portsOf = await tapped(() => session.insert(tablet));
      expect(new Set(tags.flatMap(portsOf)).size).to.be.above(1);
      // A node that leads every row that it is sent gives no advice.
      for (const tag of tags) {
        const direct = keep(new TableSession({ port: portsOf(tag)[0], database: TABLE_DATABASE }));
        await direct.insert(Tablet.fromColumns(tablet.deviceId, schemas, [0], [[tag], [null]]));
        expect([portsOf(tag).length, direct.runner.cluster.leaders.size]).to.deep.equal([1, 0]);
      }
    });
    const stored = await select(
      session,
      `SELECT time, k, v FROM ${tablet.deviceId} WHERE time >= 2 ORDER BY time, k`,
    );
    expect(stored).to.deep.equal(rows.map(([time, ...cells]) => [time + 2n, ...cells]));
  });

  const askThrice = async (session: Session) => {
    for (let turn = 0; turn < 3; turn++) await select(session, `COUNT DEVICES ${TREE_DATABASE}.**`);
  };

  it('starts from any live entry, discovers the other nodes and spreads queries over them', async () => {
    const dead = await startProxy(cluster);
    await dead.close();
    const session = keep(new Session({ nodeUrls: [dead.nodeUrl, cluster.nodeUrls[1]!] }));
    await eventually(async () => {
      const portsOf = await tapped(() => askThrice(session));
      expect(portsOf('COUNT DEVICES')).to.have.members(cluster.nodes.map((node) => node.port));
    });
  });

  it('stays with the given node when redirection is off', async () => {
    const session = keep(new Session({ ...seed, enableRedirection: false }));
    const portsOf = await tapped(async () => {
      for (let round = 0; round < 3; round++)
        await session.insertTablets(devices.map((device) => rampTablet(device, 1)));
      await askThrice(session);
    });
    expect(portsOf('')).to.deep.equal([cluster.nodes[0]!.port]);
  });

  it('shuns a node that stops answering, and takes it back later', async () => {
    const proxies = await Promise.all(cluster.nodes.map(async (node) => keep(await startProxy(node))));
    const nodeUrls = proxies.map((proxy) => proxy.nodeUrl);
    const session = keep(new Session({ nodeUrls, enableRedirection: false, ...QUICK_RETRY }));
    const ports = proxies.map((proxy) => proxy.port);
    const [first, ...others] = ports;
    const asked = async () =>
      (await tapped(() => askThrice(session)))('COUNT DEVICES').filter((port) => ports.includes(port));
    await askThrice(session);
    await proxies[0]!.refuse();
    await session.insertTablet(rampTablet(devices[0]!, 1));
    expect(await asked()).to.have.members(others);
    await proxies[0]!.restore();
    await eventually(async () => expect(await asked()).to.include(first));

    for (const proxy of proxies) await proxy.refuse();
    const { message } = await failure(session.ping(), { code: 'CONNECTION_FAILED' });
    for (const nodeUrl of nodeUrls) expect(message).to.include(nodeUrl);
  });
});
