import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { connect, Field } from '../../src/index.js';
import { eventually, failure } from '../support/outcomes.js';
import { sharedServer } from '../support/servers.js';
import { spoolFixture, writeAll } from './support/spool-fixture.js';
import { BOTH_MODELS, modelOf, numbered, open, simpleMembers, totalsOf } from './support/subjects.js';

const never = new Promise(() => {});

describe('writes that could wait for ever', () => {
  const fixture = spoolFixture();

  for (const storage of BOTH_MODELS) {
    it(`send a slow iterable as it comes, and say after an abort what was stored (${storage})`, async () => {
      const { repo, totals } = await open(modelOf(storage, simpleMembers()));
      let closed = false;
      async function* source() {
        try {
          for (const row of numbered(10_000)) yield await sleep(10, row);
        } finally {
          closed = true;
        }
      }
      const controller = new AbortController();
      const inserting = failure(repo.insert(source(), { signal: controller.signal }), { code: 'ABORTED' });
      await eventually(async () => (await totals()).count >= 30);
      controller.abort();
      const { storedRows, message, outcome } = await inserting;
      expect(message).to.include(`the first ${storedRows} were written`);
      expect(outcome).to.be.oneOf(['partial', 'unknown']);
      expect(storedRows).to.be.within(1, (await totals()).count);
      await eventually(() => closed);
    });

    it(`send what a source gave before it fell silent, and fail without waiting for it (${storage})`, async () => {
      const { repo, totals } = await open(modelOf(storage, simpleMembers(), { ttl: '1d' }));
      async function* source() {
        yield { id: 'd', time: Date.now(), value: 0 };
        await eventually(async () => (await totals()).count === 1);
        yield { id: 'd', time: 1, value: 1 };
        await never;
      }
      await failure(repo.insert(source()), { code: 'SERVER_ERROR', storedRows: 1 });
    });

    it(`copy a query of many pages on a pool of one (${storage})`, async () => {
      const [from, to] = [modelOf(storage, simpleMembers()), modelOf(storage, simpleMembers())];
      await (await open(from)).repo.insert(numbered(500));
      const { totals } = await open(to);
      const { url } = await sharedServer();
      const db = await connect({ url, models: [from.Reading, to.Reading], pool: { max: 1 }, fetchSize: 50 });
      const signal = AbortSignal.timeout(20_000);
      const query = db.repository(from.Reading).query();
      async function* slowly() {
        for await (const rows of query.batches()) yield* await sleep(30, rows);
      }
      try {
        for (const source of [slowly(), query])
          expect(await db.repository(to.Reading).insert(source, { signal })).to.deep.equal({ rows: 500 });
      } finally {
        await db.close({ signal });
      }
      expect(await totals()).to.deep.equal(totalsOf(500));
    });

    it(`let onError write, flush and close (${storage})`, async () => {
      const { repo, totals } = await open(modelOf(storage, simpleMembers(), { ttl: '1d' }));
      let closing;
      const writer = repo.writer({
        maxBufferedRows: 1,
        async onError() {
          await writeAll(
            writer,
            numbered(3).map((row) => ({ ...row, time: Date.now() })),
          );
          await writer.flush();
          closing = writer.close();
        },
      });
      await writer.write({ id: 'd', time: 1, value: 1 });
      await eventually(() => closing !== undefined);
      await closing;
      expect(await totals()).to.deep.equal(totalsOf(3));
    });
  }

  it('hand back only unsettled rows when onError gives up the writer', async () => {
    const { repo } = await open(modelOf('aligned', simpleMembers(), { ttl: '1d' }));
    let closing;
    const writer = repo.writer({
      maxRows: 1,
      onError: () => void (closing = failure(writer.close({ signal: AbortSignal.abort() }))),
    });
    await writeAll(writer, numbered(2));
    await eventually(() => closing !== undefined);
    expect((await closing).rows.map((row) => ({ ...row }))).to.deep.equal(numbered(2, { from: 1 }));
  });

  it('take no row from a source when the signal is already aborted', async () => {
    const { repo } = await fixture.offline(modelOf('aligned', simpleMembers()));
    const rows = numbered(2).values();
    await failure(repo.insert(rows, { signal: AbortSignal.abort() }), { outcome: 'none', storedRows: 0 });
    expect([...rows]).to.deep.equal(numbered(2));
  });

  it('refuse rows at a limit when nobody awaits them during an outage', async () => {
    const { repo } = await fixture.offline(modelOf('aligned', { ...simpleMembers(), value: Field('BLOB') }));
    const writer = repo.writer();
    const row = { id: 'd', time: 1, value: Buffer.alloc(16 << 20) };
    for (let count = 0; count < 32; count++) void writer.write(row);
    await failure(writer.write(row), { code: 'BUFFER_FULL', outcome: 'none' }, /512 MiB/);
    expect(writer.stats()).to.include({ accepted: 32 });
  });

  it('spool a row under its own key after the row of another device was refused', async () => {
    const model = modelOf('aligned', { ...simpleMembers(), note: Field('TEXT', { nullable: true }) });
    const writer = (await fixture.offline(model)).repo.writer({
      spool: { directory: fixture.spool, maxBytes: 1000 },
    });
    await failure(writer.write({ id: 'large', time: 1, note: 'x'.repeat(1000) }), { code: 'SPOOL_FULL' });
    await writer.write({ id: 'small', time: 1, value: 1 });
    await failure(writer.close({ signal: AbortSignal.abort() }));
    const { repo, stored } = await open(model);
    await repo.writer({ spool: fixture.spool }).close();
    expect(await stored()).to.deep.equal([['small', 1n, 1]]);
  });
});
