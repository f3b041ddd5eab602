import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { Field, Key, Time } from '../../src/index.js';
import {
  closeClients,
  modelOf,
  numbered,
  open,
  simpleMembers,
  totalsOf,
} from '../repository/support/subjects.js';
import { failure } from '../support/outcomes.js';

for (const kind of ['aligned', 'table']) {
  describe(`a client, ${kind}`, () => {
    afterEach(closeClients);

    it('finishes two streams that each call latest() on a pool of two', async () => {
      const { repo } = await open(modelOf(kind, simpleMembers()), { pool: { max: 2 } });
      await repo.insert(numbered(3, { devices: 1 }));
      const stream = async () => {
        const seen = [];
        for await (const row of repo.query()) {
          await sleep(200);
          seen.push([row.value, (await repo.latest())[0].value]);
        }
        return seen;
      };
      const expected = [0, 1, 2].map((value) => [value, 2]);
      expect(await Promise.all([stream(), stream()])).to.deep.equal([expected, expected]);
    });

    it('waits at close for the calls made before it', async () => {
      const model = modelOf(kind, simpleMembers());
      const { db, repo, pool } = await open(model, { pool: { max: 2 } });
      const inserts = numbered(40).map((row) => repo.insert(row));
      const others = [
        repo.query().all(),
        repo.latest(),
        db.schema.diff(),
        db.sql`SHOW VERSION`.all(),
        pool.ping(),
      ];
      await db.close();
      const outcomes = await Promise.allSettled([...inserts, ...others]);
      expect(outcomes.filter(({ status }) => status === 'rejected')).to.deep.equal([]);
      expect(await (await open(model, { push: false })).totals()).to.deep.equal(totalsOf(40));
    });

    it('stops waiting at close when the signal aborts, and refuses other options first', async () => {
      const { db, repo } = await open(modelOf(kind, simpleMembers()));
      async function* endless() {
        for (let time = 0; ; time++) yield await sleep(10, { id: 'a', time, value: time });
      }
      const insert = failure(repo.insert(endless()), { code: 'CLOSED' });
      await failure(db.close({ timeout: 5 }), { code: 'INVALID_ARGUMENT' }, /no option 'timeout'/);
      expect(await db.ping()).to.be.above(0);
      await db.close({ signal: AbortSignal.timeout(300) });
      await insert;
    });

    it('reads back 300 rows of 300 KB, unless its own frame limit forbids that', async () => {
      const model = modelOf(kind, { id: Key(), time: Time('ms'), image: Field('BLOB') });
      const { repo } = await open(model);
      const imageOf = (time) => Buffer.alloc(300_000, time);
      await repo.insert(Array.from({ length: 300 }, (_, time) => ({ id: 'a', time, image: imageOf(time) })));
      const intact = (await repo.query().all()).filter(({ time, image }) => imageOf(time).equals(image));
      expect(intact.map(({ time }) => time)).to.deep.equal([...Array(300).keys()]);

      const limited = await open(model, { maxFrameSize: 100_000, push: false });
      await failure(limited.repo.query().all(), { code: 'FRAME_TOO_LARGE' }, /maxFrameSize/);
      await repo.delete({ all: true });
    });
  });
}
