import fc from 'fast-check';
import type { AggregateCall, Order, Row, SummaryShape } from './naive-evaluator.js';
import {
  type Domain,
  FIELDS,
  KEYS,
  oneOf,
  propertiesIn,
  sometimes,
  STRANGERS,
  timeOn,
  VALUES,
} from './random-rows.js';

const UNORDERED = ['flag', 'bytes'];

function filterOn(name: string, domain: Domain): fc.Arbitrary<Row> {
  const value =
    name === 'time'
      ? fc.tuple(timeOn(domain), oneOf([0n, 0n, 1n])).map(([time, off]) => time + off)
      : oneOf([...VALUES[name]!, ...(STRANGERS[name] ?? [])].filter((each) => !Number.isNaN(each)));
  const operator = (ops: string[], operand: fc.Arbitrary<unknown>) =>
    fc.tuple(oneOf(ops), operand).map(([op, given]) => ({ [op]: given }));
  const tests = [
    value,
    operator(['eq', 'ne'], fc.option(value, { freq: 2 })),
    operator(['in', 'notIn'], fc.array(value, { maxLength: 4 })),
  ];
  if (!UNORDERED.includes(name))
    tests.push(operator(['gt', 'gte', 'lt', 'lte'], value), fc.record({ gte: value, lt: value }));
  if (['farm', 'text', 'label', 'site'].includes(name)) {
    const like = fc.array(oneOf(['%', '%', '_', 'a', 'n', '\\%', '\\\\', "'", '🙂', '*']), { maxLength: 3 });
    const regexp = oneOf<unknown>(['a', '^.$', 'a$', '^[a-z]+$', '^(a|n)\\w', '\\p{L}', '[^a]', '', /b/i]);
    tests.push(
      operator(
        ['like'],
        like.map((parts) => parts.join('')),
      ),
      operator(['regexp'], regexp),
    );
  }
  return fc.oneof(...tests).map((filter) => ({ [name]: filter }));
}

export function randomWhere(
  domain: Domain,
  names = [...propertiesIn(domain), ...KEYS, 'time'],
  depth = 3,
): fc.Arbitrary<Row> {
  const leaf = fc.oneof(...names.map((name) => filterOn(name, domain)));
  if (depth === 0) return leaf;
  const inner = randomWhere(domain, names, depth - 1);
  const list = fc.array(inner, { minLength: 2, maxLength: 3 });
  const nested = [fc.record({ AND: list }), fc.record({ OR: list }), fc.record({ NOT: inner })];
  return fc.oneof({ arbitrary: leaf, weight: 6 - depth }, ...nested);
}

function orderOn(names: string[]): fc.Arbitrary<Order> {
  const term = fc.tuple(oneOf(names), oneOf<'asc' | 'desc'>(['asc', 'desc']));
  return fc.uniqueArray(term, { maxLength: 2, selector: ([name]) => name });
}

const keysFirst = (domain: Domain) =>
  fc
    .tuple(orderOn(KEYS), orderOn(['time', 'time', ...propertiesIn(domain).slice(KEYS.length)]))
    .map((parts) => parts.flat());

const slice = { limit: sometimes(fc.nat(12)), offset: sometimes(fc.nat(6)) };

/** In a long domain, most ranges and their windows should be many. */
const margin = ({ reach = 0, step }: Domain) => BigInt(reach / 2) * step;

/** Now and then far from all rows, where the devices have no time partition. */
const rangeOn = (domain: Domain) =>
  fc
    .tuple(timeOn(domain), timeOn(domain), oneOf([0n, 0n, 0n, 0n, 0n, 0n, 100n]))
    .map(([a, b, shift]) => (a < b ? [a, b] : [b, a]).map((time) => time + shift * domain.step))
    .map(([from, to]) => [from! - margin(domain), to! + margin(domain)]);

/** Half the time narrowed to one device or farm, since those queries are planned differently. */
function filters(domain: Domain, rows: Row[]) {
  const pinned = fc
    .tuple(oneOf(rows), fc.boolean())
    .map(([{ farm, unit }, both]) => (both ? { farm, unit } : { farm }));
  return fc
    .tuple(sometimes(pinned), fc.option(randomWhere(domain), { nil: undefined, freq: 3 }))
    .map((all) => ({ AND: all.filter(Boolean) }));
}

export function randomRowQuery(domain: Domain, rows: Row[]) {
  return fc.record({
    where: filters(domain, rows),
    range: sometimes(rangeOn(domain)),
    select: sometimes(fc.subarray(propertiesIn(domain), { minLength: 1, maxLength: 3 })),
    order: fc.oneof(
      {
        arbitrary: orderOn([...propertiesIn(domain), ...KEYS, ...KEYS, 'time', 'time', 'time', 'time']),
        weight: 3,
      },
      keysFirst(domain),
    ),
    ...slice,
  });
}

const NUMBERS = ['double', 'float', 'int', 'unit'];
/** Their results are open or inexact, so nothing may sort or filter by them. */
const LOOSE = /^(minBy|maxBy|stddev|variance)/;

/** Those that a server may finish by itself. */
const PLAIN_AGGREGATE = oneOf<AggregateCall>([
  ['count'],
  ['count', 'text'],
  ['sum', 'double'],
  ['avg', 'double'],
  ['avg', 'float'],
  ['sum', 'int'],
  ['min', 'int'],
  ['max', 'big'],
]);

