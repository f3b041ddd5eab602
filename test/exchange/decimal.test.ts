import { expect } from 'chai';
import fc from 'fast-check';
import { shortestFloat } from '../../src/core/data/shortest-float.js';
import { Field, Key, Time } from '../../src/index.js';
import { BOTH_MODELS, closeClients, modelOf, open } from '../repository/support/subjects.js';
import { failure } from '../support/outcomes.js';

const digitsOf = (value) => value.toExponential().replace(/e.*|\D/g, '').length;

/** Tries the decimals on both sides of the float, at each length. */
function fewestDigits(float) {
  for (let digits = 1; ; digits++) {
    const [mantissa, exponent] = Math.abs(float)
      .toExponential(digits - 1)
      .split('e');
    const near = (step) => Number(`${Number(mantissa.replace('.', '')) + step}e${exponent - digits + 1}`);
    if ([-1, 0, 1].some((step) => Math.fround(near(step)) === Math.abs(float))) return digits;
  }
}

describe("a FLOAT with as: 'decimal'", () => {
  afterEach(closeClients);

  it('is the shortest decimal that gives the same float', () => {
    const check = (float) => {
      expect(Math.fround(shortestFloat(float))).to.equal(float);
      expect(digitsOf(shortestFloat(float)), String(float)).to.equal(fewestDigits(float));
    };
    fc.assert(fc.property(fc.float({ noNaN: true, noDefaultInfinity: true }), check), {
      seed: 20,
      numRuns: 5000,
    });
    for (let exponent = -149; exponent < 128; exponent++) check(2 ** exponent);
  });

  for (const storage of BOTH_MODELS) {
    it(`reads as it was written in rows, columns, filters and summaries (${storage})`, async () => {
      const level = Field('FLOAT', { as: 'decimal', nullable: true });
      const { repo, stored } = await open(
        modelOf(storage, { id: Key(), time: Time('ms'), level, exact: Field('FLOAT') }),
      );
      await repo.insert([8.6, null].map((level, time) => ({ id: 'a', time, level, exact: 8.6 })));
      const query = repo.query();
      expect((await stored('level'))[0][2]).to.equal(Math.fround(8.6));
      expect(await query.where({ level: 8.6 }).first()).to.include({ level: 8.6, exact: Math.fround(8.6) });
      expect((await query.select('level').first()).level).to.equal(8.6);
      expect([...(await query.columns()).level]).to.deep.equal([8.6, NaN]);
      expect((await repo.latest())[0].level).to.equal(8.6);
      const ends = query.aggregate((a) => ({ top: a.max('level'), last: a.last('level') }));
      expect(await ends.first()).to.deep.equal({ top: 8.6, last: 8.6 });
    });
  }

  it('is refused on another type', async () => {
    const declare = () =>
      open(modelOf('aligned', { time: Time(), level: Field('DOUBLE', { as: 'decimal' }) }));
    await failure(declare, { code: 'INVALID_MODEL' }, /'decimal' is for FLOAT fields only/);
  });
});
