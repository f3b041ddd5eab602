// Compiled by types.test.ts, and never run.
import type { Table } from 'apache-arrow';
import type { ModelClass, Repository, Result, SqlTag } from '../../../src/index.js';

declare class Meter {
  site: 'east' | 'west';
  id: number;
  time: Date;
  power: number;
  count: bigint;
  fault: string | null;
  open?: boolean;
  seen: Date;
  raw: Uint8Array;
  describe(): string;
}

declare const repo: Repository<Meter>;
declare const fine: Repository<{ id: string; time: bigint; n: number }>;
declare const renamed: Repository<{ id: string; at: number; n: number }>;
declare const Hourly: ModelClass<{ id: number; start: Date; mean: number }>;
declare const sql: SqlTag;

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function typeOf<A>(value: A): { is<B>(...proof: Same<A, B> extends true ? [] : [never]): void };
declare function rowOf<R>(result: Result<R>): ReturnType<typeof typeOf<R>>;

const query = repo.query();
const hourly = query
  .groupBy('id')
  .window('1h')
  .aggregate((a) => ({ mean: a.avg('power') }));

// Result types
rowOf(query.where({ site: 'east' }).range(0, null).orderBy('time').limit(1).offset(1)).is<Meter>();
rowOf(query.select('fault', 'open').orderBy('power')).is<{ fault: string | null; open?: boolean }>();
rowOf(query.groupBy('site', 'id')).is<{ site: 'east' | 'west'; id: number }>();
rowOf(hourly.having({ mean: { gt: 1 } }).orderBy('mean')).is<{
  id: number;
  time: Date;
  mean: number | null;
}>();
rowOf(hourly.fill('previous')).is<{ id: number; time: Date; mean: number | null }>();
rowOf(hourly.fill({ value: 0 })).is<{ id: number; time: Date; mean: number }>();
rowOf(query.aggregate((a) => ({ n: a.count(), sum: a.sum('count'), top: a.max('count') }))).is<{
  n: number;
  sum: number | null;
  top: bigint | null;
}>();
rowOf(
  query.aggregate((a) => ({ open: a.last('open'), at: a.maxBy('time', 'power'), s: a.mode('site') })),
).is<{
  open: boolean | null;
  at: Date | null;
  s: 'east' | 'west' | null;
}>();
rowOf(query.window({ session: '5m' })).is<{ time: Date; endTime: Date }>();
rowOf(query.groupBy('id').downsample('power', { buckets: 9 })).is<{
  id: number;
  time: Date;
  power: number;
}>();
rowOf(fine.query().window('1h')).is<{ time: bigint }>();
rowOf(renamed.query().window('1h')).is<{ time: Date }>();
rowOf(renamed.query().window('1h', { unit: 'ms' })).is<{ time: number }>();
typeOf(await query.first()).is<Meter | undefined>();
typeOf(await query.count()).is<number>();
typeOf(await query.toArrow()).is<Table>();
typeOf(await repo.latest()).is<Meter[]>();

const columns = await query.columns();
typeOf([columns.power, columns.time]).is<Float64Array[]>();
typeOf(columns.count).is<BigInt64Array>();
typeOf(columns.open).is<Uint8Array>();
typeOf(columns.fault).is<(string | null)[]>();
typeOf(columns.nulls.power).is<Uint8Array | null>();

rowOf(query.groupBy('fault', 'open', 'count', 'seen')).is<{
  fault: string | null;
  count: bigint;
  seen: Date;
  open: boolean | null;
}>();
rowOf(
  query.aggregate((a) => ({
    used: a.increase('count', { maxGap: '1h' }),
    energy: a.integral('power', { per: '1h', method: 'linear' }),
    open: a.timeIn({ open: true }),
    p95: a.percentile('power', 0.95, { approximate: true }),
  })),
).is<{ used: number | null; energy: number | null; open: number | null; p95: number | null }>();
rowOf(hourly.fill('previous', { lookBack: '1d' })).is<{ id: number; time: Date; mean: number | null }>();
rowOf(query.window('1w', { align: 'clock' })).is<{ time: Date }>();

// What must compile
query.where({ count: { gt: 1.5 }, seen: { lt: '2024-01-01T00:00Z' }, open: null, site: { like: 'e%' } });
query.where({ OR: [{ NOT: { id: { in: [1] } } }, { raw: new Uint8Array(1) }] });
fine.query().where({ time: { gte: new Date() } });
hourly.into(Hourly);
repo.delete({ where: (await repo.devices())[0]! });

// What must not
// @ts-expect-error an unknown property
query.where({ powr: 1 });
// @ts-expect-error a method
query.select('describe');
// @ts-expect-error a value of another type
query.where({ power: '1' });
// @ts-expect-error a value outside the union
query.where({ site: 'north' });
// @ts-expect-error a pattern on a number
query.where({ power: { like: '1%' } });
// @ts-expect-error an order on a boolean
query.where({ open: { gt: false } });
// @ts-expect-error null in a list
query.where({ fault: { in: [null] } });
// @ts-expect-error the mean of text
query.aggregate((a) => ({ x: a.avg('fault') }));
// @ts-expect-error the maximum of bytes
query.aggregate((a) => ({ x: a.max('raw') }));
// @ts-expect-error no aggregate
query.aggregate(() => ({ x: 1 }));
// @ts-expect-error a time is no key
query.groupBy('time');
// @ts-expect-error nor is one that is a number
fine.query().groupBy('time');
// @ts-expect-error the rate of the time
fine.query().aggregate((a) => ({ x: a.rate('time') }));
// @ts-expect-error the median of text
query.aggregate((a) => ({ x: a.median('fault') }));
// @ts-expect-error an integral without a unit
query.aggregate((a) => ({ x: a.integral('power', {}) }));
// @ts-expect-error a method for a counter
query.aggregate((a) => ({ x: a.increase('power', { method: 'linear' }) }));
// @ts-expect-error only 'previous' looks back
hourly.fill('linear', { lookBack: '1d' });
// @ts-expect-error no windows to look back from
query.groupBy('id').fill('previous', { lookBack: '1d' });
// @ts-expect-error windows cut by the rows have no gaps
query.window({ count: 2 }).fill('previous', { lookBack: '1d' });
// @ts-expect-error nor do they follow the clock
query.window({ count: 2 }, { align: 'clock' });
// @ts-expect-error having without a summary
query.having({});
// @ts-expect-error a field after the summary
hourly.orderBy('power');
// @ts-expect-error the same in having
hourly.having({ power: 1 });
// @ts-expect-error a summary of a selection
query.select('power').groupBy('id');
// @ts-expect-error a property that was not selected
(await query.select('power').all())[0]!.fault;
// @ts-expect-error a target without a place for the result
hourly.aggregate((a) => ({ top: a.max('power') })).into(Hourly);
// @ts-expect-error neither where nor all
repo.delete({ to: new Date() });
// @ts-expect-error undefined in SQL
sql`${undefined}`;
