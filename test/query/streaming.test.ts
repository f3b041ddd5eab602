import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { AbortError, connect, ConnectionError, Field, Key, Time } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { startProxy } from '../support/proxy.js';
import { sharedServer } from '../support/servers.js';
import { BOTH_MODELS, useModel } from './support/places.js';

class Wave {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('DOUBLE') value!: number;
}

const ROWS = 600_000;

for (const place of BOTH_MODELS) {
  describe(`streaming a long result (${place})`, () => {
    // With one session, a cursor that was not closed makes the next query time out.
    const waves = useModel(Wave, place, [], { pool: { max: 1, acquireTimeout: '10s' } });
    const expectSessionFree = async () => expect(await waves.query().first()).to.include({ time: 0 });
    const throughProxy = async (
      work: (query: ReturnType<typeof waves.query>, proxy: Proxy) => Promise<void>,
    ) => {
      const proxy = await startProxy(await sharedServer());
      const db = await connect({ url: proxy.url, models: [waves.model], timeout: '2s' });
      await work(db.repository(waves.model).query(), proxy).finally(() =>
        db.close().then(() => proxy.close()),
      );
    };
    type Proxy = Awaited<ReturnType<typeof startProxy>>;

    before(async () => {
      const time = Float64Array.from({ length: ROWS }, (_, at) => at);
      await waves.repo.insertColumns({ id: 'a', time, value: time });
    });

    it('joins its blocks in order', async () => {
      const { time, value } = await waves.query().columns();
      expect(time.length).to.equal(ROWS);
      expect(time.every((each, at) => each === at && value[at] === at)).to.equal(true);
    });

    it('fetches no further ahead than its reader, who may be slower than the timeout', async () => {
      await throughProxy(async (query, proxy) => {
        let count = 0;
        for await (const batch of query.batches()) {
          if (count === 0) {
            await sleep(2200);
            expect(proxy.bytes.toClient).to.be.below((ROWS * 16) / 2);
          }
          count += batch.length;
        }
        expect(count).to.equal(ROWS);
      });
    });

    it('frees its session on break, and on an error in the loop', async () => {
      for await (const row of waves.query()) if (row.time === 5) break;
      await failure(async () => {
        for await (const batch of waves.query().batches()) throw new Error(String(batch.length));
      });
      await expectSessionFree();
    });

    it('stops at the next row after an abort', async () => {
      const controller = new AbortController();
      let seen = 0;
      const error = await failure(async () => {
        for await (const { time } of waves.query().rows({ signal: controller.signal })) {
          seen++;
          if (time === 2) controller.abort();
        }
      });
      expect([error instanceof AbortError, seen]).to.deep.equal([true, 3]);
      await expectSessionFree();
    });

    it('frees its session on an abort, even if the reader never comes back', async () => {
      const controller = new AbortController();
      await waves.query().batches({ signal: controller.signal }).next();
      controller.abort();
      await expectSessionFree();
    });

    it('rejects on an abort without waiting for the server', async () => {
      await throughProxy(async (query, proxy) => {
        await query.first();
        proxy.stall();
        const summary = query.aggregate((a) => ({ usual: a.mode('value') }));
        expect(await failure(() => summary.all({ signal: AbortSignal.timeout(50) }))).to.be.instanceOf(
          AbortError,
        );
        proxy.cut();
      });
    });

    it('fails rather than ends early when the connection is lost', async () => {
      await throughProxy(async (query, proxy) => {
        const error = await failure(async () => {
          for await (const batch of query.batches()) if (batch[0]!.time === 0) proxy.cut();
        });
        expect(error).to.be.instanceOf(ConnectionError);
      });
    });
  });
}
