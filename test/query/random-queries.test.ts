// QUERY_SEED picks the data and the queries; QUERY_RUNS is the number of queries of each kind in each place.
// With QUERY_SPLIT, the database gains regions after the older rows, so that one device can lie in several.
import { inspect } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import type { Client, Repository } from '../../src/index.js';
import { TABLE_DATABASE, TREE_DATABASE } from '../support/names.js';
import { nanoTlsServer } from '../support/servers.js';
import { ascending, partition, type Row, sorted, summarize, verdict } from './support/naive-evaluator.js';
import { outlines, pick, rowWindows } from './support/naive-windows.js';
import { EVERY_PLACE, type Place, placed, pushed } from './support/places.js';
import { aggregated, refined, settled, sliced, withSql } from './support/random-checks.js';
import * as random from './support/random-queries.js';
import { denseRows, FIELDS, KEYS, randomRows, Sample, SampleWithAttribute } from './support/random-rows.js';

const seed = Number(process.env.QUERY_SEED ?? 1);
const runs = Number(process.env.QUERY_RUNS ?? 40);
let regions = 2;

const SETTINGS = [
  // Rows lie on both sides of 1970, in several time partitions.
  { name: 'ms', clock: { origin: 0n, step: 43_200_000_000_000n }, share: 1, options: async () => ({}) },
  // Neighbouring times are the same double.
  {
    name: 'ns',
    clock: { origin: 1_700_000_000_000_000_001n, step: 3n },
    share: 0.25,
    async options() {
      const { url, ca } = await nanoTlsServer();
      return { url, tls: { ca } };
    },
  },
  // A device has more rows and windows than the 1,000 or 1,024 that the server handles at a time.
  {
    name: 'dense',
    clock: { origin: 1_700_000_000_000_000_000n, step: 120_000_000_000n, reach: 2000 },
    isDense: true,
    share: 0.25,
    options: async () => ({}),
  },
];

function merged(rows: Row[]): Row[] {
  const newest = (writes: Row[], name: string) =>
    writes.findLast((row) => row[name] !== null)?.[name] ?? null;
  return partition(rows, [...KEYS, 'time'])
    .map((writes) => Object.fromEntries(Object.keys(writes[0]!).map((name) => [name, newest(writes, name)])))
    .filter((row) => FIELDS.some((name) => row[name] !== null));
}

/** An attribute is the last one written for the device, whatever has become of that row. */
function withAttribute(row: Row, writes: Row[]): Row {
  const last = writes.findLast((each) => each.site !== null && KEYS.every((key) => each[key] === row[key]));
  return 'site' in row ? { ...row, site: last?.site ?? null } : row;
}

