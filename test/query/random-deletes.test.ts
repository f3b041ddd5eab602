import { expect } from 'chai';
import fc from 'fast-check';
import { EVERY_PLACE, useModel } from './support/places.js';
import { hour, reading, Turbine } from './support/turbines.js';

const at = fc.nat(9);
const STEP = fc.oneof(
  { weight: 5, arbitrary: fc.record({ write: at, field: fc.constantFrom('power', 'rpm') }) },
  { weight: 2, arbitrary: fc.record({ erase: fc.option(fc.tuple(at, fc.nat(4))) }) },
  { weight: 2, arbitrary: fc.constant({ read: true }) },
);

// The server goes wrong only after the right mix of late rows, reads and deletions.
for (const place of EVERY_PLACE) {
  describe(`writes and deletions in any order (${place})`, () => {
    const turbines = useModel(Turbine, place);
    let id = 0;

    it('leave what they would leave in a map', async () => {
      const property = fc.asyncProperty(fc.array(STEP, { minLength: 25, maxLength: 25 }), async (steps) => {
        const where = { farm: 'north', id: ++id };
        const rows = new Map<number, object>();
        for (const [value, step] of [...steps, { read: true }].entries()) {
          if ('write' in step) {
            const row = reading(where.farm, id, step.write, { [step.field]: value });
            rows.set(step.write, { ...(rows.get(step.write) ?? row), [step.field]: value });
            await turbines.repo.insert(row);
          } else if ('erase' in step) {
            const [from, length] = step.erase ?? [0, 10];
            for (let time = from; time < from + length; time++) rows.delete(time);
            await turbines.repo.delete({
              where,
              ...(step.erase && { from: hour(from), to: hour(from + length) }),
            });
          } else {
            const stored = await turbines.query().where(where).all();
            expect(stored.map((row) => ({ ...row }))).to.deep.equal(
              [...rows.keys()].sort().map((time) => rows.get(time)),
            );
          }
        }
      });
      const runs = Math.ceil(Number(process.env.QUERY_RUNS ?? 80) / 20);
      await fc.assert(property, { seed: Number(process.env.QUERY_SEED ?? 1), numRuns: runs, unbiased: true });
    });
  });
}
