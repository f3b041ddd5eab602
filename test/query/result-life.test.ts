import { expect } from 'chai';
import { Field, Time } from '../../src/index.js';
import { readAtOnce } from '../../src/session/result-life.js';
import { traffic, useModel } from './support/places.js';

class Wave {
  @Time('ms') time!: number;
  @Field('DOUBLE') value!: number;
}

const ROWS = 200_000;
const TIMEOUT_MS = 6000;

describe("the server's limit on the life of a result", () => {
  const waves = useModel(Wave, 'aligned', [], { timeout: TIMEOUT_MS });
  before(() => {
    const time = Float64Array.from({ length: ROWS }, (_, at) => at);
    return waves.repo.insertColumns({ time, value: time });
  });

  const limitsDuring = async (work) => [...(await traffic(waves.db, work)).limits];

  it('is set for a result that is read at once, and not for a stream', async () => {
    const query = waves.query().range(0, 10);
    for (const call of ['all', 'first', 'count', 'columns', 'toArrow'])
      expect(await limitsDuring(() => query[call]()), call).to.eql([300_000]);
    expect(await limitsDuring(() => query.page({ size: 5 }))).to.eql([300_000]);
    expect(await limitsDuring(() => waves.repo.latest())).to.eql([300_000]);
    expect(await limitsDuring(() => query.csv().toArray())).to.eql([undefined]);
    expect(
      await limitsDuring(async () => {
        for await (const row of query) void row;
      }),
    ).to.eql([undefined]);
  });

  it('does not fail a read that takes longer', async () => {
    const limits: unknown[] = [];
    const read = async (options) => {
      limits.push(options.life);
      const cursor = await waves.db.pool.openCursor(`SELECT value FROM ${waves.model.location}`, options);
      await new Promise((resolve) => setTimeout(resolve, options.life ?? 0));
      let count = 0;
      for (let block; (block = await cursor.next());) count += block.length;
      return count;
    };
    expect(await readAtOnce({}, read, TIMEOUT_MS + 1)).to.equal(ROWS);
    expect(limits).to.eql([TIMEOUT_MS + 1, undefined]);
  });
});
