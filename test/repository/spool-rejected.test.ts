import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Field } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { spoolFixture, writeAll } from './support/spool-fixture.js';
import { BOTH_MODELS, modelOf, numbered, open, simpleMembers, totalsOf } from './support/subjects.js';

const VALUES = {
  BOOLEAN: false,
  INT32: -2,
  INT64: 9007199254740993n,
  FLOAT: -Infinity,
  DOUBLE: NaN,
  TEXT: '温\n"\u2028',
  STRING: '',
  TIMESTAMP: new Date(258),
  DATE: '2024-02-29',
  BLOB: Buffer.from([0, 255]),
};

async function all(rows) {
  const found = [];
  for await (const row of rows) found.push({ ...row });
  return found;
}

describe("a spool's rejected rows", () => {
  const fixture = spoolFixture();
  const file = () => join(fixture.spool, 'rejected.jsonl');
  async function spoolAll(repo, rows) {
    const writer = repo.writer({ spool: fixture.spool, onError() {} });
    await writeAll(writer, rows);
    await writer.close({ signal: AbortSignal.timeout(20_000) });
    return writer.stats();
  }
  const withTtl = () => open(modelOf('aligned', simpleMembers(), { ttl: '1d' }));

  for (const storage of BOTH_MODELS) {
    it(`are kept as readable lines, and replayed exactly (${storage})`, async () => {
      const each = (make) =>
        Object.fromEntries(Object.entries(VALUES).map(([type, value]) => [`a${type}`, make(type, value)]));
      const members = { ...simpleMembers(), ...each((type) => Field(type, { nullable: true })) };
      const model = modelOf(storage, members, { ttl: '1d' });
      const { repo } = await open(model);
      const old = { id: 'a b', time: 1, value: -0, ...each((_, value) => value) };
      const stats = await spoolAll(repo, [old, { id: 'new', time: Date.now(), value: 1 }]);
      expect(stats).to.include({ acknowledged: 1, rejected: 1, spoolBytes: 0 });

      const [header, row] = readFileSync(file(), 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
      expect(header).to.include({ version: 1, precision: 'ms' });
      expect(header.reason).to.include('607');
      expect(row).to.deep.include({ keys: ['a b'], time: '1' });
      expect(Object.values(row.values)).to.deep.equal([
        '-0',
        false,
        -2,
        '9007199254740993',
        '-Infinity',
        'NaN',
        VALUES.TEXT,
        '',
        '258',
        '2024-02-29',
        'AP8=',
      ]);

      const later = await open(modelOf(storage, members, { name: model.name, ttl: '36500d' }));
      expect(await later.repo.insert(later.repo.rejectedRows(fixture.spool))).to.deep.equal({ rows: 1 });
      expect(await all(later.repo.query().where({ id: 'a b' }))).to.deep.equal([old]);
    });

    it(`include those for a stored column of another type (${storage})`, async () => {
      const model = modelOf(storage, { ...simpleMembers(), value: Field('BOOLEAN') });
      await (await open(model)).repo.insert({ id: 'd0', time: 0, value: true });
      const { repo } = await open(modelOf(storage, simpleMembers(), { name: model.name }), { push: false });
      expect(await spoolAll(repo, numbered(4, { devices: 1 }))).to.include({ rejected: 4 });
      expect(await all(repo.rejectedRows(file()))).to.deep.equal(numbered(4, { devices: 1 }));
    });
  }

  it('are read up to where the file ended, past a line that a crash cut short', async () => {
    const { repo, warnings } = await withTtl();
    await spoolAll(repo, numbered(2));
    appendFileSync(file(), '{"keys":["d2"],"ti');
    await spoolAll(repo, numbered(4, { from: 2 }));
    const writer = repo.writer({ spool: fixture.spool, onError() {} });
    for await (const row of repo.rejectedRows(fixture.spool))
      await writer.write(row).then(() => writer.flush());
    expect(writer.stats()).to.include({ rejected: 4 });
    expect(warnings.join()).to.match(/Line 4 of .* is cut short/);
  });

  it('are refused by line when the file was edited wrongly, or is for another model', async () => {
    const { repo } = await withTtl();
    await spoolAll(repo, numbered(2));
    const other = (await fixture.offline(modelOf('aligned', simpleMembers()))).repo;
    await failure(all(other.rejectedRows(file())), { code: 'SPOOL_MISMATCH' });
    await failure(all(repo.rejectedRows(`${file()}.missing`)), { code: 'SPOOL_IO' });
    const text = readFileSync(file(), 'utf8');
    for (const [to, words] of [
      ['"valeu":0}}', /no field 'valeu'/],
      ['"value":"0"}}', /expected a number/],
      ['"value":0', /not JSON/],
    ] as const) {
      writeFileSync(file(), text.replace('"value":0}}', to));
      expect(
        (await failure(all(repo.rejectedRows(file())), { code: 'SPOOL_DAMAGED' }, words)).message,
      ).to.include('Line 2');
    }
  });

  it('stay in the spool, and hold up no others, when their file cannot be written', async () => {
    const { repo, totals, warnings } = await withTtl();
    mkdirSync(file(), { recursive: true });
    await spoolAll(repo, [...numbered(3), { id: 'd', time: Date.now(), value: 0 }]);
    expect(await totals()).to.deep.equal(totalsOf(1));
    expect(warnings.join()).to.match(/Rejected rows stay in the spool/);
    rmSync(file(), { recursive: true });
    expect(await all(repo.rejectedRows(fixture.spool))).to.deep.equal([]);
    await spoolAll(repo, []);
    expect(await all(repo.rejectedRows(fixture.spool))).to.deep.equal(numbered(3));
  });
});
