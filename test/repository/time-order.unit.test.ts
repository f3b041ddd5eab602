import { expect } from 'chai';
import fc from 'fast-check';
import { sortRows } from '../../src/repository/tablets/time-order.js';

const INT64 = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
const near = (middle, reach) => fc.bigInt(middle - reach, middle + reach);

/** Lists that differ in every byte or in few, with many repeats, and across zero and the two halves. */
const TIMES = fc.oneof(
  ...[
    INT64,
    near(0n, 3n),
    near(2n ** 31n, 300n),
    near(2n ** 32n, 70_000n),
    near(-(2n ** 60n), 2n ** 40n),
  ].map((time) => fc.array(time, { maxLength: 120, size: 'max' })),
);

describe('sorting rows by time', () => {
  it('gives the order of a stable sort of their bigints', () => {
    const property = fc.property(TIMES, fc.integer({ min: 1, max: 3 }), (times, apart) => {
      const records = new BigInt64Array(times.length * apart).fill(-1n);
      times.forEach((time, row) => (records[row * apart] = time));
      const given = [...times.keys()].filter((row) => row % 7 !== 3).reverse();
      const rows = Int32Array.from(given);
      sortRows(new Int32Array(records.buffer), apart * 2, rows);
      expect([...rows]).to.deep.equal(given.sort((a, b) => Number(times[a] - times[b])));
    });
    fc.assert(property, { seed: 8, numRuns: 300 });
  });
});
