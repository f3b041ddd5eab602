import fc from 'fast-check';
import { Field, Key, Time } from '../../../src/index.js';
import type { AggregateCall, Order, Row, SummaryShape } from './naive-evaluator.js';

const nullable = { nullable: true };

export class Sample {
  @Key() farm!: string;
  @Key('number') unit!: number;
  @Time('ns') time!: bigint;
  @Field('DOUBLE', nullable) double!: number | null;
  @Field('FLOAT', nullable) float!: number | null;
  @Field('INT32', nullable) int!: number | null;
  @Field('INT64', nullable) big!: bigint | null;
  @Field('TEXT', nullable) text!: string | null;
  @Field('STRING', nullable) label!: string | null;
  @Field('BOOLEAN', nullable) flag!: boolean | null;
  @Field('DATE', nullable) day!: string | null;
  @Field('TIMESTAMP', nullable) seen!: Date | null;
  @Field('BLOB', nullable) bytes!: Uint8Array | null;
}

/** Rows lie at `origin + n * step` nanoseconds. */
export interface Clock {
  origin: bigint;
  step: bigint;
}

const TEXTS = ['', 'a', 'ab', 'B', "it's", 'a%', 'a\\', 'a\n', 'é', '\uffee', '🙂'];
const VALUES: Record<string, unknown[]> = {
  farm: ['north', 'north 2', 'é', '', 'a`*'],
  unit: [-1, 2, 10],
  double: [-2.5, -1, 0, 0.25, 1, 3, 1000],
  float: [-3, -0, 0, Math.fround(1.1), 2, 2.5, 3, 7, NaN],
  int: [-(2 ** 31), -2, 0, 1, 2, 7],
  big: [-5n, 0n, 3n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 53n + 2n],
  text: TEXTS,
  label: TEXTS,
  flag: [true, false],
  day: ['1999-12-31', '2024-02-29', '2024-03-01'],
  seen: [new Date(-5), new Date(0), new Date(1_700_000_000_000), new Date(1_700_000_000_001)],
  bytes: [Buffer.of(), Buffer.of(0), Buffer.of(0x7f), Buffer.of(0x80, 1)],
};
/** Operands that no row holds. */
const STRANGERS: Record<string, unknown[]> = {
  farm: ['o', 'time', '*'],
  unit: [2.5, 9],
  double: [0.1, 1e300, -Infinity],
  float: [1e39],
  int: [1.5, -0.5, 2 ** 31, -Infinity],
  big: [2.5, 3, 2n ** 63n, -(2n ** 63n)],
};

export const KEYS = ['farm', 'unit'];
export const FIELDS = Object.keys(VALUES).slice(KEYS.length);
const PROPERTIES = [...KEYS, 'time', ...FIELDS];
const UNORDERED = ['flag', 'bytes'];
const ORDERED = PROPERTIES.filter((name) => !UNORDERED.includes(name));

const oneOf = <T>(choices: T[]) => fc.constantFrom(...choices);
const sometimes = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const timeOn = ({ origin, step }: Clock) =>
  fc.integer({ min: -22, max: 22 }).map((n) => origin + BigInt(n) * step);

/** Sparse rows, some at the same device and time. Each device lacks some fields altogether. */
export function randomRows(clock: Clock, seed: number): Row[] {
  const device = fc.record({
    farm: oneOf(VALUES.farm!),
    unit: oneOf(VALUES.unit!),
    lacks: fc.subarray(FIELDS, { maxLength: 4 }),
    hasNaN: oneOf([true, false, false]),
  });
  const devices = fc.sample(device, { seed, numRuns: 9, unbiased: true });
  const cells = Object.fromEntries(
    FIELDS.map((name) => [name, fc.option(oneOf(VALUES[name]!), { freq: 2 })]),
  );
  const row = fc.tuple(
    oneOf(devices),
    timeOn(clock),
    fc.record(cells),
    fc.option(oneOf(FIELDS), { freq: 2 }),
  );
  return fc
    .sample(row, { seed, numRuns: 150, unbiased: true })
    .map(([{ lacks, hasNaN, ...keys }, time, values, only]) => {
      const dropped = (name: string) =>
        lacks.includes(name) || (only !== null && name !== only) || (!hasNaN && Number.isNaN(values[name]));
      return {
        ...keys,
        time,
        ...Object.fromEntries(FIELDS.map((name) => [name, dropped(name) ? null : values[name]])),
      };
    });
}

