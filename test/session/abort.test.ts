import { getEventListeners } from 'node:events';
import { expect } from 'chai';
import { Session, SessionPool, TableSession } from '../../src/session/index.js';
import { TABLE_DATABASE } from '../support/names.js';
import { eventually, failure } from '../support/outcomes.js';
import { longDevice, newDevice, rampTablet, runningQueries, select, useServer } from './support/fixtures.js';
import { firstPage, intBlock, nextPage, type Script, startStandIn, type Struct } from './support/stand-in.js';
import { encodeUserTablet } from '../../src/session/input/tablet-input.js';

describe('a query that is given up', () => {
  const server = useServer();
  let device: string;
  /** Computes for about a minute before its first row. */
  let endless: string;
  const running = (count: number, lister: Pick<Session, 'executeQueryStatement'> = server.admin) =>
    eventually(async () => expect(await runningQueries(lister, device)).to.have.length(count));

  beforeEach(async () => {
    device = newDevice('slow');
    endless = `SELECT count(v) FROM ${device} GROUP BY ([0, 100000000), 1ms) HAVING count(v) > 1`;
    await server.admin.insertTablet(rampTablet(device, 1));
  });

  it("is stopped on the server by its signal, and another client's equal one is not", async () => {
    const [ours, theirs] = [0, 1].map(() => server.keep(new SessionPool({ ...server.options, maxSize: 1 })));
    const other = failure(theirs!.executeQueryStatement(endless), { code: 'CLOSED' });
    await running(1);
    const [theirText] = await runningQueries(server.admin, device);
    const controller = new AbortController();
    const query = ours!.executeQueryStatement(endless, { signal: controller.signal });
    await running(2);
    controller.abort('enough');
    await failure(query, { code: 'ABORTED', cause: 'enough' });
    expect(await select(ours!, `SELECT v FROM ${device}`)).to.deep.equal([[0, 0]]);
    await running(1);
    expect(await runningQueries(server.admin, device)).to.deep.equal([theirText]);

    await Promise.all([other, theirs!.close()]);
    await running(0);
  });

  it('is stopped on the server in the table model too', async () => {
    const session = server.keep(new TableSession({ ...server.options, database: TABLE_DATABASE }));
    const table = device.split('.').at(-1)!;
    await session.executeNonQueryStatement(`CREATE DATABASE IF NOT EXISTS ${TABLE_DATABASE}`);
    await session.insert(rampTablet(table, 3000));
    const sql = `SELECT max(a.v * b.v * c.v) FROM ${table} a, ${table} b, ${table} c -- ${device}`;
    const controller = new AbortController();
    const query = failure(session.executeQueryStatement(sql, { signal: controller.signal }), {
      code: 'ABORTED',
    });
    const lister = server.keep(new TableSession(server.options));
    await running(1, lister);
    controller.abort();
    await Promise.all([query, running(0, lister)]);
  });

  it('is stopped on the server when it passes the timeout', async () => {
    const session = server.keep(new Session({ ...server.options, timeout: '1s' }));
    await failure(session.executeQueryStatement(endless), { code: 'TIMEOUT' });
    await running(0);
  });

  it("ends at the server's own limit when given Java's timeoutInMs", async () => {
    await failure(
      select({ executeQueryStatement: (sql) => server.admin.executeQueryStatement(sql, 50) }, endless),
      {},
      /time/i,
    );
    await running(0);
  });

  it('is not taken for whole when it ends after timeoutInMs', async () => {
    const late = (reply: Struct) => () => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 120);
      return reply;
    };
    for (const script of [
      { executeStatementV2: late(firstPage([], false)) },
      { executeStatementV2: () => firstPage([intBlock(1)], true), fetchResultsV2: late(nextPage([], false)) },
    ] as Script[]) {
      const pool = server.keep(
        new SessionPool({ nodeUrls: server.keep(await startStandIn(script)).nodeUrls }),
      );
      await failure(
        pool.executeQueryStatement('SELECT v', 100).then((result) => result.toArray()),
        { code: 'TIMEOUT' },
      );
      expect(pool.stats().borrowed).to.equal(0);
    }
  });

  it('is looked for again while the server lacks the memory to list its queries', async () => {
    const refusal = { 1: { 1: 301, 2: 'There is not enough memory to execute current fragment instance' } };
    const standIn = server.keep(
      await startStandIn({
        executeStatementV2: ({ args }) => (args[2] === 'SHOW QUERIES' ? refusal : undefined),
      }),
    );
    const pool = server.keep(new SessionPool({ nodeUrls: standIn.nodeUrls, timeout: 300 }));
    await failure(pool.executeQueryStatement('SELECT v'), { code: 'TIMEOUT' });
    await eventually(async () => expect(standIn.named('executeStatementV2')).to.have.length.above(3));
  });

  it('frees its session at once, even while nobody reads', async () => {
    const sql = `SELECT v FROM ${await longDevice(server.admin)}`;
    const controller = new AbortController();
    const result = await server.admin.executeQueryStatement(sql, { signal: controller.signal });
    await result.next();
    controller.abort();
    expect(server.admin.stats().borrowed).to.equal(0);
    await failure(result.next(), { code: 'ABORTED' });
    await eventually(async () => expect(await runningQueries(server.admin, sql)).to.deep.equal([]));
  });

  it('leaves no listener on a signal that outlives it', async () => {
    const { signal } = new AbortController();
    await (await server.admin.executeQueryStatement(`SELECT v FROM ${device}`, { signal })).toArray();
    expect(getEventListeners(signal, 'abort')).to.deep.equal([]);
  });
});

describe('a write that is given up', () => {
  const server = useServer();

  it('has the outcome none before it is sent, and unknown after', async () => {
    const { proxy, options } = await server.proxied();
    const pool = server.keep(new SessionPool(options));
    const tablets = [encodeUserTablet(rampTablet(newDevice(), 1), 'tablet', 'plain')];
    await failure(pool.insertEncodedTablets(tablets, { signal: AbortSignal.abort() }), {
      code: 'ABORTED',
      outcome: 'none',
    });
    await pool.ping();
    proxy.stall();
    await failure(pool.insertEncodedTablets(tablets, { signal: AbortSignal.timeout(50) }), {
      code: 'ABORTED',
      outcome: 'unknown',
    });
    expect(pool.stats().borrowed).to.equal(0);
    await proxy.restore();
  });
});
