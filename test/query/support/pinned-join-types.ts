// Compiled by join-types.test.ts, and never run.
import type { ModelClass, Repository, ResultPage, SqlTag } from '../../../src/index.js';

type Meter = { site: 'east' | 'west'; id: number; time: Date; power: number };
type Weather = { site: string; id: string; at: number; wind: number };

declare const meters: Repository<Meter>;
declare const stations: Repository<Weather>;
declare const Meter: ModelClass<Meter>;
declare const sql: SqlTag;

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
declare function typeOf<A>(value: A): { is<B>(...proof: Same<A, B> extends true ? [] : [never]): void };

const [query, weather] = [meters.query(), stations.query()];
const hourly = query
  .groupBy('site')
  .window('1h')
  .aggregate((a) => ({ n: a.count() }));
const joined = query.select('power').asOf(weather.select('wind'), { as: 'w', on: ['site'], within: '1h' });

typeOf(await query.page({ size: 1, after: null })).is<ResultPage<Meter>>();
typeOf((await hourly.page({ size: 1 })).rows).is<{ site: 'east' | 'west'; time: Date; n: number }[]>();
typeOf(await joined.all()).is<{ power: number; w: { wind: number } | null }[]>();
typeOf((await joined.page({ size: 1 })).rows[0]!.w).is<{ wind: number } | null>();
typeOf((await joined.columns())['w.wind']).is<Float64Array>();
typeOf((await joined.asOf(hourly, { as: 'h', on: ['site'] }).first())?.h?.n).is<number | undefined>();
typeOf((await hourly.asOf(weather, { as: 'w', on: ['site'] }).all())[0]!.w).is<Weather | null>();
typeOf(await sql`SELECT * FROM ${Meter}`.as({ n: 'INT64', x: 'FLOAT', s: 'TEXT' }).all()).is<
  { n: bigint | null; x: number | null; s: string | null }[]
>();
meters.setAttributes({ site: 'east', id: 1 });

// @ts-expect-error no size
query.page({});
// @ts-expect-error raw SQL has no order to page by
sql`SHOW DEVICES`.page({ size: 1 });
// @ts-expect-error raw SQL as the other query
query.asOf(sql`SHOW DEVICES`, { as: 'w' });
// @ts-expect-error a join as the other query
query.asOf(joined, { as: 'w' });
// @ts-expect-error a property of one side only
query.asOf(weather, { as: 'w', on: ['power'] });
// @ts-expect-error a number against a string
query.asOf(weather, { as: 'w', on: ['id'] });
// @ts-expect-error a key that the summary does not have
query.asOf(hourly, { as: 'w', on: ['id'] });
// @ts-expect-error a name that is taken
query.asOf(weather, { as: 'power' });
// @ts-expect-error the same after a join
joined.asOf(weather, { as: 'w' });
// @ts-expect-error a left side without a time
query.groupBy('site').asOf(weather, { as: 'w' });
// @ts-expect-error a right side without a time
query.asOf(weather.groupBy('site'), { as: 'w' });
// @ts-expect-error a filter after a join
joined.where({});
// @ts-expect-error a nested row has no place in a model
joined.into(Meter);
// @ts-expect-error no IoTDB type
sql`SHOW DEVICES`.as({ n: 'number' });
// @ts-expect-error no such property
meters.setAttributes({ site: 'east', maker: 'x' });