function suite(place: Place, { clock, isDense, share, options }: (typeof SETTINGS)[number]) {
  const domain = { ...clock, ...(place === 'table' && { attributes: ['site'] }) };
  const [sparse, dense] = [randomRows(domain, seed), isDense ? denseRows(domain, seed) : []];
  const half = dense.length >> 1;
  const phases = [
    [...dense.slice(0, half), ...sparse.slice(0, 50)],
    sparse.slice(50, 100),
    sparse.slice(100, 125),
    [...dense.slice(half), ...sparse.slice(125)],
  ];
  const writes = phases.flat();
  const [from, to] = [clock.origin - 3n * clock.step, clock.origin + 2n * clock.step];
  const isErased = (row: Row, at: number) =>
    at < writes.length - phases[3]!.length && row.unit === 10 && row.time >= from && row.time < to;
  const stored = merged(writes.filter((row, at) => !isErased(row, at))).map((row) =>
    withAttribute(row, sparse),
  );
  const settings = (times = 1) => ({
    seed,
    numRuns: Math.ceil(runs * share * times),
    unbiased: true,
    includeErrorInReport: true,
    endOnFailure: isDense,
  });
  const model = placed<Sample>(domain.attributes ? SampleWithAttribute : Sample, place);
  let db: Client;
  let repo: Repository<Sample>;

  before(async () => {
    db = await pushed([model], await options());
    repo = db.repository(model);
    if (process.env.QUERY_SPLIT) {
      await repo.insert(phases[0]!.filter(({ time }) => time < clock.origin) as never);
      // The number can only be raised.
      const count = db.sql.raw(String(++regions));
      await (
        place === 'table'
          ? db.tableSql`ALTER DATABASE ${db.sql.raw(TABLE_DATABASE)} SET PROPERTIES data_region_group_num = ${count}`
          : db.sql`ALTER DATABASE ${db.sql.raw(TREE_DATABASE)} WITH DATA_REGION_GROUP_NUM = ${count}`
      ).execute();
    }
    // Two overlapping files, a deletion, and some rows in memory, all of which the server has to merge.
    const steps = [flush, flush, () => repo.delete({ where: { unit: 10 }, from, to })];
    for (const [at, rows] of phases.entries()) {
      await repo.insert(rows as never);
      await steps[at]?.();
    }
  });
  after(() => db?.close());

  const flush = () =>
    (place === 'table'
      ? db.tableSql`FLUSH ${db.sql.raw(TABLE_DATABASE)}`
      : db.sql`FLUSH ${db.sql.raw(TREE_DATABASE)}`
    ).execute();
  const filtered = ({ where, range }: Row) => {
    const inRange = (row: Row) => !range || (row.time >= range[0] && row.time < range[1]);
    const query = repo.query().where(where);
    return {
      query: (range ? query.range(range[0], range[1]) : query) as any,
      rows: stored.filter((row) => verdict(row, where) && inRange(row)),
    };
  };

  it('gives the rows that a naive evaluator gives', async () => {
    const property = fc.asyncProperty(random.randomRowQuery(domain, stored), async (shape) => {
      const { query: base, rows } = filtered(shape);
      const query = refined(shape.select ? base.select(...shape.select) : base, shape);
      await withSql(query, async () => {
        const actual: Row[] = await query.all();
        const all = sorted(rows, shape.order);
        const expected = sliced(all, shape);
        expect(actual.length, 'rows').to.equal(expected.length);

        // SQL leaves the order of ties open: each row must be one of those that tie for its position.
        const names = shape.select ?? Object.keys(stored[0]!);
        const sortNames = shape.order.map(([name]) => name);
        const text = (row: Row, some: string[]) => inspect(pick(row, some));
        const unused = all.map((row) => text(row, sortNames) + text(row, names));
        actual.forEach((row, at) => {
          const found = unused.indexOf(text(expected[at]!, sortNames) + text(row, names));
          if (found < 0) expect(pick(row, names), `row ${at}`).to.deep.equal(expected[at]);
          unused.splice(found, 1);
        });
        if (shape.order.length === 0 && !shape.select) {
          for (const device of partition(actual, KEYS))
            expect(device).to.deep.equal(sorted(device, ascending(['time'])));
        }
        if (shape.order.length === 0 && shape.offset) {
          const unsliced = await (shape.select ? base.select(...shape.select) : base).all();
          expect(actual, 'page').to.deep.equal(sliced(unsliced, shape));
        }
        expect(await query.count(), 'count').to.equal(expected.length);
      });
    });
    await fc.assert(property, settings());
  });

  it('gives the summaries that a naive evaluator gives', async () => {
    const property = fc.asyncProperty(random.randomSummaryQuery(domain, stored), async (shape) => {
      const { groupBy, window, aggregates, fill, having, range = [] } = shape;
      const { query: base, rows } = filtered(shape);
      let query = groupBy.length > 0 ? base.groupBy(...groupBy) : base;
      if (window) query = query.window(`${window.size}ns`, { step: `${window.step}ns` });
      query = aggregated(query, aggregates);
      if (fill) query = query.fill(fill);
      query = refined(having ? query.having(having) : query, shape);
      await withSql(query, async () => {
        const actual: Row[] = await query.all();
        const summaries = summarize(rows, KEYS, shape, range[0]!, range[1]!);
        const kept = summaries.filter((row) => verdict(row, having ?? {}));
        expect(actual).to.deep.equal(settled(sliced(sorted(kept, shape.order), shape), actual));
      });
    });
    await fc.assert(property, settings());
  });

  it('cuts the windows that a naive evaluator cuts', async () => {
    const property = fc.asyncProperty(random.randomRowWindowQuery(domain, stored), async (shape) => {
      const { rule, aggregates } = shape;
      const { query: base, rows } = filtered(shape);
      const window = 'session' in rule ? { session: `${rule.session}ns` } : rule;
      const query = aggregated(base.groupBy(...KEYS).window(window), aggregates);
      await withSql(query, async () => {
        const actual = sorted(await query.all(), ascending(KEYS));
        expect(actual).to.deep.equal(settled(rowWindows(rows, KEYS, rule, aggregates), actual));
      });
    });
    await fc.assert(property, settings(0.3));
  });

  it('downsamples to stored points that keep the ends and extremes of each bucket', async () => {
    const property = fc.asyncProperty(random.randomDownsampleQuery(domain, stored), async (shape) => {
      const { groupBy, field, buckets } = shape;
      const { query: base, rows } = filtered(shape);
      const query = (groupBy.length > 0 ? base.groupBy(...groupBy) : base).downsample(field, { buckets });
      await withSql(query, async () => {
        const actual = outlines(await query.all(), [], shape);
        const expected = outlines(
          rows.filter((row) => row[field] !== null),
          KEYS,
          shape,
        );
        const withoutPoints = (all: Row[]) => all.map((outline) => ({ ...outline, points: undefined }));
        expect(withoutPoints(actual)).to.deep.equal(withoutPoints(settled(expected, actual)));
        actual.forEach(({ points }, at) => {
          const all = expected[at]!.points;
          expect(points)
            .to.have.length.within(1, 4)
            .and.deep.include.members([all[0], all.at(-1)]);
          expect(all).to.deep.include.members(points);
        });
      });
    });
    await fc.assert(property, settings(0.2));
  });

  it('gives the latest rows and the devices that a naive evaluator gives', async () => {
    const where = fc.oneof(random.randomWhere(domain), random.randomWhere(domain, KEYS));
    const property = fc.asyncProperty(where, async (where) => {
      const devices = partition(filtered({ where }).rows, KEYS);
      const latest = devices.map(
        (rows) => merged(rows.map((row) => ({ ...row, time: rows.at(-1)!.time })))[0],
      );
      expect((await repo.latest(where)).map((row) => ({ ...row }))).to.deep.equal(latest);
      const listed = [...KEYS, ...(domain.attributes ?? [])];
      expect(await repo.devices(where)).to.deep.equal(devices.map(([row]) => pick(row!, listed)));
    });
    await fc.assert(property, settings(0.2));
  });
}

for (const setting of SETTINGS) {
  for (const place of EVERY_PLACE) {
    describe(`random queries (${place}, ${setting.name})`, function () {
      this.timeout(120_000 + runs * 1000);
      suite(place, setting);
    });
  }
}
