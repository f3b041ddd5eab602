import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { connect, Device, Field, Time } from '../../src/index.js';
import { startServer } from '../../src/testing/index.js';

const ROWS = 600_000;
const THRESHOLD_MS = 2500;
/** The server looks for expired queries at least every five seconds. */
const SWEEP_MS = 5500;

class Wave {
  @Time('ms') time;
  @Field('DOUBLE') value;
}
@Device('root.slow.wave')
class TreeWave extends Wave {}
@Device({ database: 'slow', table: 'wave' })
class TableWave extends Wave {}

describe("a reader who is slower than the server's query_timeout_threshold", () => {
  it('gets every row, unless a negative timeoutInMs asks for that limit', async function () {
    this.timeout(120_000);
    await using server = await startServer({ settings: { query_timeout_threshold: THRESHOLD_MS } });
    await using db = await connect({ url: server.url, models: [TreeWave, TableWave] });
    await db.schema.push();
    const time = Float64Array.from({ length: ROWS }, (_, at) => at);
    for (const model of [TreeWave, TableWave])
      await db.repository(model).insertColumns({ time, value: time });

    const countSlowly = async (rows: AsyncIterable<unknown>) => {
      let count = 0;
      for await (const row of rows) if (row && count++ === 0) await outcomeOfLimited;
      return count;
    };
    const limited = await db.pool.executeQueryStatement('SELECT value FROM root.slow.wave', -1);
    const outcomeOfLimited = sleep(THRESHOLD_MS + SWEEP_MS).then(() =>
      limited.toArray().catch((error) => error),
    );
    const counts = await Promise.all([
      countSlowly(db.repository(TreeWave).query()),
      countSlowly(db.repository(TableWave).query()),
      countSlowly(await db.pool.executeQueryStatement('SELECT value FROM root.slow.wave')),
    ]);
    expect((await outcomeOfLimited).message).to.match(/more than \d+ ?ms|time ?out/i);
    expect(counts).to.deep.equal([ROWS, ROWS, ROWS]);
  });
});
