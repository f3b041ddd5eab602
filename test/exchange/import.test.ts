import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { expect } from 'chai';
import {
  BOTH_MODELS,
  closeClients,
  modelOf,
  open,
  simpleMembers,
  totalsOf,
} from '../repository/support/subjects.js';
import { eventually, failure } from '../support/outcomes.js';
import { openModel } from './support.js';

const lines = (to, from = 0) =>
  Array.from({ length: to - from }, (_, at) => `a,${from + at},${from + at}\n`).join('');
const HEADER = 'id,time,value\n';

describe('importCsv', () => {
  afterEach(closeClients);

  for (const storage of BOTH_MODELS) {
    it(`stores a file, with constants for what it lacks (${storage})`, async () => {
      const { repo, stored } = await openModel(storage, simpleMembers());
      const directory = await mkdtemp(join(tmpdir(), 'import-'));
      const path = join(directory, 'meter.csv');
      try {
        await failure(repo.importCsv(path), { code: 'ENOENT' });
        await writeFile(path, 'When;kW\n1;1,5\n2;2,5\n');
        const options = { columns: { When: 'time', kW: 'value' }, values: { id: 'm' }, timeUnit: 's' };
        expect(await repo.importCsv(path, options)).to.deep.equal({ rows: 2 });
      } finally {
        await rm(directory, { recursive: true });
      }
      expect(await stored()).to.deep.equal([
        ['m', 1000n, 1.5],
        ['m', 2000n, 2.5],
      ]);
    });

    it(`stops at a bad row with the rows before it stored, or goes on with onInvalid (${storage})`, async () => {
      const { load, totals } = await openModel(storage, simpleMembers());
      const content = `${HEADER}${lines(9000)}a,9000,x\n${lines(9100, 9000)}`;
      const error = await failure(
        load(content),
        { storedRows: 9000, outcome: 'partial' },
        /line 9002.*9000 were written/,
      );
      expect(error.issues[0]).to.include({ line: 9002, column: 'value', property: 'value' });
      expect(await totals()).to.deep.equal(totalsOf(9000));
      const skipped = [];
      expect(await load(content, { onInvalid: async (_, row) => skipped.push(row) })).to.deep.equal({
        rows: 9100,
      });
      expect(skipped).to.deep.equal([{ line: 9002, cells: ['a', '9000', 'x'] }]);
      expect(await totals()).to.deep.equal(totalsOf(9100));
    });
  }

  it('stores the whole lines of a stream that breaks, and not the cut one', async () => {
    const { repo, totals } = await openModel('aligned', simpleMembers());
    async function* broken() {
      yield `${HEADER}${lines(3)}a,3,3`;
      throw new Error('cut off');
    }
    await failure(repo.importCsv(broken()), { message: 'cut off' });
    expect(await totals()).to.deep.equal(totalsOf(3));
  });

  it('stores the rows of a slow stream as they come, and ends on its signal', async () => {
    const { repo, totals } = await openModel('aligned', simpleMembers());
    const [stream, controller] = [new PassThrough(), new AbortController()];
    const importing = failure(repo.importCsv(stream, { signal: controller.signal }), { code: 'ABORTED' });
    stream.write(HEADER + lines(5));
    await eventually(async () => (await totals()).count >= 4);
    controller.abort();
    await importing;
    expect(stream.destroyed).to.equal(true);
  });

  it('calls onInvalid no more once it is aborted', async () => {
    const { load } = await openModel('aligned', simpleMembers(), { push: false });
    const controller = new AbortController();
    let calls = 0;
    const onInvalid = () => controller.abort(++calls);
    await failure(load(HEADER + 'a,x,1\n'.repeat(50), { onInvalid, signal: controller.signal }), {
      code: 'ABORTED',
    });
    await new Promise(setImmediate);
    expect(calls).to.equal(1);
  });

  it('is waited for by close', async () => {
    const model = modelOf('aligned', simpleMembers());
    const { db, repo } = await open(model);
    const importing = repo.importCsv(Readable.toWeb(Readable.from([HEADER, lines(100)])));
    await db.close();
    expect(await (await open(model)).totals()).to.deep.equal(totalsOf(100));
    expect(await importing).to.deep.equal({ rows: 100 });
  });

  it('refuses bad arguments by name', async () => {
    const { repo, load } = await openModel('aligned', simpleMembers(), { push: false });
    for (const [options, words] of [
      [{ dateorder: 'dmy' }, /did you mean 'dateOrder'/],
      [{ columns: { kW: 'valeu' } }, /'valeu'/],
      [{ values: { value: 'x' } }, /values\.value/],
      [{ onInvalid: true }, /onInvalid/],
      [{ encoding: 'klingon' }, /encoding/],
    ])
      await failure(load(HEADER, options), { code: 'INVALID_ARGUMENT' }, words);
    await failure(repo.importCsv(HEADER), { code: 'INVALID_ARGUMENT' }, /path of a file/);
    await failure(load(`${HEADER}a,x,1\n`), { storedRows: 0, outcome: 'none' }, /0 rows were written/);
  });
});
