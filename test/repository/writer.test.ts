import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { expect } from 'chai';
import {
  Attribute,
  Field,
  PendingRowsError,
  RejectedRowsError,
  ServerError,
  ValidationError,
} from '../../src/index.js';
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

for (const storage of BOTH_MODELS) {
  describe(`the writer of a ${storage} model`, () => {
    let proxy;
    beforeEach(async () => (proxy = await startProxy(await sharedServer())));
    afterEach(() => closeClients().then(() => proxy.close()));
    const behindProxy = (options) =>
      open(modelOf(storage, simpleMembers()), { server: proxy, retry: { attempts: 1 }, ...options });

    it('flushes by size, by timer when idle, and on close', async () => {
      const { repo, totals } = await open(modelOf(storage, simpleMembers()));
      const bySize = repo.writer({ maxRows: 10, maxDelay: '1h' });
      for (const row of numbered(25)) await bySize.write(row);
      await eventually(() => bySize.stats().acknowledged === 20);
      expect(await totals()).to.deep.equal(totalsOf(20));
      await bySize.close();
      expect(bySize.stats()).to.include({ accepted: 25, acknowledged: 25, pending: 0, batches: 3 });
      expect(await failure(bySize.write(numbered(1)[0]))).to.include({ code: 'CLOSED' });

      await repo.writer({ maxDelay: 20 }).write(numbered(26)[25]);
      await eventually(async () => (await totals()).count === 26);
    });

    it('checks and captures a row at once', async () => {
      const { repo, stored } = await open(modelOf(storage, simpleMembers()));
      const writer = repo.writer();
      const row = { id: 'd', time: 1, value: 1 };
      const first = writer.write(row);
      Object.assign(row, { time: 2, value: 'two' });
      const error = await failure(writer.write(row));
      expect(error).to.be.instanceOf(ValidationError);
      expect(error.issues[0]).to.include({ row: 1, property: 'value' });
      await first;
      await writer.flush();
      expect(await stored()).to.deep.equal([['d', 1n, 1]]);
    });

    it('is flushed when its client closes', async () => {
      const model = modelOf(storage, simpleMembers());
      const { repo, db } = await open(model);
      await repo.writer({ maxDelay: '1h' }).write(numbered(1)[0]);
      await db.close();
      expect((await (await open(model)).totals()).count).to.equal(1);
    });

    it('is a Writable that finishes when the server has every row', async () => {
      const { repo, totals } = await open(modelOf(storage, simpleMembers()));
      await pipeline(Readable.from(numbered(5000)), repo.writer({ maxRows: 700 }).writable());
      expect(await totals()).to.deep.equal(totalsOf(5000));
    });

    it('makes its caller wait when the buffer is full, and rides out the outage', async () => {
      const { repo, totals, warnings } = await behindProxy();
      const writer = repo.writer({ maxRows: 30, maxBufferedRows: 100 });
      await proxy.refuse();
      let resolved = 0;
      const writing = (async () => {
        for (const row of numbered(500)) await writer.write(row).then(() => resolved++);
      })();
      await eventually(() => writer.stats().retries >= 2);
      expect(resolved).to.equal(100);
      expect(warnings.filter((warning) => warning.includes('keeps its rows'))).to.have.length(1);

      await proxy.restore();
      await writing;
      await writer.close();
      expect(await totals()).to.deep.equal(totalsOf(500));
    });

    it('loses and reorders nothing when the link is cut mid-request, mid-reply, or goes silent', async () => {
      const { repo, totals } = await behindProxy({ timeout: '1500ms', connectTimeout: '1500ms' });
      const writer = repo.writer({ maxRows: 1000 });
      const faults = [
        () => proxy.cutAfter(5000, 'toServer'),
        () => proxy.cutAfter(10, 'toClient'),
        async () => {
          const { retries } = writer.stats();
          proxy.stall();
          await eventually(() => writer.stats().retries > retries);
          proxy.cut();
          await proxy.restore();
        },
      ];
      for (const [at, fault] of faults.entries()) {
        const rows = numbered((at + 1) * 2000, { from: at * 2000 });
        const happened = fault();
        for (const row of rows) await writer.write({ ...row, value: -1 });
        for (const row of rows) await writer.write(row);
        await happened;
        await writer.flush();
      }
      expect(await totals()).to.deep.equal(totalsOf(6000));
    });

    it('says how many rows remain when flush gives up, and hands them back when close does', async () => {
      const { repo, Reading } = await behindProxy();
      const writer = repo.writer({ maxRows: 2 });
      await proxy.refuse();
      for (const row of numbered(5)) await writer.write(row);

      const flushed = await failure(writer.flush({ signal: AbortSignal.timeout(50) }));
      expect(flushed).to.be.instanceOf(PendingRowsError).and.include({ remaining: 5 });
      expect(flushed.message).to.include('5 rows');
      const closed = await failure(writer.close({ signal: AbortSignal.timeout(50) }));
      expect(closed.rows.map((row) => ({ ...row }))).to.deep.equal(numbered(5));
      expect(closed.rows[0]).to.be.instanceOf(Reading);
    });

    describe('with rows that the server rejects for good', () => {
      const now = Date.now();
      const rows = numbered(300).map((row) => ({
        ...row,
        time: row.value % 7 === 0 ? row.time : now + row.time,
      }));
      const tooOld = rows.filter(({ time }) => time < 1000);
      const withTtl = () => open(modelOf(storage, simpleMembers(), { ttl: '1d' }));

      it('gives exactly those to onError, and stores the rest', async () => {
        const { repo, totals } = await withTtl();
        const reports = [];
        const writer = repo.writer({ onError: (error, rejected) => reports.push({ error, rejected }) });
        for (const row of rows) await writer.write(row);
        await writer.close();

        expect(reports).to.have.length(1);
        expect(reports[0].error).to.be.instanceOf(ServerError);
        expect(reports[0].rejected.map((row) => ({ ...row }))).to.deep.equal(tooOld);
        expect((await totals()).count).to.equal(rows.length - tooOld.length);
        expect(writer.stats()).to.include({ rejected: tooOld.length, pending: 0 });
      });

      it('fails the next call with them when there is no onError, or when it throws', async () => {
        const { repo, totals } = await withTtl();
        for (const [at, onError] of [undefined, () => JSON.parse('{')].entries()) {
          const writer = repo.writer({ maxDelay: 1, onError });
          await writer.write(tooOld[0]);
          await eventually(() => writer.stats().rejected === 1);
          const error = await failure(writer.write({ id: 'd', time: now + at, value: 1 }));
          expect(error).to.be.instanceOf(RejectedRowsError);
          expect(error.rows.map((row) => ({ ...row }))).to.deep.equal([tooOld[0]]);
          await writer.close();
        }
        expect((await totals()).count).to.equal(2);
      });
    });
  });
}

