import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { SpoolError } from '../../src/index.js';
import { eventually, failure } from '../support/outcomes.js';
import { spoolFixture, writeAll } from './support/spool-fixture.js';
import { BOTH_MODELS, modelOf, numbered, open, simpleMembers, totalsOf } from './support/subjects.js';

const YEAR_MS = 365 * 86_400_000;

describe("a spool on a gateway's disk and clock", () => {
  const fixture = spoolFixture();
  const named = (ending) =>
    readdirSync(fixture.spool)
      .filter((name) => name.endsWith(ending))
      .map((name) => join(fixture.spool, name));
  const wipe = () => rmSync(fixture.spool, { recursive: true });
  const offlineRepo = async () => (await fixture.offline(modelOf('aligned', simpleMembers()))).repo;

  for (const storage of BOTH_MODELS) {
    it(`writes vanished files and folders again from memory (${storage})`, async () => {
      const { spool } = fixture;
      const model = modelOf(storage, simpleMembers());
      const { repo } = await fixture.offline(model);
      const writer = repo.writer({ spool: { directory: spool, fsync: true }, maxRows: 10, maxDelay: '1h' });
      wipe();
      await writeAll(writer, numbered(25));
      wipe();
      await writeAll(writer, numbered(27, { from: 25 }));
      expect(() => repo.writer({ spool })).to.throw(SpoolError, /in use/);
      for (const file of named('.spool')) rmSync(file);
      await failure(writer.close({ signal: AbortSignal.abort() }), { remaining: 27 });

      const online = await open(model);
      await online.repo.writer({ spool }).close();
      expect(await online.totals()).to.deep.equal(totalsOf(27));
    });

    it(`reports a vanished file that was not in memory, and delivers the rest (${storage})`, async () => {
      const model = modelOf(storage, simpleMembers());
      const { totals } = await open(model);
      const errors = [];
      const options = {
        spool: fixture.spool,
        maxRows: 10,
        maxBufferedRows: 10,
        onError: (error) => errors.push(error),
      };
      const writer = (await fixture.offline(model)).repo.writer(options);
      for (const row of numbered(50)) await writer.write(row);
      rmSync(named('5.spool')[0]);
      await fixture.proxy.restore();
      await writer.close();
      expect(errors.map(({ message }) => message).join()).to.match(/has vanished, with its 10 rows/);
      expect(await totals()).to.deep.equal(totalsOf(40));
    });
  }

  it('is made again while no row comes', async () => {
    await writeAll(
      (await offlineRepo()).writer({ spool: fixture.spool, maxRows: 2, maxDelay: '1h' }),
      numbered(3),
    );
    wipe();
    await eventually(() => existsSync(fixture.spool));
    expect([named('.spool').length, named('.lock').length]).to.deep.equal([2, 1]);
  });

  it('refuses rows while its folder cannot be made, and then takes them again', async () => {
    const { repo, stored } = await open(modelOf('aligned', simpleMembers()));
    const writer = repo.writer({ spool: fixture.spool, maxDelay: '1h' });
    await writer.write({ id: 'a', time: 1, value: 1 });
    wipe();
    writeFileSync(fixture.spool, '');
    await failure(writer.write({ id: 'refused', time: 2, value: 2 }), { code: 'SPOOL_IO', outcome: 'none' });
    wipe();
    await writer.write({ id: 'b', time: 3, value: 3 });
    expect(readFileSync(named('.spool')[0], 'latin1')).not.to.include('refused');
    await writer.close();
    expect(await stored()).to.deep.equal([
      ['a', 1n, 1],
      ['b', 3n, 3],
    ]);
  });

  it('takes over the lock of another container that is silent, whichever way the clock has jumped', async () => {
    const repo = await offlineRepo();
    const lock = join(fixture.spool, 'elsewhere-1-1-0.lock');
    mkdirSync(fixture.spool);
    for (const jump of [YEAR_MS, -YEAR_MS]) {
      writeFileSync(lock, '');
      expect(() => repo.writer({ spool: fixture.spool })).to.throw(SpoolError, /another container/);
      utimesSync(lock, new Date(), new Date(Date.now() + jump));
      await repo.writer({ spool: fixture.spool }).close();
      expect(named('.lock')).to.deep.equal([]);
    }
  });

  describe('on Linux', () => {
    let repo, lock, content;
    beforeEach(async function () {
      if (process.platform !== 'linux') this.skip();
      repo = await offlineRepo();
      const writer = repo.writer({ spool: fixture.spool });
      [lock] = named('.lock');
      content = readFileSync(lock, 'latin1');
      await writer.close();
    });

    it('takes over a lock of an earlier boot, though a process has the same id and start time', async () => {
      writeFileSync(lock, content.replace(/^\S+/, 'earlier-boot'));
      await repo.writer({ spool: fixture.spool }).close();
      expect(named('.lock')).to.deep.equal([]);
    });

    it('respects a live lock of this or another container when the clock jumps', () => {
      for (const file of [lock, join(fixture.spool, 'elsewhere-1-1-0.lock')]) {
        for (const jump of [YEAR_MS, -YEAR_MS]) {
          writeFileSync(file, content);
          utimesSync(file, new Date(), new Date(Date.now() + jump));
          expect(() => repo.writer({ spool: fixture.spool })).to.throw(SpoolError, /in use/);
          rmSync(file);
        }
      }
    });
  });
});
