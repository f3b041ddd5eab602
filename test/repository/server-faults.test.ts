import { expect } from 'chai';
import { connect, IoTDBError } from '../../src/index.js';
import { startServer } from '../../src/testing/index.js';
import { uniqueName } from '../support/names.js';
import { eventually, failure } from '../support/outcomes.js';
import { startProxy } from '../support/proxy.js';
import { sharedCluster, sharedServer } from '../support/servers.js';
import {
  BOTH_MODELS,
  closeClients,
  modelOf,
  numbered,
  open,
  simpleMembers,
  totalsOf,
} from './support/subjects.js';

/** Writes numbered rows, a few at a time, until it is stopped; then gives their count. */
function keepWriting(repo) {
  const writer = repo.writer({ maxDelay: 20 });
  let running = true;
  const written = (async () => {
    let count = 0;
    for (; running && count < 1_000_000; count += 20) {
      for (const row of numbered(count + 20, { from: count, devices: 12 })) await writer.write(row);
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    await writer.close();
    return count;
  })();
  const progress = async () => {
    const { accepted } = writer.stats();
    await eventually(() => writer.stats().acknowledged > accepted + 100);
  };
  return { writer, progress, stop: () => ((running = false), written) };
}

const openBoth = (options) =>
  Promise.all(BOTH_MODELS.map((storage) => open(modelOf(storage, simpleMembers()), options)));

describe('a server with wal_mode=SYNC', function () {
  this.timeout(180_000);
  let server;
  before(async () => {
    const scarceMemory = {
      reject_proportion: 0.002,
      flush_proportion: 0.001,
      max_waiting_time_when_insert_blocked: 200,
    };
    server = await startServer({ walMode: 'SYNC', heap: 512, settings: scarceMemory });
  });
  afterEach(closeClients);
  after(() => server.stop());

  it('has every row after it is killed and restarted under writers', async () => {
    const subjects = await openBoth({ server, retry: { attempts: 1 } });
    const loads = subjects.map(({ repo }) => keepWriting(repo));
    await Promise.all(loads.map((load) => load.progress()));
    await server.nodes[0].kill();
    await server.nodes[0].restart();
    await Promise.all(loads.map((load) => load.progress()));

    for (const [at, load] of loads.entries()) {
      const count = await load.stop();
      expect(load.writer.stats()).to.include({ rejected: 0 });
      expect(load.writer.stats().retries).to.be.above(0);
      expect(await subjects[at].totals()).to.deep.equal(totalsOf(count));
    }
  });

  it('serves a user who may only read and write one path', async () => {
    const model = modelOf('aligned', simpleMembers());
    const { pool, source } = await open(model, { server });
    const user = uniqueName('gate');
    await pool.executeNonQueryStatement(`CREATE USER ${user} 'p@ss_word'`);
    await pool.executeNonQueryStatement(`GRANT READ, WRITE ON ${source}.** TO USER ${user}`);

    await using db = await connect({
      url: `${user}:p%40ss_word@${server.nodeUrls[0]}`,
      models: [model.Reading],
    });
    const repo = db.repository(model.Reading);
    await repo.insert(numbered(5));
    await using writer = repo.writer();
    await writer.write(numbered(6)[5]);
    await writer.flush();
    expect(await repo.query().count()).to.equal(6);
    expect(await repo.latest()).to.have.length(3);
  });

  it('has every row after real overload', async () => {
    const model = modelOf('aligned', simpleMembers());
    const { repo, totals, warnings } = await open(model, { server, retry: { attempts: 1 } });
    const writer = repo.writer({ maxDelay: '1h' });
    let count = 0;
    for (; writer.stats().retries === 0 && count < 1_000_000; count += 40_000) {
      for (const row of numbered(count + 40_000, { from: count }))
        await writer.write({ ...row, id: `d${count}` });
      await writer.flush();
    }
    expect(warnings.join()).to.match(/606.*overloaded/);
    expect(writer.stats()).to.include({ acknowledged: count, rejected: 0 });
    expect(await totals()).to.deep.equal(totalsOf(count));
  });
});

describe('a link that is cut', () => {
  let proxy;
  beforeEach(async () => (proxy = await startProxy(await sharedServer())));
  afterEach(() => closeClients().then(() => proxy.close()));

  for (const storage of BOTH_MODELS) {
    it(`fails a result rather than end it short (${storage})`, async () => {
      const { repo } = await open(modelOf(storage, simpleMembers()), { server: proxy, fetchSize: 100 });
      await repo.insert(numbered(100_000));
      let seen = 0;
      const read = async () => {
        for await (const rows of repo.query().batches())
          if ((seen += rows.length) === rows.length) proxy.cut();
      };
      expect(await failure(read())).to.include({ code: 'CONNECTION_LOST' });
      expect(seen).to.be.within(1, 99_999);
      expect(await repo.query().count()).to.equal(100_000);
    });

    it(`gives a failed insert its true outcome (${storage})`, async () => {
      const model = modelOf(storage, simpleMembers());
      const direct = await open(model);
      const { repo } = await open(model, { server: proxy, retry: { attempts: 1 }, pool: { max: 1 } });
      await repo.insert(numbered(1));
      void proxy.cutAfter(1, 'toClient');
      expect(await failure(repo.insert(numbered(2)))).to.include({ outcome: 'unknown' });
      expect(await direct.totals()).to.deep.equal(totalsOf(2));

      await proxy.refuse();
      expect(await failure(repo.insert(numbered(3)))).to.include({ outcome: 'none' });
      expect(await direct.totals()).to.deep.equal(totalsOf(2));
    });
  }
});

describe('a cluster that loses one of three DataNodes', function () {
  this.timeout(240_000);
  after(closeClients);

  it('keeps taking writes and answering, and misses no row once the node has caught up', async () => {
    const server = await sharedCluster();
    const subjects = await openBoth({ server });
    const loads = subjects.map(({ repo }) => keepWriting(repo));
    await Promise.all(loads.map((load) => load.progress()));

    const { rows, columns } = await subjects[0].db.pool.queryRows('SHOW DATA REGIONS');
    const cell = (row, name) => row[columns.findIndex((column) => column.name === name)];
    const leader = rows.find(
      (row) => cell(row, 'Role') === 'Leader' && subjects[0].source.startsWith(cell(row, 'Database')),
    );
    const victim = server.nodes.find(({ port }) => port === cell(leader, 'RpcPort'));
    // A result is open on each node: it may fail, but never end short.
    const reader = await open(modelOf('aligned', simpleMembers()), {
      server,
      fetchSize: 100,
      timeout: '10s',
    });
    await reader.repo.insert(numbered(60_000));
    const results = server.nodes.map(() => reader.repo.query().batches());
    const firstRows = [];
    for (const result of results) firstRows.push((await result.next()).value.length);
    await victim.kill();
    try {
      for (const [at, result] of results.entries()) {
        let count = firstRows[at];
        try {
          for await (const rows of result) count += rows.length;
          expect(count).to.equal(60_000);
        } catch (error) {
          expect(error).to.be.instanceOf(IoTDBError);
        }
      }
      for (const { repo } of subjects) expect(await repo.query().count()).to.be.above(0);
      await Promise.all(loads.map((load) => load.progress()));
    } finally {
      await victim.restart();
    }
    await Promise.all(loads.map((load) => load.progress()));

    for (const [at, load] of loads.entries()) {
      const count = await load.stop();
      expect(load.writer.stats()).to.include({ rejected: 0 });
      // A restarted node leads again before it has caught up, and answers short meanwhile.
      await eventually(async () => (await subjects[at].totals()).count === count);
      await eventually(async () => (await subjects[at].totals()).sum === totalsOf(count).sum);
    }
  });
});
