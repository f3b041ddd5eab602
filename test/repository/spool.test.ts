import { appendFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { Field, Key, SpoolError, Time } from '../../src/index.js';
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

describe("a writer's spool", () => {
  let spool, proxy;
  beforeEach(async () => {
    spool = mkdtempSync(join(tmpdir(), 'iotdb spool '));
    proxy = await startProxy(await sharedServer());
    await proxy.refuse();
  });
  afterEach(async () => {
    await closeClients();
    await proxy.close();
    rmSync(spool, { recursive: true });
  });

  const offline = (model) =>
    open(model, { server: proxy, precision: 'ms', push: false, retry: { attempts: 1 } });
  const files = () =>
    readdirSync(spool)
      .sort()
      .map((name) => join(spool, name));

  /** Leaves rows in the spool, as a gateway that is shut down during an outage does. */
  async function leave(model, rows, options) {
    const writer = (await offline(model)).repo.writer({ spool, ...options });
    for (const row of rows) await writer.write(row);
    const error = await failure(writer.close({ signal: AbortSignal.abort() }));
    expect(error).to.include({ remaining: rows.length });
  }

  for (const storage of BOTH_MODELS) {
    it(`outlasts an outage longer than memory holds, in order (${storage})`, async () => {
      const model = modelOf(storage, simpleMembers());
      const { totals } = await open(model);
      const writer = (await offline(model)).repo.writer({ spool, maxRows: 100, maxBufferedRows: 200 });
      for (const row of numbered(1000)) await writer.write({ ...row, value: -1 });
      await Promise.all(numbered(1000).map((row) => writer.write(row)));
      expect(writer.stats()).to.include({ pending: 2000 });

      await proxy.restore();
      await writer.close();
      expect(await totals()).to.deep.equal(totalsOf(1000));
      expect(files()).to.deep.equal([]);
    });

    it(`is delivered by the next writer, whose model has gained and renamed fields (${storage})`, async () => {
      const before = modelOf(storage, { ...simpleMembers(), level: Field('INT32') });
      await leave(before, [{ id: 'd', time: 1, value: 1.5, level: 7 }], {
        spool: { directory: spool, fsync: true },
      });
      const members = {
        id: Key(),
        time: Time(),
        added: Field('TEXT'),
        height: Field('INT64', { renamedFrom: 'level' }),
        value: Field('DOUBLE'),
      };
      const { repo, stored } = await open(modelOf(storage, members, { name: before.name }));
      const writer = repo.writer({ spool });
      await writer.write({ id: 'd', time: new Date(2), added: 'a', height: 8n, value: 2.5 });
      await writer.close();
      expect(await stored('added, height, value')).to.deep.equal([
        ['d', 1n, null, 7n, 1.5],
        ['d', 2n, 'a', 8n, 2.5],
      ]);
    });
  }

  it('is left untouched when its rows do not fit the model', async () => {
    const { name } = modelOf('aligned', simpleMembers());
    await leave(modelOf('aligned', simpleMembers(), { name }), numbered(3));
    const content = files().map((file) => readFileSync(file));
    for (const [model, reason] of [
      [modelOf('aligned', simpleMembers()), /its rows belong to root\./],
      [modelOf('aligned', { ...simpleMembers(), value: Field('INT32') }, { name }), /'value' is DOUBLE/],
      [
        modelOf('aligned', { id: Key(), time: Time(), other: Field('INT32') }, { name }),
        /no longer has the field 'value'/,
      ],
      [modelOf('aligned', { ...simpleMembers(), more: Key() }, { name }), /other keys/],
    ]) {
      const { repo } = await offline(model);
      expect(() => repo.writer({ spool })).to.throw(SpoolError, reason);
    }
    expect(files().map((file) => readFileSync(file))).to.deep.equal(content);
  });

  it('drops and reports a torn tail, wherever the write stopped', async () => {
    const model = modelOf('aligned', simpleMembers());
    await leave(model, numbered(3));
    const [file] = files();
    const whole = readFileSync(file);
    const { repo, warnings } = await offline(model);
    const counts = [];
    for (let length = 0; length <= whole.length; length++) {
      writeFileSync(file, whole.subarray(0, length));
      const writer = repo.writer({ spool });
      counts.push(writer.stats().accepted);
      await writer
        .close({ signal: AbortSignal.abort() })
        .catch((error) => expect(error.code).to.equal('ABORTED'));
    }
    expect([...new Set(counts)]).to.deep.equal([0, 1, 2, 3]);
    expect(counts.indexOf(3)).to.equal(whole.length);
    expect(warnings.at(-1)).to.match(/Dropped a torn tail of \d+ bytes/);

    appendFileSync(file, Buffer.alloc(100));
    const online = await open(model);
    const writer = online.repo.writer({ spool });
    await writer.close();
    expect(writer.stats().tornBytes).to.equal(100);
    expect(await online.totals()).to.deep.equal(totalsOf(3));
  });

  it('delivers the rows around a damaged record, reports it, and keeps a copy', async () => {
    const model = modelOf('aligned', simpleMembers());
    await leave(model, numbered(3));
    const [file] = files();
    const bytes = readFileSync(file);
    bytes[bytes.lastIndexOf('d1')] ^= 1;
    writeFileSync(file, bytes);

    const { repo, stored } = await open(model);
    expect(await failure(repo.writer({ spool }).close())).to.include({ code: 'SPOOL_DAMAGED' });
    expect(await stored()).to.deep.equal([
      ['d0', 0n, 0],
      ['d2', 2n, 2],
    ]);
    expect(files()).to.deep.equal([`${file}.damaged`]);
  });

  it('takes a whole last record with a bad checksum for damage, not for a torn tail', async () => {
    const model = modelOf('aligned', simpleMembers());
    await leave(model, numbered(1));
    const [file] = files();
    const bytes = readFileSync(file);
    bytes[bytes.length - 1] ^= 1;
    writeFileSync(file, bytes);
    expect(await failure((await offline(model)).repo.writer({ spool }).close())).to.include({
      code: 'SPOOL_DAMAGED',
    });
    expect(readFileSync(`${file}.damaged`)).to.deep.equal(bytes);
  });

  it('names a directory that cannot be made', async () => {
    writeFileSync(join(spool, 'file'), '');
    const { repo } = await offline(modelOf('aligned', simpleMembers()));
    expect(() => repo.writer({ spool: join(spool, 'file', 'inside') }))
      .to.throw(SpoolError, /cannot be used/)
      .with.property('code', 'SPOOL_IO');
  });

  it('refuses rows at its limit, and keeps those it took', async () => {
    const model = modelOf('aligned', simpleMembers());
    const { totals } = await open(model);
    const writer = (await offline(model)).repo.writer({
      spool: { directory: spool, maxBytes: 4000 },
      maxRows: 20,
    });
    const error = await failure(
      (async () => {
        for (const row of numbered(1000)) await writer.write(row);
      })(),
    );
    expect(error).to.include({ code: 'SPOOL_FULL', outcome: 'none' });
    expect(files().reduce((sum, file) => sum + readFileSync(file).length, 0)).to.be.within(3500, 4000);

    await proxy.restore();
    await writer.flush();
    for (const row of numbered(1000, { from: writer.stats().accepted })) await writer.write(row);
    await writer.close();
    expect(await totals()).to.deep.equal(totalsOf(1000));
  });

  it('takes one live writer at a time', async () => {
    const { repo } = await offline(modelOf('aligned', simpleMembers()));
    const first = repo.writer({ spool });
    expect(() => repo.writer({ spool })).to.throw(SpoolError, `in use by process ${process.pid}`);
    await first.close();
    await repo.writer({ spool }).close();
  });

  it('keeps rejected rows, and only those, until the user has them', async () => {
    const { repo } = await open(modelOf('aligned', simpleMembers(), { ttl: '1d' }));
    const unheard = repo.writer({ spool, onError: () => new Promise(() => {}) });
    await Promise.all([1, Date.now()].map((time) => unheard.write({ id: 'd', time, value: 1 })));
    await eventually(() => unheard.stats().pending === 0);
    await unheard.close({ signal: AbortSignal.abort() });

    const rejected = [];
    const next = repo.writer({ spool, onError: async (_, rows) => rejected.push(...rows) });
    expect(next.stats().accepted).to.equal(1);
    await next.close();
    expect(rejected.map(({ time }) => time)).to.deep.equal([1]);
    expect(files()).to.deep.equal([join(spool, 'rejected.jsonl')]);
  });
});
