import { expect } from 'chai';
import fc from 'fast-check';
import { QueryError, ServerError, type SqlTag } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { BOTH_MODELS, useModel } from './support/places.js';
import { hour, reading, READINGS, Turbine } from './support/turbines.js';

for (const place of BOTH_MODELS) {
  describe(`the sql tag (${place})`, () => {
    const turbines = useModel(Turbine, place, READINGS);
    let sql: SqlTag;
    before(() => (sql = place === 'table' ? turbines.db.tableSql : turbines.db.sql));

    /** The rows of one device, ready for more conditions. */
    const device = (farm: string, id: number) => {
      const nodes = turbines.model.location.split('.');
      if (place !== 'table') return sql`${sql.path(...nodes, farm, id)} WHERE true`;
      const [database, table] = nodes.map(sql.identifier);
      return sql`${database!}.${table!} WHERE farm = ${farm} AND id = ${String(id)}`;
    };

    it('has the terminals of a query', async () => {
      const rows = sql`SELECT power AS p, fault AS f FROM ${device('north', 2)} AND time >= ${hour(1)}`;
      expect(await rows.count()).to.equal(2);
      expect(await rows.first()).to.include({ p: 20, f: null });
      expect((await rows.all()).map(({ p }) => p)).to.deep.equal([20, 50]);
      expect(await rows.columns()).to.deep.include({ p: Float64Array.of(20, 50), f: [null, 'ice'] });
      expect([...(await rows.toArrow()).getChild('f')!]).to.deep.equal([null, 'ice']);
      const streamed = [];
      for await (const { p } of rows) streamed.push(p);
      expect(streamed).to.deep.equal([20, 50]);
    });

    it('gives times as bigints, and keeps columns of one name apart', async () => {
      const columns = sql.raw(place === 'table' ? 'time AS "Time", power, power' : 'power, power');
      const row = await sql`SELECT ${columns} FROM ${device('north', 2)}`.first();
      const [, name] = Object.keys(row!);
      expect(row).to.deep.equal({ Time: BigInt(hour(0).getTime()), [name!]: 10, [`${name}_2`]: 10 });
    });

    it('keeps any text a value', async () => {
      const piece = fc.constantFrom(
        "'",
        '"',
        '`',
        '\\',
        '--',
        '/*',
        '\n',
        ';',
        ' OR ',
        '\0',
        '🙂',
        '${',
        'a',
      );
      const texts = [...new Set(fc.sample(fc.string({ unit: piece }), { seed: 1, numRuns: 30 }))];
      await turbines.repo.insert(texts.map((fault, at) => reading('texts', 1, at, { fault })));
      for (const text of texts) {
        const rows = await sql`SELECT fault AS f FROM ${device('texts', 1)} AND fault = ${text}`.all();
        expect(rows.map(({ f }) => f)).to.deep.equal([text]);
      }
    });

    it('spells values, and never makes a comment of two minus signs', () => {
      expect(sql`${[true, null, 5n, Uint8Array.of(255), "'"]} 1-${-1}`.toSQL()).to.deep.equal([
        "true, NULL, 5, X'ff', '''' 1- -1",
      ]);
    });

    it('refuses what it could not keep a value', () => {
      for (const misuse of [
        () => sql`SELECT '${'x'}'`,
        () => sql`SELECT 1 -- ${'x'}`,
        () => sql`SELECT ${undefined as never}`,
        () => sql`SELECT ${{ text: '1' } as never}`,
        () => sql`SELECT ${NaN}`,
        () => sql`IN (${[]})`,
        () => sql('SELECT 1' as never),
      ]) {
        expect(misuse).to.throw(QueryError);
      }
    });

    it('runs a statement without a result, and passes on what the server refuses', async () => {
      const target = sql.raw(turbines.model.location + (place === 'table' ? '' : '.*.*.*'));
      await sql`DELETE FROM ${target} WHERE time >= ${hour(1)}`.execute();
      expect(await turbines.query().where({ farm: 'north' }).count()).to.equal(1);
      expect(await failure(() => sql`SELEC 1`.all()))
        .to.be.instanceOf(ServerError)
        .and.include({ status: 700 });
    });
  });
}