/** Mostly on fields alone, which is what the server can take. */
const runCondition = (domain: Domain) =>
  fc.oneof(
    { arbitrary: randomWhere(domain, FIELDS, 1), weight: 4 },
    randomWhere(domain, propertiesIn(domain), 1),
  );

function randomAggregate(domain: Domain): fc.Arbitrary<AggregateCall> {
  const properties = propertiesIn(domain);
  const ordered = properties.filter((name) => !UNORDERED.includes(name));
  return fc.oneof(
    fc.tuple(oneOf(['count', 'count', 'minTime', 'maxTime', 'timeDuration'])),
    fc.tuple(oneOf(['count', 'first', 'last', 'minTime', 'maxTime', 'timeDuration']), oneOf(properties)),
    fc.tuple(
      oneOf(['sum', 'avg', 'extreme', 'stddev', 'stddevPop', 'variance', 'variancePop']),
      oneOf(NUMBERS),
    ),
    fc.tuple(oneOf(['min', 'max']), oneOf(ordered)),
    fc.oneof(
      fc.tuple(oneOf(['minBy', 'maxBy']), oneOf(properties), oneOf(ordered)),
      fc.tuple(oneOf(['minBy', 'maxBy']), oneOf(['time']), oneOf(ordered)),
      fc.tuple(oneOf(['mode', 'countDistinct']), oneOf(properties)),
      fc.tuple(oneOf(['countIf']), randomWhere(domain, properties, 1)),
      fc.tuple(oneOf(['countRuns']), runCondition(domain), fc.record({ minRows: oneOf([1, 1, 2]) })),
    ),
  );
}

export function randomSummaryQuery(domain: Domain, rows: Row[]) {
  const span = fc.integer({ min: 1, max: domain.reach ? 4 : 12 }).map((n) => BigInt(n) * domain.step);
  const window = fc.tuple(span, sometimes(span)).map(([size, step]) => ({ size, step: step ?? size }));
  return fc
    .record({
      where: filters(domain, rows),
      range: rangeOn(domain),
      ranged: fc.boolean(),
      groupBy: fc.shuffledSubarray(KEYS),
      window: sometimes(window),
      aggregates: fc.oneof(
        { arbitrary: fc.array(randomAggregate(domain), { minLength: 1, maxLength: 3 }), weight: 3 },
        fc.array(PLAIN_AGGREGATE, { minLength: 1, maxLength: 2 }),
      ),
      fill: sometimes(oneOf<SummaryShape['fill']>(['previous', 'linear', 'null'])),
      having: sometimes(oneOf([{ a0: null }, { a0: { ne: null } }])),
      bound: sometimes(oneOf([{ a0: { gt: 1 } }, { a0: { ne: 0 } }, { NOT: { a0: { gte: 2.5 } } }])),
      order: orderOn(['a0', 'farm', 'unit', 'time']),
      ...slice,
    })
    .map(({ ranged, bound, ...query }) => {
      const { aggregates, groupBy } = query;
      const hasRuns = aggregates.some(([each]) => each === 'countRuns');
      const overlaps = query.window && query.window.step < query.window.size;
      const window = hasRuns && overlaps ? { ...query.window!, step: query.window!.size } : query.window;
      const [name, property] = aggregates[0]!;
      const isLoose = LOOSE.test(name) || property === 'float';
      const sortable = [...groupBy, ...(window ? ['time'] : []), ...(isLoose ? [] : ['a0'])];
      const takesBound = /^(count|sum|avg)/.test(name) && query.fill !== 'linear';
      const isOpen = aggregates.some(([each]) => each.endsWith('By'));
      const areDoubles = aggregates.every(([each]) => /^(sum|avg|count|timeDuration)/.test(each));
      const fill = isOpen || (query.fill === 'linear' && !areDoubles) ? 'null' : query.fill;
      return {
        ...query,
        window,
        range: ranged || window ? query.range : undefined,
        fill: window && query.fill && fill,
        having: name.endsWith('By')
          ? undefined
          : takesBound
            ? query.having && (bound ?? query.having)
            : query.having,
        order: query.order.filter(([each]) => sortable.includes(each)),
      };
    });
}

export function randomRowWindowQuery(domain: Domain, rows: Row[]) {
  const rule = fc.oneof(
    fc.record({ session: fc.integer({ min: 1, max: 4 }).map((n) => BigInt(n) * domain.step) }),
    fc.record({ variation: oneOf(propertiesIn(domain)) }),
    fc.record({ variation: oneOf([...NUMBERS, 'big']), delta: oneOf([0.25, 1, 2.5, 1e-7, 3e9]) }),
    fc.record({ condition: runCondition(domain), minRows: oneOf([1, 1, 2, 3]) }),
    fc.record({ count: fc.integer({ min: 1, max: 5 }), keepPartial: oneOf([false, false, true]) }),
  );
  return fc.record({
    where: filters(domain, rows),
    range: sometimes(rangeOn(domain)),
    rule,
    aggregates: fc.array(randomAggregate(domain), { minLength: 1, maxLength: 2 }),
  });
}

export function randomDownsampleQuery(domain: Domain, rows: Row[]) {
  return fc.record({
    where: filters(domain, rows),
    range: rangeOn(domain),
    groupBy: fc.shuffledSubarray(KEYS),
    field: oneOf(['double', 'float', 'int', 'big']),
    buckets: fc.integer({ min: 1, max: domain.reach ?? 5 }),
    tick: fc.constant(domain.step % 1_000_000n === 0n ? 1_000_000n : 1n),
  });
}
