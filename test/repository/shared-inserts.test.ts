import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import fc from 'fast-check';
import { Attribute } from '../../src/index.js';
import { eventually, failure } from '../support/outcomes.js';
import { startProxy } from '../support/proxy.js';
import { sharedServer } from '../support/servers.js';
import {
  BOTH_MODELS,
  closeClients,
  modelOf,
  numbered,
  open,
  simpleMembers,
  totalsOf,
} from './support/subjects.js';

/** A model whose client notes how many rows each of its writes had. */
async function openCounting(model, options = {}) {
  const requests = [];
  const logger = { debug: ({ rows }) => rows && requests.push(rows), warn() {} };
  return { ...(await open(model, { logger, ...options })), requests };
}

for (const storage of BOTH_MODELS) {
  describe(`concurrent inserts (${storage})`, () => {
    let proxy;
    afterEach(async () => {
      await closeClients();
      await proxy?.close();
    });

    async function behindProxy(options = {}) {
      proxy = await startProxy(await sharedServer());
      const subject = await openCounting(modelOf(storage, simpleMembers()), { server: proxy, ...options });
      await subject.repo.insert({ id: 'first', time: 0, value: 0 });
      proxy.stall();
      return subject;
    }

    it('share requests, and each counts its own rows', async () => {
      const { repo, requests, totals } = await openCounting(modelOf(storage, simpleMembers()));
      const rows = numbered(203, { devices: 50 });
      const results = await Promise.all(
        [rows.slice(200), ...rows.slice(0, 200)].map((it) => repo.insert(it)),
      );
      expect(results.map(({ rows }) => rows)).to.deep.equal([3, ...Array(200).fill(1)]);
      expect(requests).to.deep.equal([203]);
      expect(await totals()).to.deep.equal(totalsOf(203));
    });

    it('fail only the call with an invalid row, and send none of its rows', async () => {
      const { repo, stored } = await open(modelOf(storage, simpleMembers()));
      const row = (time, value) => ({ id: 'a', time, value });
      const calls = [row(1, 1), [row(2, 2), row(3, 'x')], row(4, 4)].map((rows) => repo.insert(rows));
      await failure(calls[1], { name: 'ValidationError' }, /row 1, value/);
      await Promise.all([calls[0], calls[2]]);
      expect(await stored()).to.deep.equal([
        ['a', 1n, 1],
        ['a', 4n, 4],
      ]);
    });

    it('fail only the calls that the server refuses, and keep the order of the others', async () => {
      const { repo, stored } = await open(modelOf(storage, simpleMembers(), { ttl: '1d' }));
      let now = Date.now() - 1_000_000;
      const call = fc.record({
        id: fc.constantFrom('a', 'b', 'c'),
        step: fc.nat(2),
        isTooOld: fc.nat(5).map((n) => n === 0),
        pauses: fc.nat(7).map((n) => n === 0),
      });
      const property = fc.asyncProperty(fc.array(call, { maxLength: 30, size: 'max' }), async (calls) => {
        now += 10;
        const [outcomes, newest] = [[], new Map()];
        for (const [value, { id, step, isTooOld, pauses }] of calls.entries()) {
          const time = isTooOld ? 5 : now + step;
          outcomes.push(repo.insert({ id, time, value }).catch((error) => error.status));
          if (!isTooOld) newest.set(`${id}${time}`, [id, BigInt(time), value]);
          if (pauses) await new Promise(setImmediate);
        }
        expect(await Promise.all(outcomes)).to.deep.equal(
          calls.map(({ isTooOld }) => (isTooOld ? 607 : { rows: 1 })),
        );
        expect(await stored('value', `time >= ${now}`)).to.have.deep.members([...newest.values()]);
      });
      await fc.assert(property, { seed: 23, numRuns: 20 });
    });

    it('stay in order with longer arrays and with columns', async () => {
      const { repo, stored } = await open(modelOf(storage, simpleMembers()));
      const from = (start, value) =>
        numbered(200, { from: start, devices: 1 }).map((row) => ({ ...row, value }));
      await Promise.all([
        repo.insert({ id: 'd0', time: 0, value: 1 }),
        repo.insert(from(0, 2)),
        repo.insert({ id: 'd0', time: 1, value: 3 }),
        repo.insert({ id: 'd0', time: 2, value: 3 }),
        repo.insertColumns({ id: 'd0', time: Float64Array.of(2), value: Float64Array.of(4) }),
      ]);
      expect((await stored('value', 'time < 4')).map((row) => row[2])).to.deep.equal([2, 3, 4, 2]);
    });

    it('leave out a call that is aborted before it is sent', async () => {
      const { repo, stored } = await open(modelOf(storage, simpleMembers()));
      const controller = new AbortController();
      const aborted = repo.insert({ id: 'a', time: 1, value: 1 }, { signal: controller.signal });
      const other = repo.insert({ id: 'a', time: 2, value: 2 });
      controller.abort();
      await failure(aborted, { name: 'AbortError', outcome: 'none' });
      await other;
      expect(await stored()).to.deep.equal([['a', 2n, 2]]);
    });

    it('go on when one is aborted after it was sent', async () => {
      const { repo, stored } = await behindProxy();
      const aborted = repo.insert({ id: 'a', time: 1, value: 1 }, { signal: AbortSignal.timeout(50) });
      const other = repo.insert({ id: 'b', time: 1, value: 2 });
      await failure(aborted, { name: 'AbortError', outcome: 'unknown' });
      await proxy.restore();
      await other;
      expect(await stored()).to.deep.include(['b', 1n, 2]);
    });

    it('give up their request when all are aborted', async () => {
      const { repo, requests } = await behindProxy();
      const calls = numbered(2).map((row) => repo.insert(row, { signal: AbortSignal.timeout(50) }));
      await Promise.all(calls.map((call) => failure(call, { name: 'AbortError' })));
      await eventually(() => requests.at(-1) === 2);
    });

    it('do not wait for a request of other devices that is held up', async () => {
      const { db, repo } = await behindProxy();
      const held = repo.insert({ id: 'a', time: 1, value: 1 });
      await sleep(20);
      const later = repo.insert({ id: 'b', time: 1, value: 1 });
      await eventually(() => (storage === 'table' ? db.tablePool : db.pool).stats().borrowed === 2);
      await proxy.restore();
      await Promise.all([held, later]);
    });

    it('all learn that the outcome is unknown when the link breaks', async () => {
      const { repo } = await behindProxy({ retry: { attempts: 1 } });
      const calls = numbered(3).map((row) =>
        failure(repo.insert(row), { code: 'CONNECTION_LOST', outcome: 'unknown' }),
      );
      await sleep(50);
      proxy.cut();
      await Promise.all(calls);
    });
  });
}

describe('concurrent inserts with attributes', () => {
  afterEach(closeClients);

  it('take no attribute from a call that was aborted', async () => {
    const { repo, stored } = await open(
      modelOf('table', { ...simpleMembers(), site: Attribute({ optional: true }) }),
    );
    const kept = repo.insert({ id: 'a', time: 1, value: 1, site: 'north' });
    await failure(
      repo.insert({ id: 'a', time: 2, value: 2, site: 'south' }, { signal: AbortSignal.abort() }),
      {
        name: 'AbortError',
      },
    );
    await kept;
    expect(await stored('site, value')).to.deep.equal([['a', 1n, 'north', 1]]);
  });
});
