import { expect } from 'chai';
import { Field, type Result } from '../../src/index.js';
import { closeClients, modelOf, numbered, open, simpleMembers } from '../repository/support/subjects.js';
import { BOTH_MODELS, traffic, useModel } from './support/places.js';
import { hour, reading, Turbine } from './support/turbines.js';

const IDS = [2, 9, 10];
const HOURS = Array.from({ length: 100 }, (_, at) => at);

/** For each device: 50 rows with a power of 0, a pause of 10 hours, and 50 with a power of its id. */
const ROWS = IDS.flatMap((id) =>
  HOURS.map((at) =>
    reading('north', id, at < 50 ? at : at + 10, {
      power: at < 50 ? 0 : id,
      rpm: at,
      fault: at % 4 ? 'ice' : 'wind',
    }),
  ),
);

for (const place of BOTH_MODELS) {
  describe(`work that the server does (${place})`, () => {
    const turbines = useModel(Turbine, place, ROWS);
    const { query } = turbines;
    const byDevice = () => query().groupBy('farm', 'id');
    const whole = () => query().range(hour(0), hour(120));

    /** The result, once it is clear that `statement` was sent and that at most `most` rows came back. */
    async function pushedAs<R>(result: Result<R>, statement: RegExp, most = 30): Promise<R[]> {
      let rows: R[] = [];
      const { sent, received } = await traffic(turbines.db, async () => (rows = await result.all()));
      expect(sent.join('\n')).to.match(statement);
      expect(received, 'rows received').to.be.at.most(most);
      return rows;
    }

    it('aggregates keys from the counts and times of devices', async () => {
      const keys = query().aggregate((a) => ({
        ids: a.countDistinct('id'),
        mean: a.avg('id'),
        last: a.last('id'),
        best: a.maxBy('id', 'power'),
      }));
      expect(await pushedAs(keys, /count(_time)?\(\*\)/)).to.deep.equal([
        { ids: 3, mean: 7, last: 10, best: 10 },
      ]);
    });

    it('downsamples the rows that pass a filter on a field', async () => {
      const chart = whole()
        .where({ id: 9, power: { gt: 0 } })
        .downsample('rpm', { buckets: 2 });
      expect(await pushedAs(chart, /max_by\(.*time/)).to.deep.equal([
        { time: hour(60), rpm: 50 },
        { time: hour(109), rpm: 99 },
      ]);
    });

    it('finds the companion of an extreme in each window', async () => {
      const windows = whole()
        .window('60h')
        .aggregate((a) => ({ cause: a.minBy('fault', 'rpm') }));
      expect((await pushedAs(windows, /GROUP BY/)).map(({ cause }) => cause)).to.deep.equal(['wind', 'ice']);
    });

    it('skips the rows before an offset', async () => {
      const page = query().select('id', 'rpm').orderBy('time').offset(297).limit(5);
      expect(await pushedAs(page, /OFFSET 297 LIMIT 5/, 3)).to.have.deep.members(
        IDS.map((id) => ({ id, rpm: 99 })),
      );
    });

    it('sorts by keys without reading on past the limit', async () => {
      const last = query()
        .select('id', 'rpm')
        .orderBy('farm')
        .orderBy('id', 'desc')
        .orderBy('time', 'desc')
        .limit(2);
      expect(await pushedAs(last, /time DESC.* LIMIT 2/, 5)).to.deep.equal([
        { id: 10, rpm: 99 },
        { id: 10, rpm: 98 },
      ]);
    });

    if (place === 'table') {
      it('counts each value for mode and countDistinct', async () => {
        const counted = query().aggregate((a) => ({
          usual: a.mode('fault'),
          levels: a.countDistinct('power'),
        }));
        expect(await pushedAs(counted, /SELECT "fault", count\(\*\).* GROUP BY 1/)).to.deep.equal([
          { usual: 'ice', levels: 4 },
        ]);
      });

      it('filters, sorts and slices a summary', async () => {
        const sums = byDevice().aggregate((a) => ({ sum: a.sum('power') }));
        const second = sums
          .having({ sum: { lt: 500 } })
          .orderBy('sum', 'desc')
          .offset(1)
          .limit(1);
        expect(await pushedAs(second, /OFFSET 1 LIMIT 1/, 1)).to.deep.equal([
          { farm: 'north', id: 2, sum: 100 },
        ]);
      });
      return;
    }

    for (const [rule, clause, starts] of [
      [{ session: '2h' }, 'SESSION', [0, 60]],
      [{ variation: 'power', delta: 1 }, 'VARIATION', [0, 60]],
      [{ condition: { power: { gt: 0 } } }, 'CONDITION', [60]],
      [{ count: 50 }, 'COUNT', [0, 60]],
    ] as const) {
      it(`cuts windows with GROUP BY ${clause}`, async () => {
        const windows = byDevice()
          .window(rule)
          .aggregate((a) => ({ rows: a.count() }))
          .orderBy('id');
        expect(await pushedAs(windows, new RegExp(`GROUP BY ${clause}`))).to.deep.equal(
          IDS.flatMap((id) =>
            starts.map((at) => ({ farm: 'north', id, time: hour(at), endTime: hour(at + 49), rows: 50 })),
          ),
        );
      });
    }

    it('counts runs with count_if', async () => {
      const runs = query().aggregate((a) => ({ runs: a.countRuns({ fault: 'ice' }, { minRows: 3 }) }));
      expect(await pushedAs(runs, /count_if/)).to.deep.equal([{ runs: 75 }]);
    });

    it('reads devices whose paths are in order with one statement', async () => {
      let ids: number[] = [];
      const { sent } = await traffic(turbines.db, async () => {
        ids = (await query().orderBy('farm').orderBy('id').all()).map(({ id }) => id);
      });
      expect(ids).to.deep.equal(ROWS.map(({ id }) => id));
      expect(sent.map((sql) => sql.match(/`\d+`/g)?.join())).to.deep.equal([undefined, '`2`,`9`', '`10`']);
    });
  });
}

describe('windows and runs on a field that the tree does not have yet', () => {
  afterEach(closeClients);

  it('come from the rows, in which it is null', async () => {
    const old = modelOf('aligned', simpleMembers());
    await (await open(old)).repo.insert(numbered(6));
    const members = { ...simpleMembers(), added: Field('DOUBLE', { nullable: true }) };
    const { repo } = await open(modelOf('aligned', members, { name: old.name }), { push: false });

    const condition = { OR: [{ added: { gt: 0 } }, { value: { gte: 2 } }] };
    const byDevice = repo.query().groupBy('id');
    const runs = await byDevice.aggregate((a) => ({ runs: a.countRuns(condition) })).all();
    const pairs = await byDevice
      .window({ count: 2 })
      .aggregate((a) => ({ sum: a.sum('value') }))
      .all();
    expect([runs.map((row) => row.runs), pairs.map(({ sum }) => sum)]).to.deep.equal([
      [1, 1, 1],
      [3, 5, 7],
    ]);
  });
});
