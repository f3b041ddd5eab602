import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import fc from 'fast-check';
import { SpoolError } from '../../src/index.js';
import { eventually } from '../support/outcomes.js';
import { startProxy } from '../support/proxy.js';
import { sharedServer } from '../support/servers.js';
import { BOTH_MODELS, closeClients, modelOf, open, simpleMembers, totalsOf } from './support/subjects.js';

const SCRIPT = fileURLToPath(new URL('./support/spooling-process.ts', import.meta.url));

describe('a spool whose process fails', () => {
  let spool;
  beforeEach(() => (spool = mkdtempSync(join(tmpdir(), 'iotdb-spool-'))));
  afterEach(() => closeClients().then(() => rmSync(spool, { recursive: true })));

  function start({ storage, name, database }, url, from, wrapper = []) {
    const tally = join(spool, 'tally');
    writeFileSync(tally, String(from).padStart(9));
    const job = JSON.stringify({ url, storage, name, database, spool, from, tally });
    const [command, ...args] = [...wrapper, process.execPath, '--import', 'tsx', SCRIPT, job];
    const child = spawn(command, args, {
      env: { ...process.env, ...(wrapper.length > 0 && { TSX_DISABLE_CACHE: '1' }) },
    });
    const output = { stderr: '' };
    child.stderr.on('data', (text) => (output.stderr += text));
    const resolved = () => Number(readFileSync(tally, 'utf8'));
    return { child, output, resolved, ended: once(child, 'close') };
  }

  for (const storage of BOTH_MODELS) {
    it(`has every resolved row after kill -9 at seeded moments (${storage})`, async () => {
      const model = modelOf(storage, simpleMembers());
      const { repo, totals } = await open(model);
      const { url } = await sharedServer();
      let resolved = 0;
      for (const rows of fc.sample(fc.integer({ min: 1, max: 20_000 }), {
        seed: storage.length,
        numRuns: 3,
      })) {
        const run = start(model, url, resolved);
        await eventually(() => run.resolved() >= resolved + rows || run.child.exitCode !== null);
        expect(() => repo.writer({ spool }), run.output.stderr).to.throw(
          SpoolError,
          `process ${run.child.pid}`,
        );
        run.child.kill('SIGKILL');
        await run.ended;
        resolved = run.resolved();
      }
      await repo.writer({ spool }).close();
      const stored = await totals();
      // The process may have died between spooling a row and saying so.
      expect(stored.count).to.be.within(resolved, resolved + 1);
      expect(stored).to.deep.equal(totalsOf(stored.count));
    });
  }

  it('says so when the disk takes no more, and keeps what it had', async function () {
    if (process.platform === 'win32') this.skip();
    const model = modelOf('aligned', simpleMembers());
    const { repo, totals } = await open(model);
    const down = await startProxy(await sharedServer());
    await down.refuse();
    const run = start(model, down.url, 0, ['sh', '-c', 'ulimit -f 8 && exec "$@"', 'sh']);
    await run.ended;
    expect(run.output.stderr).to.match(/SPOOL_FULL: The disk has no room for the spool/);

    const writer = repo.writer({ spool });
    await writer.close();
    expect(writer.stats().tornBytes).to.equal(0);
    expect(run.resolved()).to.be.above(50);
    expect(await totals()).to.deep.equal(totalsOf(run.resolved()));
  });
});
