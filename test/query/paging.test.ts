import { expect } from 'chai';
import { Field, Key, QueryError, Time } from '../../src/index.js';
import { PageCursors } from '../../src/query/page/page-cursor.js';
import { TIME } from '../../src/dialect/filter/operands.js';
import { everyPage } from './support/naive-paging.js';
import { BOTH_MODELS, sentDuring, traffic, useModel } from './support/places.js';
import { hour, reading, Turbine } from './support/turbines.js';

const failure = (work: Promise<unknown>) =>
  work.then(
    () => expect.fail('It did not fail.'),
    (error) => error,
  );

for (const place of BOTH_MODELS) {
  describe(`page (${place})`, () => {
    const rows = [2, 10, 33].flatMap((id) =>
      Array.from({ length: 1000 }, (_, at) => reading(`it's`, id, at / 100, { power: at % 7 })),
    );
    const turbines = useModel(Turbine, place, rows);

    it('gives instances, and no cursor after the last row', async () => {
      const query = turbines.query().where({ id: 2 }).range(hour(0), hour(0.04));
      const first = await query.page({ size: 3 });
      expect(first.rows[0]).to.be.instanceOf(turbines.model);
      expect(first.next).to.match(/^[\w-]+$/);
      const last = await query.page({ size: 1, after: first.next });
      expect([last.rows.map(({ power }) => power), last.next]).to.deep.equal([[3], null]);
    });

    it('reads about one page of rows at any depth', async () => {
      for (const query of [turbines.query(), turbines.query().orderBy('time', 'desc')]) {
        for (const depth of [10, 2900]) {
          const { next } = await query.page({ size: depth });
          const { sent, received } = await traffic(turbines.db, () => query.page({ size: 10, after: next }));
          expect(received).to.be.within(11, 30);
          expect(sent.join()).not.to.include('OFFSET');
        }
      }
    });

    it('pages windows that the rows cut, and downsampled points', async () => {
      const byDevice = turbines.query().range(hour(0), hour(10)).groupBy('farm', 'id');
      const counted = byDevice.window({ count: 300 }).aggregate((a) => ({ n: a.count() }));
      for (const query of [
        counted.orderBy('id').orderBy('time'),
        byDevice.downsample('power', { buckets: 2 }),
      ])
        expect((await everyPage(query, 5)).flat()).to.deep.equal(await query.all());
    });

    it('refuses a cursor that is damaged, oversized or from another query, and sends nothing', async () => {
      const matching = (regexp: RegExp) => turbines.query().where({ farm: { regexp } });
      const query = matching(/IT/i);
      const next = (await query.page({ size: 1 })).next!;
      const flipped = [...next].map(
        (char, at) => next.slice(0, at) + (char === 'A' ? 'B' : 'A') + next.slice(at + 1),
      );
      const others = [
        matching(/I/i),
        query.orderBy('time'),
        query.select('power'),
        query.range(0, null),
        query.limit(9),
      ];
      const sent = await sentDuring(turbines.db, async () => {
        for (const after of [
          ...flipped,
          '',
          next.slice(0, -1),
          `${next} `,
          "' OR 1=1",
          'A'.repeat(1e6),
          7,
          {},
          [next],
        ])
          expect(await failure(query.page({ size: 1, after: after as string }))).to.be.instanceOf(QueryError);
        for (const other of others)
          expect((await failure(other.page({ size: 1, after: next }))).message).to.match(
            /from another query/,
          );
      });
      expect(sent).to.deep.equal([]);
      expect((await matching(/IT/i).page({ size: 1, after: next })).rows[0]!.power).to.equal(1);
    });

    it('refuses bad options, and stops for a signal', async () => {
      for (const options of [
        undefined,
        {},
        { size: 0 },
        { size: 1.5 },
        { size: '3' },
        { size: 1, cursor: 'x' },
      ])
        expect(await failure(turbines.query().page(options as never))).to.be.instanceOf(QueryError);
      expect((await failure(turbines.query().page({ size: 1, signal: AbortSignal.abort() }))).name).to.equal(
        'AbortError',
      );
    });
  });
}

class Coded {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('TEXT', { transform: { to: (level: number) => String(level), from: Number } }) level!: number;
}

describe('page on a field with a transform', () => {
  const coded = useModel(
    Coded,
    'aligned',
    [10, 9, 10, 200].map((level, time) => ({ id: 'a', time, level })),
  );

  it('follows the transformed values', async () => {
    const rows = await everyPage(coded.query().select('time').orderBy('level'), 1);
    expect(rows.flat().map(({ time }) => time)).to.deep.equal([1, 0, 2, 3]);
    const groups = await everyPage(coded.query().groupBy('level').orderBy('level', 'desc'), 1);
    expect(groups.flat().map(({ level }) => level)).to.deep.equal([200, 10, 9]);
  });
});

describe('a cursor with a right checksum', () => {
  it('is refused unless each value has the type of its column', () => {
    const forged = [
      ['TIMESTAMP', '1 OR 1=1'],
      ['TIMESTAMP', 2n ** 63n],
      ['TIMESTAMP', null],
      ['INT32', 1.5],
      ['DOUBLE', '1; DROP'],
      ['FLOAT', 0.1],
      ['BOOLEAN', 'yes'],
      ['DATE', "2024-01-01'"],
      ['TEXT', '\ud800'],
    ] as const;
    for (const [type, cell] of forged) {
      const cursors = new PageCursors({}, [{ operand: { ...TIME, type }, descending: false }], 'page');
      expect(() => cursors.read(cursors.write({ given: 1, cells: [cell] })), type).to.throw(
        QueryError,
        /damaged/,
      );
    }
  });
});
