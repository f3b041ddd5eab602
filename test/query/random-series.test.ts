// QUERY_SEED picks the data and the queries; QUERY_RUNS is the number of queries of each kind in each place.
import { expect } from 'chai';
import fc from 'fast-check';
import { Attribute, Field, Key, Time } from '../../src/index.js';
import {
  type AggregateCall,
  ascending,
  type Order,
  type Row,
  sorted,
  verdict,
} from './support/naive-evaluator.js';
import { alignedStarts, MINUTE, seriesInRowWindows, summarizeSeries } from './support/naive-series.js';
import { pick } from './support/naive-windows.js';
import { EVERY_PLACE, useModel } from './support/places.js';
import { aggregated, refined, settled, sliced, withSql } from './support/random-checks.js';
import { oneOf, sometimes } from './support/random-rows.js';

const seed = Number(process.env.QUERY_SEED ?? 1);
const numRuns = Number(process.env.QUERY_RUNS ?? 40);
const settings = { seed, numRuns, unbiased: true, includeErrorInReport: true, endOnFailure: true };

const nullable = { nullable: true };
/** It reverses the order, so that no result on the stored values can be right by chance. */
const transform = { to: (value: number) => 10 - value * 4, from: (stored: number) => (10 - stored) / 4 };

class Meter {
  @Key() site!: string;
  @Key('number') unit!: number;
  @Time('ns') time!: bigint;
  @Field('DOUBLE', nullable) energy!: number | null;
  @Field('INT64', nullable) pulses!: bigint | null;
  @Field('FLOAT', nullable) power!: number | null;
  @Field('INT32', { nullable: true, transform }) price!: number | null;
  @Field('TEXT', nullable) state!: string | null;
  @Field('BOOLEAN', nullable) running!: boolean | null;
}

class MeterWithModel extends Meter {
  @Attribute() model!: string | null;
}

const KEYS = ['site', 'unit'];
const NUMBERS = ['energy', 'pulses', 'power', 'price'];
const HOUR = 60n * MINUTE;
/** The clocks of Berlin go forward and back then. Those of Santiago and Lord Howe change a week after the first. */
const CHANGES = [Date.UTC(2024, 2, 31, 1), Date.UTC(2024, 9, 27, 1), Date.UTC(2024, 3, 6, 20)];
const ZONES = [
  'Europe/Berlin',
  'Europe/Berlin',
  'America/Santiago',
  'Australia/Lord_Howe',
  'Asia/Kathmandu',
  'UTC',
];

const timeNear = (origin: bigint) =>
  fc
    .tuple(fc.integer({ min: -40, max: 40 }), oneOf([0n, 0n, 0n, 1_000_000n, 7n * MINUTE]))
    .map(([halfHours, off]) => origin + BigInt(halfHours) * 30n * MINUTE + off);

/** Counters that rise and restart, at irregular times that some devices share. */
function randomReadings(origin: bigint, hasModel: boolean, seed: number): Row[] {
  const orNull = <T>(choices: T[]) => fc.option(oneOf(choices), { freq: 3 });
  const reading = fc.record({
    time: timeNear(origin),
    rise: oneOf([0, 1, 2, 5, 9, 14, -1]),
    hasCounter: oneOf([true, true, false]),
    power: orNull([-3.5, 0, 0.25, 2, 7, 40]),
    price: orNull([-2, 0.25, 1, 1.5, 8]),
    state: orNull(['idle', 'busy', '']),
    running: orNull([true, false]),
  });
  const devices = [
    ['a', 1, 'x'],
    ['a', 2, 'y'],
    ['b', 1, 'x'],
    ['b', 10, null],
  ] as const;
  return devices.flatMap(([site, unit, model], at) => {
    const readings = fc.sample(reading, {
      seed: seed * 10 + at,
      numRuns: [25, 12, 3, 20][at],
      unbiased: true,
    });
    const unique = sorted([...new Map(readings.map((row) => [row.time, row])).values()], ascending(['time']));
    let counter = 3;
    return unique.flatMap(({ rise, hasCounter, ...row }) => {
      counter = rise < 0 ? 1 : counter + rise;
      const energy = hasCounter && unit !== 2 ? counter / 2 : null;
      // One counter lies beyond 2^53, where doubles would lose its rises.
      const pulses = hasCounter ? BigInt(counter) + (unit === 10 && counter > 2 ? 2n ** 60n : 0n) : null;
      const isEmpty = !hasCounter && Object.values(row).filter((value) => value !== null).length === 1;
      return isEmpty ? [] : [{ site, unit, ...row, energy, pulses, ...(hasModel && { model }) }];
    });
  });
}

