import { expect } from 'chai';
import {
  Session,
  SessionDataSetWrapper,
  SessionPool,
  type SessionPoolOptions,
} from '../../src/session/index.js';
import { eventually, failure } from '../support/outcomes.js';
import {
  countOf,
  LONG_ROWS,
  longDevice,
  newDevice,
  rampTablet,
  runningQueries,
  select,
  useServer,
} from './support/fixtures.js';

describe('a pool', () => {
  const server = useServer();
  const poolOf = (options: SessionPoolOptions) =>
    server.keep(new SessionPool({ ...server.options, ...options }));
  let sql: string;
  before(async () => void (sql = `SELECT v FROM ${await longDevice(server.admin)}`));

  it('opens sessions as they are needed, up to maxSize', async () => {
    const { proxy, options } = await server.proxied();
    const pool = poolOf({ ...options, maxSize: 3 });
    expect(pool.stats()).to.deep.equal({ maxSize: 3, size: 0, borrowed: 0, idle: 0, waiting: 0 });
    for (let call = 0; call < 5; call++) await pool.ping();
    expect(proxy.accepted).to.equal(1);
    const calls = Array.from({ length: 20 }, () => pool.ping());
    expect(pool.stats()).to.include({ borrowed: 3, waiting: 17 });
    await Promise.all(calls);
    expect([proxy.accepted, pool.stats()]).to.deep.equal([
      3,
      { maxSize: 3, size: 3, borrowed: 0, idle: 3, waiting: 0 },
    ]);
  });

  it('fails three calls while the server is down, then works', async () => {
    const { proxy, options } = await server.proxied();
    const pool = poolOf({ ...options, maxSize: 2 });
    const device = newDevice();
    await proxy.refuse();
    const refused = { code: 'CONNECTION_FAILED', outcome: 'none' };
    await Promise.all(
      [0, 1, 2].map((time) =>
        failure(pool.insertTablet(rampTablet(device, 1, time)), refused, RegExp(proxy.nodeUrl)),
      ),
    );
    await proxy.restore();
    await Promise.all([0, 1, 2].map((time) => pool.insertTablet(rampTablet(device, 1, time))));
    expect(await countOf(pool, device)).to.equal(3);
  });

  it('gives the session to the next caller after a waiter has timed out or aborted', async () => {
    const pool = poolOf({ maxSize: 1, acquireTimeout: 100 });
    const held = await pool.executeQueryStatement('SHOW VERSION');
    expect(held).to.be.instanceOf(SessionDataSetWrapper);
    await failure(pool.executeQueryStatement('SHOW VERSION'), { code: 'TIMEOUT' }, /1 by open results/);
    await failure(pool.executeQueryStatement('SHOW VERSION', { signal: AbortSignal.timeout(5) }), {
      code: 'ABORTED',
    });
    const next = select(pool, 'SHOW VERSION');
    await pool.closeResultSet(held);
    expect(await next).to.have.length(1);
    expect(pool.stats()).to.include({ borrowed: 0, waiting: 0 });
  });

  it('warns when a call has waited 60 s, and lets it wait on', async () => {
    const warnings: string[] = [];
    const pool = poolOf({ maxSize: 1, logger: { debug() {}, warn: (_, message) => warnings.push(message) } });
    const held = await pool.executeQueryStatement('SHOW VERSION');
    const { setTimeout } = globalThis;
    const hurried = (run: () => void, millis: number) => setTimeout(run, millis === 60_000 ? 1 : millis);
    Object.assign(globalThis, { setTimeout: hurried });
    const waiter = select(pool, 'SHOW VERSION');
    Object.assign(globalThis, { setTimeout });
    await eventually(() => expect(warnings).to.have.length(1));
    expect(warnings[0]).to.match(/waited 60 s.*maxSize/);
    await held.close();
    expect(await waiter).to.have.length(1);
  });

  it('answers queries inside the loops of results that hold every session', async () => {
    const pool = poolOf({ maxSize: 2 });
    const nested = async (depth) => {
      let seen = 0;
      for await (const { timestamp } of await pool.executeQueryStatement(`${sql} LIMIT 2`)) {
        seen += depth > 0 ? await nested(depth - 1) : Number(timestamp) + 1;
      }
      return seen;
    };
    expect(await Promise.all([nested(2), nested(2), nested(2)])).to.deep.equal([12, 12, 12]);
    expect(pool.stats()).to.include({ size: 2, borrowed: 0, waiting: 0 });
  });

  it('opens no more results than it has sessions while they are being read', async () => {
    const pool = poolOf({ maxSize: 2 });
    let [open, most] = [0, 0];
    const read = async () => {
      const result = await pool.executeQueryStatement(sql);
      most = Math.max(most, ++open);
      await result.toArray();
      open--;
    };
    await Promise.all(Array.from({ length: 8 }, read));
    // A result frees its session just before its reader learns that it has ended.
    expect(most).to.be.at.most(3);
  });

  it('lets writes through while results hold every session', async () => {
    const pool = poolOf({ maxSize: 1, fetchSize: 1, acquireTimeout: '20s' });
    const copy = newDevice();
    const opening = pool.executeQueryStatement(sql);
    await pool.insertTablet(rampTablet(copy, 1, -1));
    let rows = 0;
    for await (const { timestamp } of await opening) {
      if (rows++ % 30_000 === 0) await pool.insertTablet(rampTablet(copy, 1, Number(timestamp)));
    }
    expect([rows, await countOf(pool, copy)]).to.deep.equal([LONG_ROWS, 6]);
  });

  it('rejects a waiter and an open result at close, and leaves no socket or query', async () => {
    const { proxy, options } = await server.proxied();
    const pool = poolOf({ ...options, maxSize: 1 });
    const held = await pool.executeQueryStatement(sql);
    const waiter = failure(pool.executeQueryStatement(sql), { code: 'CLOSED' });
    await Promise.all([waiter, pool.close(), pool.close()]);
    await failure(held.next(), { code: 'CLOSED' });
    expect(await runningQueries(server.admin, sql)).to.deep.equal([]);
    await eventually(() => expect(proxy.open).to.equal(0));
    expect(pool.stats()).to.include({ size: 0, borrowed: 0, waiting: 0 });
  });

  it('lets a write that has its session finish at close, even if it has yet to connect', async () => {
    const [pool, device] = [poolOf({}), newDevice()];
    await Promise.all([pool.insertTablet(rampTablet(device, 3)), pool.close()]);
    expect(await countOf(server.admin, device)).to.equal(3);
  });

  it('fails a call on a closed session or pool before anything is sent', async () => {
    const { proxy, options } = await server.proxied();
    for (const client of [new Session(options), new SessionPool(options)]) {
      await client.close();
      await failure(client.insertTablet(rampTablet(newDevice(), 1)), { code: 'CLOSED', outcome: 'none' });
      await failure(client.executeQueryStatement(sql), { code: 'CLOSED' });
      await failure(client.serverInfo(), { code: 'CLOSED' });
    }
    expect(proxy.accepted).to.equal(0);
  });

  it('survives a timeout in the middle of a result and a double release', async () => {
    const { proxy, options } = await server.proxied();
    const pool = poolOf({ ...options, maxSize: 1, timeout: '1.5s' });
    const result = await pool.executeQueryStatement(sql);
    proxy.stall();
    await failure(result.toArray(), { code: 'TIMEOUT' }, /did not answer \w+ within 1500 ms/);
    await proxy.restore();
    await Promise.all([pool.closeResultSet(result), pool.closeResultSet(result)]);
    expect(pool.stats()).to.include({ size: 1, borrowed: 0 });
    expect(await select(pool, `${sql} LIMIT 1`)).to.deep.equal([[0, 0]]);
  });
});
