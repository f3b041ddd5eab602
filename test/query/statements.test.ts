import { expect } from 'chai';
import { type Result, ServerError } from '../../src/index.js';
import { BOTH_MODELS, sentDuring, useModel } from './support/places.js';
import { hour, READINGS, Turbine } from './support/turbines.js';

for (const place of BOTH_MODELS) {
  describe(`the statements of a query (${place})`, () => {
    const turbines = useModel(Turbine, place, READINGS);
    const { query } = turbines;
    const sent = (result: Result<unknown>) => sentDuring(turbines.db, () => result.all());

    it('are the ones that toSQL shows', async () => {
      const summary = query().range(hour(0), hour(9)).groupBy('farm').window('2h');
      for (const each of [
        query().where({ farm: { in: ['north', 'west'] }, fault: 'ice' }),
        query().orderBy('time', 'desc').limit(2),
        summary.aggregate((a) => ({
          rows: a.count(),
          mean: a.avg('power'),
          icy: a.countIf({ fault: 'ice' }),
        })),
        summary.aggregate((a) => ({ usual: a.mode('fault') })),
      ]) {
        expect(await sent(each)).to.deep.equal(each.toSQL()).and.not.be.empty;
      }
    });

    it('are none when no row can pass', async () => {
      const none = query().where({ power: { in: [] } });
      expect(await sent(none)).to.deep.equal([]);
      expect(await none.aggregate((a) => ({ rows: a.count(), top: a.max('power') })).all()).to.deep.equal([
        { rows: 0, top: null },
      ]);
    });

    it('leave aggregates, value filters and limits to the server', () => {
      const [summary, ...others] = query()
        .where({ power: { gt: 1 } })
        .range(hour(0), hour(9))
        .window('1h')
        .aggregate((a) => ({ rows: a.count(), mean: a.avg('power') }))
        .toSQL();
      expect(summary).to.match(/sum\(.power.\).*WHERE.*power. \+ 0 > 1.*GROUP BY/);
      expect(others).to.deep.equal([]);
      expect(query().orderBy('time', 'desc').limit(3).toSQL()[0]).to.match(/ORDER BY time DESC.* LIMIT 3/);
    });

    it('name only the devices that a filter on keys leaves', async () => {
      const statements = await sent(query().where({ farm: { like: 's%' } }));
      if (place === 'table') expect(statements.join()).to.include(`"farm" LIKE 's%'`);
      else {
        expect(statements[0]).to.match(/^SHOW DEVICES/);
        expect(statements[1]).to.include('`south`.`2`').and.not.include('north');
      }
    });

    it('take a list of keys that is too long for one of them', async () => {
      const ids = Array.from({ length: 3000 }, (_, at) => at + 3);
      expect(
        await query()
          .where({ id: { in: ids } })
          .count(),
      ).to.equal(2);
    });

    it('become smaller ones when the server has not the memory for them', async () => {
      const { pool, tablePool } = turbines.db;
      const used = place === 'table' ? tablePool : pool;
      const open = used.openCursor.bind(used);
      // A real server refuses only tens of thousands of devices, or hundreds of columns.
      const tooLarge = place === 'table' ? /DESC|count\(/ : /ALIGN BY DEVICE/;
      Object.assign(used, {
        openCursor: (sql: string, options: object) =>
          tooLarge.test(sql)
            ? Promise.reject(new ServerError('Not enough memory.', 719))
            : open(sql, options),
      });
      try {
        const top = await query().orderBy('power', 'desc').select('id', 'power').offset(2).limit(2).all();
        expect(top).to.deep.equal([
          { id: 2, power: 10 },
          { id: 10, power: 7 },
        ]);
        expect(await query().count()).to.equal(READINGS.length);
        expect(await query().offset(4).all()).to.have.length(READINGS.length - 4);
      } finally {
        Reflect.deleteProperty(used, 'openCursor');
      }
    });

    it('stop sorting in the client at the limit', async () => {
      const rows = Array.from({ length: 20_000 }, (_, at) => ({
        farm: 'big',
        id: at % 2,
        time: new Date(at),
        power: at,
      }));
      await turbines.repo.insert(rows);
      const top = query().where({ farm: 'big' }).orderBy('id').orderBy('power', 'desc').offset(1).limit(2);
      expect(await top.select('power').all()).to.deep.equal([{ power: 19_996 }, { power: 19_994 }]);
    });
  });
}