const where = oneOf<Row>([
  { running: true },
  { site: 'a' },
  { site: 'b', unit: 10 },
  { power: { gt: 0 } },
  { price: { gte: 1 } },
  { NOT: { price: { gt: 0.3, lt: 8 } } },
  { OR: [{ price: { lt: 1 } }, { state: 'busy' }] },
  { state: { ne: 'idle' }, price: { in: [1, 1.5, 8] } },
]);

const options = (more = {}) =>
  fc.record({ maxGap: oneOf([1_800_000, 7_200_000]), ...more }, { requiredKeys: [] });
const method = oneOf(['previous', 'linear']);
const anAggregate = fc.oneof(
  fc.tuple(oneOf(['increase', 'rate']), oneOf(NUMBERS), options()),
  fc.tuple(
    oneOf(['integral']),
    oneOf([...NUMBERS, 'unit']),
    options({ method }).map((given) => ({ ...given, per: 3_600_000 })),
  ),
  fc.tuple(oneOf(['timeWeightedAvg']), oneOf(NUMBERS), options({ method })),
  fc.tuple(oneOf(['timeIn']), where, options()),
  fc.oneof(
    fc.tuple(oneOf(['percentile']), oneOf(NUMBERS), oneOf([0, 0.1, 0.75, 1])),
    fc.tuple(oneOf(['median']), oneOf(NUMBERS)),
  ),
  fc.oneof(
    fc.tuple(
      oneOf(['sum', 'avg', 'min', 'max', 'extreme', 'last', 'count']),
      oneOf(['price', 'price', 'power']),
    ),
    fc.tuple(oneOf(['countIf']), where),
  ),
) as fc.Arbitrary<AggregateCall>;
const aggregates = fc.array(anAggregate, { minLength: 1, maxLength: 3 });

/** Sums whose terms cancel differ by rounding errors, which are not small beside a result near 0. */
const rounded = (rows: Row[]) =>
  rows.map((row) =>
    Object.fromEntries(
      Object.entries(row).map(([name, value]) => [
        name,
        typeof value === 'number' && Math.abs(value) < 1e-12 ? 0 : value,
      ]),
    ),
  );

const knownStarts = new Map<string, bigint[]>();

/** The windows from three days before the range to its end. */
function windowsOf(
  { size, step, length, zone }: Row,
  origin: bigint,
  [from, to]: bigint[],
): [bigint, bigint][] {
  if (length === undefined) {
    const starts: bigint[] = [];
    for (let start = from! - ((72n * HOUR) / step) * step; start < to!; start += step) starts.push(start);
    return starts.map((start) => [start, start + size]);
  }
  const name = `${length} ${zone} ${origin}`;
  if (!knownStarts.has(name)) knownStarts.set(name, alignedStarts(length, zone, origin, origin + 48n * HOUR));
  const starts = knownStarts.get(name)!;
  return starts.map((start, at) => [start, starts[at + 1] ?? to!]);
}