function filterOn(name: string, clock: Clock): fc.Arbitrary<Row> {
  const value =
    name === 'time'
      ? fc.tuple(timeOn(clock), oneOf([0n, 0n, 1n])).map(([time, off]) => time + off)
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
  if (['farm', 'text', 'label'].includes(name)) {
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
  clock: Clock,
  names = [...PROPERTIES, ...KEYS, 'time'],
  depth = 3,
): fc.Arbitrary<Row> {
  const leaf = fc.oneof(...names.map((name) => filterOn(name, clock)));
  if (depth === 0) return leaf;
  const inner = randomWhere(clock, names, depth - 1);
  const list = fc.array(inner, { minLength: 2, maxLength: 3 });
  const nested = [fc.record({ AND: list }), fc.record({ OR: list }), fc.record({ NOT: inner })];
  return fc.oneof({ arbitrary: leaf, weight: 6 - depth }, ...nested);
}

function orderOn(names: string[]): fc.Arbitrary<Order> {
  const term = fc.tuple(oneOf(names), oneOf<'asc' | 'desc'>(['asc', 'desc']));
  return fc.uniqueArray(term, { maxLength: 2, selector: ([name]) => name });
}

const slice = { limit: sometimes(fc.nat(12)), offset: sometimes(fc.nat(6)) };

/** Now and then far from all rows, where the devices have no time partition. */
const rangeOn = (clock: Clock) =>
  fc
    .tuple(timeOn(clock), timeOn(clock), oneOf([0n, 0n, 0n, 0n, 0n, 0n, 100n]))
    .map(([a, b, shift]) => (a < b ? [a, b] : [b, a]).map((time) => time + shift * clock.step));

/** Half the time narrowed to one device or farm, since those queries are planned differently. */
function filters(clock: Clock, rows: Row[]) {
  const pinned = fc
    .tuple(oneOf(rows), fc.boolean())
    .map(([{ farm, unit }, both]) => (both ? { farm, unit } : { farm }));
  return fc
    .tuple(sometimes(pinned), fc.option(randomWhere(clock), { nil: undefined, freq: 3 }))
    .map((all) => ({ AND: all.filter(Boolean) }));
}

export function randomRowQuery(clock: Clock, rows: Row[]) {
  return fc.record({
    where: filters(clock, rows),
    range: sometimes(rangeOn(clock)),
    select: sometimes(fc.subarray(PROPERTIES, { minLength: 1, maxLength: 3 })),
    order: orderOn([...PROPERTIES, ...KEYS, ...KEYS, 'time', 'time', 'time', 'time']),
    ...slice,
  });
}

const NUMBERS = ['double', 'float', 'int', 'unit'];
/** Their results are open or inexact, so nothing may sort or filter by them. */
const LOOSE = /^(minBy|maxBy|stddev|variance)/;

function randomAggregate(clock: Clock): fc.Arbitrary<AggregateCall> {
  return fc.oneof(
    fc.tuple(oneOf(['count', 'count', 'minTime', 'maxTime', 'timeDuration'])),
    fc.tuple(oneOf(['count', 'first', 'last', 'minTime', 'maxTime', 'timeDuration']), oneOf(PROPERTIES)),
    fc.tuple(
      oneOf(['sum', 'avg', 'extreme', 'stddev', 'stddevPop', 'variance', 'variancePop']),
      oneOf(NUMBERS),
    ),
    fc.tuple(oneOf(['min', 'max']), oneOf(ORDERED)),
    fc.oneof(
      fc.tuple(oneOf(['minBy', 'maxBy']), oneOf(PROPERTIES), oneOf(ORDERED)),
      fc.tuple(oneOf(['minBy', 'maxBy']), oneOf(['time']), oneOf(ORDERED)),
      fc.tuple(oneOf(['mode', 'countDistinct']), oneOf(PROPERTIES)),
      fc.tuple(oneOf(['countIf']), randomWhere(clock, PROPERTIES, 1)),
    ),
  );
}

export function randomSummaryQuery(clock: Clock, rows: Row[]) {
  const span = fc.integer({ min: 1, max: 12 }).map((n) => BigInt(n) * clock.step);
  const window = fc.tuple(span, sometimes(span)).map(([size, step]) => ({ size, step: step ?? size }));
  return fc
    .record({
      where: filters(clock, rows),
      range: rangeOn(clock),
      ranged: fc.boolean(),
      groupBy: fc.shuffledSubarray(KEYS),
      window: sometimes(window),
      aggregates: fc.array(randomAggregate(clock), { minLength: 1, maxLength: 3 }),
      fill: sometimes(oneOf<SummaryShape['fill']>(['previous', 'linear', 'null'])),
      having: sometimes(oneOf([{ a0: null }, { a0: { ne: null } }])),
      order: orderOn(['a0', 'farm', 'time']),
      ...slice,
    })
    .map(({ ranged, ...query }) => {
      const { window, aggregates, groupBy } = query;
      const [name, property] = aggregates[0]!;
      const isLoose = LOOSE.test(name) || property === 'float';
      const sortable = [...groupBy, ...(window ? ['time'] : []), ...(isLoose ? [] : ['a0'])];
      const isOpen = aggregates.some(([each]) => each.endsWith('By'));
      const areDoubles = aggregates.every(([each]) => /^(sum|avg|count|timeDuration)/.test(each));
      const fill = isOpen || (query.fill === 'linear' && !areDoubles) ? 'null' : query.fill;
      return {
        ...query,
        range: ranged || window ? query.range : undefined,
        fill: window && query.fill && fill,
        having: name.endsWith('By')
          ? undefined
          : name.startsWith('count')
            ? query.having && { a0: { gt: 1 } }
            : query.having,
        order: query.order.filter(([each]) => sortable.includes(each)),
      };
    });
}
