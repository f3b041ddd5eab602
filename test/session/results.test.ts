import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { Session, SessionPool } from '../../src/session/index.js';
import { eventually, failure } from '../support/outcomes.js';
import { LONG_ROWS, longDevice, runningQueries, select, useServer } from './support/fixtures.js';
import { firstPage, intBlock, nextPage, OK, type Script, startStandIn } from './support/stand-in.js';

describe('a paged result', () => {
  const server = useServer();
  let device: string;
  let sql: string;
  before(async () => {
    device = await longDevice(server.admin);
    sql = `SELECT v FROM ${device}`;
  });

  async function scripted(script: Script) {
    const standIn = server.keep(await startStandIn(script));
    return { standIn, pool: server.keep(new SessionPool({ nodeUrls: standIn.nodeUrls, maxSize: 3 })) };
  }

  for (const fetchSize of [undefined, 1, 1_000_000]) {
    it(`gives every row once, in order, with fetchSize ${fetchSize}`, async () => {
      const session = server.keep(new Session({ ...server.options, fetchSize }));
      let next = 0;
      for await (const { timestamp, fields } of await session.executeQueryStatement(sql)) {
        if (timestamp !== BigInt(next) || fields[0] !== next) break;
        next++;
      }
      expect(next).to.equal(LONG_ROWS);
    });
  }

  it('stays at most a page ahead of its reader', async () => {
    const { proxy, options } = await server.proxied();
    const result = await server.keep(new Session(options)).executeQueryStatement(sql);
    await result.next();
    await sleep(300);
    expect(proxy.bytes.toClient).to.be.below(LONG_ROWS * 16 * 0.7);
    expect(await result.toArray()).to.have.length(LONG_ROWS - 1);
  });

  it('asks for pages of about a megabyte once it knows how wide its rows are', async () => {
    const block = intBlock(...Array(1000).keys());
    const { standIn, pool } = await scripted({
      executeStatementV2: () => firstPage([block], true),
      fetchResultsV2: (_, turn) => nextPage([block], turn < 2),
    });
    await select(pool, 'SELECT v');
    expect(standIn.named('fetchResultsV2')[1]!.args[3]).to.be.closeTo(2 ** 20 / 12, 200);
  });

  it('outlasts the timeout under a slow reader', async () => {
    const session = server.keep(new Session({ ...server.options, timeout: '1.5s', fetchSize: 1 }));
    const result = await session.executeQueryStatement(sql);
    await result.next();
    await sleep(1700);
    expect(await result.toArray()).to.have.length(LONG_ROWS - 1);
  });

  it('can be read beside another on one session, and by overlapping calls', async () => {
    const session = server.keep(new Session({ ...server.options, fetchSize: 1 }));
    const [first, second] = await Promise.all(
      [sql, `${sql} LIMIT 30000`].map((text) => session.executeQueryStatement(text)),
    );
    const [all, ...rows] = await Promise.all([
      first!.toArray(),
      ...Array.from({ length: 20_000 }, () => second!.next()),
    ]);
    expect(all).to.have.length(LONG_ROWS);
    expect(new Set(rows.map((row) => row!.fields[0])).size).to.equal(20_000);
  });

  it('frees its query and its session when it is left by break', async () => {
    for await (const row of await server.admin.executeQueryStatement(sql)) {
      expect(row.timestamp).to.equal(0n);
      expect(await runningQueries(server.admin, sql)).to.have.length(1);
      break;
    }
    expect(server.admin.stats().borrowed).to.equal(0);
    await eventually(async () => expect(await runningQueries(server.admin, sql)).to.deep.equal([]));
  });

  it('fails when its query is killed, and frees its session', async () => {
    const result = await server.admin.executeQueryStatement(sql);
    const id = (await select(server.admin, 'SHOW QUERIES')).find((row) =>
      row.some((cell) => String(cell).includes(device)),
    )![1];
    await server.admin.executeNonQueryStatement(`KILL QUERY '${id}'`);
    await failure(result.toArray(), { code: 'SERVER_ERROR' });
    await failure(result.hasNext(), { code: 'SERVER_ERROR' });
    expect(server.admin.stats().borrowed).to.equal(0);
  });

  it('passes over an empty block, and asks for nothing after the page marked last', async () => {
    const { standIn, pool } = await scripted({
      executeStatementV2: () => firstPage([intBlock(), intBlock(1, 2)], true),
      fetchResultsV2: () => nextPage([intBlock(3), intBlock()], false),
    });
    expect(await select(pool, 'SELECT v')).to.deep.equal([
      [1, 1],
      [2, 2],
      [3, 3],
    ]);
    expect(standIn.named('fetchResultsV2')).to.have.length(1);
  });

  it('fetches and closes once, with both ids, on the connection that opened it', async () => {
    const { standIn, pool } = await scripted({
      executeStatementV2: () => firstPage([intBlock(0)], true),
      fetchResultsV2: (_, turn) => nextPage([intBlock(turn)], turn < 5),
    });
    await Promise.all([pool.ping(), pool.ping(), pool.ping()]);
    const result = await pool.executeQueryStatement('SELECT v');
    while (await result.next()) await Promise.all([pool.ping(), pool.ping(), pool.ping()]);
    await result.close();
    await pool.closeResultSet(result);
    const { link } = standIn.named('executeStatementV2')[0]!;
    expect(standIn.named('fetchResultsV2').map((request) => request.link)).to.deep.equal(Array(5).fill(link));
    expect(standIn.named('closeOperation').map((request) => [request.link, request.args])).to.deep.equal([
      [link, { 1: BigInt(link), 2: 7n, 3: BigInt(100 + link) }],
    ]);
  });

  it('fails when the server has forgotten its query, which looks like an end', async () => {
    const { pool } = await scripted({
      executeStatementV2: () => firstPage([intBlock(1)], true),
      fetchResultsV2: () => ({ 1: OK, 2: false, 3: true, 7: false }),
    });
    await failure(select(pool, 'SELECT v'), { status: 714 }, /dropped the query/);
  });
});