for (const [at, place] of EVERY_PLACE.entries()) {
  describe(`random questions about series (${place})`, function () {
    this.timeout(60_000 + numRuns * 1000);
    const origin = BigInt(CHANGES[(at + seed) % CHANGES.length]!) * 1_000_000n;
    const attributes = place === 'table' ? ['model'] : [];
    const stored = randomReadings(origin, place === 'table', seed + at);
    const meters = useModel<Meter>(place === 'table' ? MeterWithModel : Meter, place, stored);
    const filtered = (filter: Row = {}) => ({
      query: meters.query().where(filter) as any,
      rows: stored.filter((row) => verdict(row, filter)),
    });
    const ownSeed = { ...settings, seed: seed * 10 + at };

    it('agree with a naive evaluator in groups and in windows on the clock', async () => {
      const span = fc.integer({ min: 1, max: 10 }).map((halfHours) => BigInt(halfHours) * 30n * MINUTE);
      const shapes = fc.record({
        filter: sometimes(where),
        range: fc
          .tuple(timeNear(origin - 10n * HOUR), oneOf([3n, 20n, 36n]))
          .map(([from, hours]) => [from, from + hours * HOUR] as [bigint, bigint]),
        groupBy: fc
          .oneof(
            fc.subarray(KEYS),
            fc.shuffledSubarray([...KEYS, 'state', 'running', 'pulses', ...attributes, ...attributes], {
              maxLength: 2,
            }),
          )
          .map((names) => [...new Set(names)]),
        window: fc.option(
          fc.oneof(
            fc.tuple(span, sometimes(span)).map(([size, step]): Row => ({ size, step: step ?? size })),
            fc.record({
              length: oneOf(['45m', '1h', '2h', '6h', '1d', '2d', '1w', '1mo']),
              zone: oneOf(ZONES),
            }),
          ),
          { nil: undefined, freq: 4 },
        ),
        aggregates,
        fill: sometimes(oneOf(['previous', 'previous', 'null'] as const)),
        lookBack: sometimes(oneOf([HOUR, 100n * MINUTE, 24n * HOUR])),
        having: sometimes(oneOf([{ a0: { ne: null } }, { a0: { gt: 0.123 } }])),
        limit: sometimes(fc.nat(20)),
      });
      const property = fc.asyncProperty(shapes, async (shape) => {
        const { groupBy, window, range, having } = shape as Row;
        const fill = window && shape.fill;
        const lookBack = fill === 'previous' ? shape.lookBack : undefined;
        const order: Order = window && shape.limit ? [['time', 'desc']] : [];
        const { query: base, rows } = filtered(shape.filter);
        let query = base.range(...range);
        if (groupBy.length > 0) query = query.groupBy(...groupBy);
        if (window?.size) query = query.window(`${window.size}ns`, { step: `${window.step}ns` });
        else if (window) query = query.window(window.length, { align: 'clock', zone: window.zone });
        query = aggregated(query, shape.aggregates);
        if (fill) query = query.fill(fill, lookBack && { lookBack: `${lookBack}ns` });
        query = refined(having ? query.having(having) : query, { ...shape, order });
        await withSql(query, async () => {
          const actual = rounded(await query.all());
          const windows = window && windowsOf(window, origin, range);
          const all = summarizeSeries(rows, KEYS, { ...shape, windows, fill, lookBack });
          const kept = rounded(all).filter((row) => verdict(row, having ?? {}));
          expect(actual).to.deep.equal(settled(sliced(sorted(kept, order), shape), actual));
        });
      });
      await fc.assert(property, ownSeed);
    });

    it('agree with it in windows cut by the rows', async () => {
      const rule = fc.oneof(
        fc.record({ session: oneOf([HOUR, 2n * HOUR]) }),
        fc.record({ variation: oneOf(['state', 'running']) }),
        fc.record({ variation: oneOf(['price']), delta: oneOf([1, 3]) }),
        fc.record({ condition: where, minRows: oneOf([1, 2]) }),
        fc.record({ count: oneOf([1, 2, 3]), keepPartial: fc.boolean() }),
      );
      const groupBy = [...attributes, ...KEYS];
      const property = fc.asyncProperty(
        sometimes(where),
        rule,
        aggregates,
        async (filter, rule, aggregates) => {
          const { query: base, rows } = filtered(filter);
          const window = 'session' in rule ? { session: `${rule.session}ns` } : rule;
          const query = aggregated(base.groupBy(...groupBy).window(window), aggregates);
          await withSql(query, async () => {
            const actual = rounded(sorted(await query.all(), ascending(KEYS)));
            expect(actual).to.deep.equal(
              settled(rounded(seriesInRowWindows(rows, KEYS, rule, { groupBy, aggregates })), actual),
            );
          });
        },
      );
      await fc.assert(property, { ...ownSeed, numRuns: Math.ceil(numRuns / 2) });
    });

    it('agree with it on rows filtered and sorted by a transformed field', async () => {
      const property = fc.asyncProperty(where, fc.boolean(), fc.nat(8), async (filter, byPrice, offset) => {
        const order = [...(byPrice ? [['price', 'desc']] : []), ...ascending(['time', ...KEYS])] as Order;
        const { query, rows } = filtered(filter);
        const shape = { order, offset, limit: 9 };
        const expected = sliced(sorted(rows, order), shape).map((row) => pick(row, ['time', 'unit']));
        expect(await refined(query.select('time', 'unit'), shape).all()).to.deep.equal(expected);
        expect(await query.count()).to.equal(rows.length);
      });
      await fc.assert(property, { ...ownSeed, numRuns: Math.ceil(numRuns / 8) });
    });
  });
}
