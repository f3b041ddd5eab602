// QUERY_SEED picks the data and the queries; QUERY_RUNS is the number of queries of each kind in each place.
import { expect } from 'chai';
import fc from 'fast-check';
import { ascending, partition, type Row, sorted, summarize, verdict } from './support/naive-evaluator.js';
import { asOf, everyPage, pagesOf } from './support/naive-paging.js';
import { pick } from './support/naive-windows.js';
import { type Place, useModel } from './support/places.js';
import { aggregated, refined, settled, sliced, withSql } from './support/random-checks.js';
import { randomRowQuery, randomSummaryQuery } from './support/random-queries.js';
import {
  FIELDS,
  KEYS,
  oneOf,
  randomRows,
  Sample,
  SampleWithAttribute,
  sometimes,
} from './support/random-rows.js';

const seed = Number(process.env.QUERY_SEED ?? 1);
const settings = {
  seed,
  numRuns: Number(process.env.QUERY_RUNS ?? 12),
  unbiased: true,
  includeErrorInReport: true,
  endOnFailure: true,
};
const IDENTITY = [...KEYS, 'time'];

function suite(place: Place) {
  const domain = {
    origin: 0n,
    step: 43_200_000_000_000n,
    ...(place === 'table' && { attributes: ['site'] }),
  };
  const distinct = partition(randomRows(domain, seed), IDENTITY).map(([row]) => row!);
  const stored = partition(
    distinct.filter((row) => FIELDS.some((name) => row[name] !== null)),
    KEYS,
  ).flatMap((rows) =>
    rows.map((row) =>
      'site' in row ? { ...row, site: rows.find(({ site }) => site !== null)?.site ?? null } : row,
    ),
  );
  const samples = useModel<Sample>(domain.attributes ? SampleWithAttribute : Sample, place, stored);
  const names = Object.keys(stored[0]!);

  function filtered({ where, range, select }: Row) {
    const query = samples
      .query()
      .where(where)
      .range(range?.[0] ?? null, range?.[1] ?? null) as any;
    const rows = stored.filter(
      (row) => verdict(row, where) && (!range || (row.time >= range[0] && row.time < range[1])),
    );
    return { query: select ? query.select(...select) : query, rows };
  }
  const sizeFor = (rows: Row[], pages: number) => Math.max(1, Math.floor(rows.length / pages));

  async function checkPages(shape: any, pages: number) {
    const { query: base, rows } = filtered(shape);
    const query = refined(base, shape);
    const size = sizeFor(sliced(rows, shape), pages);
    await withSql(query, async () => {
      const actual = await everyPage(query, size);
      const expected = pagesOf(rows, shape, IDENTITY, size);
      expect(actual.flat().map((row) => ({ ...row }))).to.deep.equal(
        expected.flat().map((row) => pick(row, shape.select ?? names)),
      );
      expect(actual.map(({ length }) => length)).to.deep.equal(expected.map(({ length }) => length));
    });
  }

  it('pages rows as a naive evaluator does', async () => {
    await fc.assert(fc.asyncProperty(randomRowQuery(domain, stored), oneOf([1, 2, 4]), checkPages), settings);
  });

  it('pages through NaN, both zeros and nulls', async () => {
    const floats = [NaN, 0, -0, 1, null, -1];
    const rows = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11].map((at) => ({
      farm: 'floats',
      unit: at < 6 ? 10 : 2,
      time: BigInt(at % 5) * domain.step + BigInt(at % 6) * 1_000_000n,
      float: floats[at % 6],
      int: at,
    }));
    await samples.repo.insert(rows as never);
    try {
      for (const direction of ['asc', 'desc'] as const) {
        const query = samples.query().where({ farm: 'floats' }).select('int').orderBy('float', direction);
        const expected = pagesOf(rows, { order: [['float', direction]] }, IDENTITY, 1);
        expect(await everyPage(query, 1)).to.deep.equal(expected.map(([row]) => [{ int: row!.int }]));
      }
    } finally {
      stored.push(
        ...rows.map((row) => ({ ...Object.fromEntries(names.map((name) => [name, null])), ...row })),
      );
    }
  });

  it('pages summaries as a naive evaluator does', async () => {
    const property = fc.asyncProperty(randomSummaryQuery(domain, stored), async (shape) => {
      const { groupBy, window, aggregates, fill, having, range } = shape;
      let { query } = filtered(shape);
      if (groupBy.length > 0) query = query.groupBy(...groupBy);
      if (window) query = query.window(`${window.size}ns`, { step: `${window.step}ns` });
      query = aggregated(query, aggregates);
      if (fill) query = query.fill(fill);
      query = refined(having ? query.having(having) : query, shape);
      const rows = summarize(filtered(shape).rows, KEYS, shape, range?.[0] ?? 0n, range?.[1] ?? 0n).filter(
        (row) => verdict(row, having ?? {}),
      );
      const size = sizeFor(sliced(rows, shape), 2);
      await withSql(query, async () => {
        const actual = (await everyPage(query, size)).flat();
        const expected = pagesOf(rows, shape, [...groupBy, ...(window ? ['time'] : [])], size).flat();
        expect(actual).to.deep.equal(settled(expected, actual));
      });
    });
    await fc.assert(property, { ...settings, numRuns: Math.ceil(settings.numRuns / 2) });
  });

  it('joins as a naive evaluator does', async () => {
    const join = fc.record({
      on: oneOf([KEYS, KEYS, KEYS, ['farm'], ['unit'], []]),
      device: oneOf(stored),
      within: sometimes(oneOf([0n, 1n, 3n, 10n].map((steps) => steps * domain.step))),
      isSliced: oneOf([false, false, false, true]),
    });
    const rowQuery = randomRowQuery(domain, stored);
    const property = fc.asyncProperty(
      rowQuery,
      rowQuery,
      join,
      fc.boolean(),
      async (one, other, options, isPlain) => {
        const { on, device, within, isSliced } = options;
        const total = (shape: Row) => ({
          ...shape,
          order: [
            ...shape.order,
            ...ascending(IDENTITY.filter((name) => !shape.order.some(([each]: string[]) => each === name))),
          ],
        });
        const fixed = pick(
          device,
          KEYS.filter((key) => !on.includes(key)),
        );
        const leftShape = total(isPlain ? { ...one, where: {}, limit: undefined } : one);
        const rightShape = total({
          ...other,
          where: isPlain ? fixed : { AND: [other.where, fixed] },
          range: undefined,
          ...(!isSliced && { offset: undefined, limit: undefined }),
        });
        const [left, right] = [leftShape, rightShape].map((shape: Row) => {
          const { query, rows } = filtered(shape);
          return { query: refined(query, shape), rows: sliced(sorted(rows, shape.order), shape) };
        });
        const query = left!.query.asOf(right!.query, {
          as: 'other',
          on,
          within: within === undefined ? undefined : `${within}ns`,
        });
        const expected = left!.rows.map((row) => {
          const match = asOf(row, right!.rows, on, within);
          return { ...pick(row, one.select ?? names), other: match && pick(match, other.select ?? names) };
        });
        await withSql(query, async () => {
          const actual: Row[] = isSliced
            ? (await everyPage(query, sizeFor(expected, 2))).flat()
            : await query.all();
          expect(actual.map((row) => ({ ...row, other: row.other && { ...row.other } }))).to.deep.equal(
            expected,
          );
        });
      },
    );
    await fc.assert(property, settings);
  });
}

for (const place of ['aligned', 'plain', 'table'] as const)
  describe(`random pages and joins (${place})`, () => suite(place));
