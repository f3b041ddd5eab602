import { expect } from 'chai';
import { Session, SessionPool, TableSession } from '../../src/session/index.js';
import { eventually, failure } from '../support/outcomes.js';
import {
  countOf,
  longDevice,
  newDevice,
  QUICK_RETRY,
  rampTablet,
  select,
  useServer,
} from './support/fixtures.js';
import { OK, startStandIn } from './support/stand-in.js';

describe('a broken link', () => {
  const server = useServer();

  async function opened(options = {}) {
    const { proxy, options: through } = await server.proxied();
    const pool = server.keep(new SessionPool({ ...through, enableRedirection: false, ...options }));
    await pool.ping();
    return { proxy, pool, device: newDevice() };
  }

  for (const [where, bytes, direction] of [
    ['request', 40_000, 'toServer'],
    ['reply', 10, 'toClient'],
  ] as const) {
    it(`is replaced when cut in the middle of a write's ${where}, and every row is stored`, async () => {
      const { proxy, pool, device } = await opened();
      await Promise.all([proxy.cutAfter(bytes, direction), pool.insertTablet(rampTablet(device, 5000))]);
      expect([await countOf(server.admin, device), proxy.accepted]).to.deep.equal([5000, 2]);
    });
  }

  it('gives the outcome unknown when the reply is lost and no try is left', async () => {
    const { proxy, pool, device } = await opened({ retry: { attempts: 1 } });
    void proxy.cutAfter(0, 'toClient');
    await failure(pool.insertTablet(rampTablet(device, 2)), { code: 'CONNECTION_LOST', outcome: 'unknown' });
    expect(await countOf(server.admin, device)).to.equal(2);
  });

  it('has a query asked again when its first page is cut', async () => {
    const { proxy, pool } = await opened();
    const sql = `SELECT v FROM ${await longDevice(server.admin)} LIMIT 3000`;
    const [, rows] = await Promise.all([proxy.cutAfter(5000, 'toClient'), select(pool, sql)]);
    expect(rows).to.have.length(3000);
  });

  for (const when of ['in the middle of a page', 'between pages']) {
    it(`fails a result that is cut ${when}, rather than end it short`, async () => {
      const { proxy, pool } = await opened({ fetchSize: 1 });
      const result = await pool.executeQueryStatement(`SELECT v FROM ${await longDevice(server.admin)}`);
      if (when === 'between pages') proxy.cut();
      else void proxy.cutAfter(200_000, 'toClient');
      await pool.ping();
      await failure(result.toArray(), { code: 'CONNECTION_LOST' });
      expect(pool.stats().borrowed).to.equal(0);
    });
  }

  it('times a write out when the link goes silent, and works when it is back', async () => {
    const { proxy, pool, device } = await opened({ timeout: '1.5s' });
    proxy.stall();
    await failure(
      pool.insertTablet(rampTablet(device, 2)),
      { code: 'TIMEOUT', outcome: 'unknown' },
      RegExp(proxy.nodeUrl),
    );
    await proxy.restore();
    await eventually(() => pool.insertTablet(rampTablet(device, 2)));
    expect(await countOf(server.admin, device)).to.equal(2);
  });

  it('gives up on a silent login once, after connectTimeout', async () => {
    const { proxy, options } = await server.proxied();
    proxy.stall();
    const session = server.keep(new Session({ ...options, connectTimeout: 200 }));
    await failure(
      session.insertTablet(rampTablet(newDevice(), 1)),
      { code: 'TIMEOUT', outcome: 'none' },
      /connectTimeout/,
    );
    expect(proxy.accepted).to.equal(1);
  });

  it('takes one fresh session for a socket that closed while idle, even for what cannot be repeated', async () => {
    const { proxy, pool, device } = await opened();
    proxy.cut();
    await pool.executeNonQueryStatement(`CREATE TIMESERIES ${device}.v INT32`);
    expect([await pool.checkTimeseriesExists(`${device}.v`), proxy.accepted]).to.deep.equal([true, 2]);
  });

  it('does not send again what cannot be repeated, unless told that it can', async () => {
    const standIn = server.keep(
      await startStandIn({
        executeStatementV2: ({ socket }, turn) => (turn < 3 ? void socket.destroy() : { 1: OK }),
      }),
    );
    const session = server.keep(new Session({ nodeUrls: standIn.nodeUrls, ...QUICK_RETRY }));
    const sql = 'INSERT INTO root.a.d(time, v) VALUES (now(), 1)';
    await failure(session.executeNonQueryStatement(sql), { code: 'CONNECTION_LOST', outcome: 'unknown' });
    expect(standIn.named('executeStatementV2')).to.have.length(1);
    await session.executeNonQueryStatement(sql, { repeatable: true });
    expect(standIn.named('executeStatementV2')).to.have.length(3);
  });

  it('rebuilds the request with the new ids, and the same dialect, database and zone', async () => {
    const standIn = server.keep(
      await startStandIn({
        executeStatementV2: ({ socket, link }) => (link === 1 ? void socket.destroy() : { 1: OK }),
      }),
    );
    const session = server.keep(
      new TableSession({ nodeUrls: standIn.nodeUrls, database: 'a', zone: '+08:00', version: 'V_1_0' }),
    );
    await select(session, 'SHOW TABLES');
    expect(standIn.named('executeStatementV2').map(({ args }) => [args[1], args[3]])).to.deep.equal([
      [1n, 101n],
      [2n, 102n],
    ]);
    const login = {
      1: 2,
      2: '+08:00',
      3: 'root',
      4: 'root',
      5: { sql_dialect: 'table', db: 'a', version: 'V_1_0' },
    };
    expect(standIn.named('openSession').map(({ args }) => args)).to.deep.equal([login, login]);
  });

  it('answers 802 with one fresh session and one retry', async () => {
    const standIn = server.keep(
      await startStandIn({ setStorageGroup: (_, turn) => (turn === 2 ? OK : { 1: 802 }) }),
    );
    const session = server.keep(new Session({ nodeUrls: standIn.nodeUrls }));
    await session.createDatabase('root.a');
    await failure(session.createDatabase('root.b'), { status: 802, outcome: 'none' });
    expect(standIn.named('setStorageGroup').map(({ link }) => link)).to.deep.equal([1, 2, 2, 3]);
  });
});