describe('a writer', () => {
  afterEach(closeClients);

  it('finds the one device whose series has another type', async () => {
    const { repo, pool, source, stored } = await open(modelOf('plain', simpleMembers()));
    await pool.executeNonQueryStatement(`CREATE TIMESERIES ${source}.d1.value BOOLEAN`);
    const rejected = [];
    const writer = repo.writer({ onError: (_, rows) => rejected.push(...rows) });
    for (const row of numbered(12)) await writer.write(row);
    await writer.close();
    expect(rejected.map(({ value }) => value)).to.deep.equal([1, 4, 7, 10]);
    await pool.executeNonQueryStatement(`DELETE TIMESERIES ${source}.d1.value`);
    expect((await stored()).map((row) => row[2])).to.deep.equal([0, 3, 6, 9, 2, 5, 8, 11]);
  });

  it('hands back every row when closing gives up: rejected ones, and those of each writer', async () => {
    const proxy = await startProxy(await sharedServer());
    const { repo, db } = await open(modelOf('aligned', simpleMembers(), { ttl: '1d' }), { server: proxy });
    const [first, second] = [repo.writer({ maxDelay: 1 }), repo.writer()];
    await first.write({ id: 'rejected', time: 1, value: 1 });
    await eventually(() => first.stats().rejected === 1);
    await proxy.refuse();
    const unheard = first.write({ id: 'first', time: Date.now(), value: 1 }).catch((error) => error.rows);
    await second.write({ id: 'second', time: Date.now(), value: 1 });
    const error = await failure(db.close({ signal: AbortSignal.abort() }));
    const rows = [await unheard, error.rows, ...error.others.map((other) => other.rows)].flat();
    expect(rows.map(({ id }) => id)).to.have.members(['rejected', 'first', 'second']);
  });

  it('awaits a thenable from onError at close, and survives a transform that cannot read its row back', async () => {
    const transform = { to: String, from: () => JSON.parse('{') };
    const { repo } = await open(
      modelOf('aligned', { ...simpleMembers(), note: Field('TEXT', { transform }) }, { ttl: '1d' }),
    );
    const writer = repo.writer({
      onError: () => ({ then: (_, fail) => setTimeout(fail, 20, new Error('no room')) }),
    });
    await writer.write({ id: 'd', time: 1, note: 5 });
    expect((await failure(writer.close())).rows).to.deep.equal([
      { id: 'd', time: 1n, value: null, note: '5' },
    ]);
  });

  it('leaves the last attribute written when it searches for rejected rows', async () => {
    const { repo, stored } = await open(
      modelOf('table', { ...simpleMembers(), site: Attribute() }, { ttl: '1d' }),
    );
    const writer = repo.writer({ onError() {} });
    const now = Date.now();
    for (const [time, site] of [
      [now, 'old'],
      [now - 9, 'new'],
      [1, null],
    ])
      await writer.write({ id: 'd', time, value: 1, site });
    await writer.close();
    expect((await stored('site')).map((row) => row[2])).to.deep.equal(['new', 'new']);
  });

  it('refuses bad options by name', async () => {
    const { repo } = await open(modelOf('aligned', simpleMembers()), { push: false });
    expect(() => repo.writer({ maxRows: 0 })).to.throw(/maxRows must be/);
    expect(() => repo.writer({ maxDelay: 'soon' })).to.throw(/maxDelay must be/);
    expect(() => repo.writer({ maxrows: 5 })).to.throw(/no option 'maxrows'/);
    expect(() => repo.writer({ spool: '' })).to.throw(/spool needs a directory/);
  });
});
