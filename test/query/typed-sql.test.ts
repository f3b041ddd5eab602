import { expect } from 'chai';
import { ModelError, QueryError } from '../../src/index.js';
import { BOTH_MODELS, useModel } from './support/places.js';
import { hour, READINGS, Turbine } from './support/turbines.js';

for (const place of BOTH_MODELS) {
  describe(`typed raw SQL (${place})`, () => {
    const turbines = useModel(Turbine, place, READINGS);
    const [own, other] = place === 'table' ? (['tableSql', 'sql'] as const) : (['sql', 'tableSql'] as const);
    function iced() {
      const sql = turbines.db[own];
      return place === 'table'
        ? sql`SELECT time AS "Time", power, fault FROM ${turbines.model} WHERE fault = ${'ice'}`
        : sql`SELECT power, fault FROM ${turbines.model} WHERE fault = ${'ice'} ALIGN BY DEVICE`;
    }

    it('reads a model by its class, and gives the declared columns', async () => {
      const typed = iced().as({ fault: 'STRING', Time: 'TIMESTAMP' });
      expect(await typed.all()).to.deep.equal([{ fault: 'ice', Time: BigInt(+hour(4)) }]);
      expect([...(await iced().as({ power: 'DOUBLE' }).columns()).power]).to.deep.equal([50]);
    });

    it('refuses a column that the result lacks, or has with another type', async () => {
      const cases = [
        [{ powr: 'DOUBLE' }, /no column 'powr'.*'power'/],
        [{ power: 'FLOAT' }, /'power' is DOUBLE, not FLOAT/],
      ] as const;
      for (const [shape, message] of cases) {
        const error = await iced()
          .as(shape)
          .all()
          .catch((reason) => reason);
        expect(error).to.be.instanceOf(QueryError).with.property('message').that.matches(message);
      }
      for (const shape of [{}, null, ['DOUBLE'], { power: 'number' }])
        expect(() => iced().as(shape as never)).to.throw(QueryError);
    });

    it('refuses a class that is no model of this SQL', () => {
      expect(() => turbines.db[other]`SELECT * FROM ${turbines.model}`).to.throw(
        QueryError,
        /db.tableSql for tables/,
      );
      expect(() => turbines.db[own]`SELECT * FROM ${Turbine}`).to.throw(ModelError, /not among/);
    });
  });
}
