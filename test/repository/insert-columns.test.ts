import { expect } from 'chai';
import { Max } from 'class-validator';
import { Field, Key, Time, ValidationError } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { BOTH_MODELS, closeClients, modelOf, open, totalsOf } from './support/subjects.js';

const members = () => ({
  id: Key(),
  time: Time(),
  flag: Field('BOOLEAN', { nullable: true }),
  small: Field('INT32', { nullable: true }),
  value: [Field('DOUBLE'), Max(1e6)],
  big: Field('INT64', { nullable: true }),
  single: Field('FLOAT', { nullable: true }),
  note: Field('TEXT', { nullable: true }),
});

for (const storage of BOTH_MODELS) {
  describe(`insertColumns into a ${storage} model`, () => {
    afterEach(closeClients);

    it('stores typed arrays of every width, and views into larger ones', async () => {
      const { repo, stored } = await open(modelOf(storage, members()));
      const columns = {
        id: 'd',
        time: Float64Array.of(99, -1, 5, 1.7e12).subarray(1),
        flag: Uint8Array.of(1, 0, 1),
        small: Int32Array.of(-1, 2, 3),
        value: Float64Array.of(0.5, 1.5, 2.5),
        big: BigInt64Array.of(0n, 9007199254740993n, -5n, 6n).subarray(1),
        single: Float32Array.of(0.25, 1, 2),
      };
      const copy = structuredClone(columns);
      expect(await repo.insertColumns(columns)).to.deep.equal({ rows: 3 });
      expect(columns).to.deep.equal(copy);
      expect(await stored('flag, small, value, big, single')).to.deep.equal([
        ['d', -1n, true, -1, 0.5, 9007199254740993n, 0.25],
        ['d', 5n, false, 2, 1.5, -5n, 1],
        ['d', 1700000000000n, true, 3, 2.5, 6n, 2],
      ]);
    });

    it('splits long columns into several requests', async () => {
      const { repo, totals } = await open(modelOf(storage, members()));
      const value = Float64Array.from({ length: 300_001 }, (_, at) => at);
      await repo.insertColumns({ id: 'd', time: BigInt64Array.from(value, BigInt), value });
      expect(await totals()).to.deep.equal(totalsOf(300_001));
    });

    it('sorts, converts, and takes text, and nulls as values or as marks', async () => {
      const { repo, stored } = await open(modelOf(storage, members()));
      await repo.insertColumns({
        id: 'd',
        time: Float64Array.of(3, 1, 2),
        value: Int16Array.of(30, 10, 20),
        flag: Uint8Array.of(1, 0, 0),
        note: ['c', null, 'b'],
        nulls: { flag: Uint8Array.of(0, 0, 1), value: null },
      });
      expect(await stored('value, flag, note', 'time < 4')).to.deep.equal([
        ['d', 1n, 10, false, null],
        ['d', 2n, 20, null, 'b'],
        ['d', 3n, 30, true, 'c'],
      ]);
    });

    it('names the row and column of a fault, and writes nothing', async () => {
      const { repo, totals } = await open(modelOf(storage, members()));
      const good = { id: 'd', time: Float64Array.of(1, 2), value: Float64Array.of(1, 2) };
      for (const [change, message] of [
        [{ value: Float64Array.of(1, 2e6) }, /row 1, value: value must not be greater than 1000000/],
        [{ value: Float64Array.of(1) }, /value: the column has 1 values, but time has 2/],
        [{ value: undefined }, /value: expected an array/],
        [{ time: Float64Array.of(1, 2.5) }, /row 1, time/],
        [{ time: Float64Array.of(1, 1e14) }, /row 1, time: .*past the year 2286/],
        [{ small: Float64Array.of(1, 2 ** 31) }, /row 1, small: .*outside the range of INT32/],
        [{ flag: Uint8Array.of(1, 2) }, /row 1, flag/],
        [{ id: 5 }, /row 0, id: expected a string/],
        [{ valeu: [1, 2] }, /valeu: the model stores no such property/],
      ]) {
        const error = await failure(repo.insertColumns({ ...good, ...change }));
        expect(error).to.be.instanceOf(ValidationError);
        expect(error.message).to.match(message);
      }
      expect((await totals()).count).to.equal(0);
    });
  });
}
