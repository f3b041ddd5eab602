// Unfiltered aggregates come from the server's statistics, which random filters seldom leave in use.
import { expect } from 'chai';
import fc from 'fast-check';
import { Field, Key, Time } from '../../src/index.js';
import { TABLE_DATABASE, TREE_DATABASE } from '../support/names.js';
import {
  type AggregateCall,
  ascending,
  partition,
  type Row,
  sorted,
  summarize,
  verdict,
} from './support/naive-evaluator.js';
import { BOTH_MODELS, useModel } from './support/places.js';
import { aggregated, settled, withSql } from './support/random-checks.js';
import { FIELDS, oneOf, VALUES } from './support/random-rows.js';
import { plain } from './support/turbines.js';

const seed = Number(process.env.QUERY_SEED ?? 1);
const TYPES = 'DOUBLE FLOAT INT32 INT64 TEXT STRING BOOLEAN DATE TIMESTAMP BLOB'.split(' ');
const MS = 1_000_000n;
const wrapped = { to: ({ inner }: Row) => inner, from: (inner: unknown) => ({ inner }) };

function callsFor(field: string, isTransformed: boolean): AggregateCall[] {
  const isOrdered = !isTransformed && field !== 'flag' && field !== 'bytes';
  const names = [
    ...['count', 'first', 'last', 'minTime', 'maxTime', 'timeDuration', 'mode', 'countDistinct'],
    ...(isOrdered ? ['min', 'max'] : []),
    ...(isOrdered && ['double', 'float', 'int'].includes(field) ? ['sum', 'avg', 'extreme', 'stddev'] : []),
  ];
  return [
    ...names.map((name): AggregateCall => [name, 'v']),
    ...['minBy', 'maxBy'].map((name): AggregateCall =>
      isOrdered ? [name, 'time', 'v'] : [name, 'v', 'time'],
    ),
  ];
}

const CASES = [
  ...FIELDS.map((field) => ({ field, isTransformed: false })),
  { field: 'int', isTransformed: true },
];

for (const place of BOTH_MODELS) {
  for (const [at, { field, isTransformed }] of CASES.entries()) {
    const type = TYPES[FIELDS.indexOf(field)]!;
    describe(`a model of one ${isTransformed ? 'transformed ' : ''}${type} field, overwritten across flushes (${place})`, () => {
      class Single {
        @Key() id!: string;
        @Time('ns') time!: bigint;
        @Field(type as 'INT32', { nullable: true, ...(isTransformed && { transform: wrapped }) }) v!: any;
      }
      const single = useModel(Single, place);
      const write = fc.record({
        id: oneOf(['a', 'b']),
        time: fc.bigInt(0n, 9n).map((time) => time * MS),
        v: fc.option(oneOf(VALUES[field]!), { freq: 3 }),
      });
      const writes: Row[] = fc.sample(write, { seed: seed * 100 + at, numRuns: 18, unbiased: true });
      const unwrapped = (rows: Row[]) =>
        rows.map((row) =>
          Object.fromEntries(Object.entries(row).map(([name, value]) => [name, value?.inner ?? value])),
        );

      /** Only a table stores a row without a value, and only through SQL. */
      async function store(rows: Row[]) {
        const { db, repo, model } = single;
        for (const { id, time, v } of rows.filter((row) => row.v === null && place === 'table'))
          await db.tableSql`INSERT INTO ${db.sql.raw(model.location)}(time, id, v) VALUES (${time / MS}, ${id}, ${v})`.execute();
        const values = rows.filter(({ v }) => v !== null);
        await repo.insert(
          values.map((row) => ({ ...row, v: isTransformed ? { inner: row.v } : row.v })) as never,
        );
      }

      async function check(written: Row[], calls: AggregateCall[]) {
        const rows = partition(written, ['id', 'time'])
          .map((same) => same.findLast(({ v }) => v !== null) ?? same[0]!)
          .filter(({ v }) => v !== null || place === 'table');
        for (const where of [{}, { v: null }, { time: { gte: 7n * MS } }, { v: { ne: null } }]) {
          const [query, kept] = [single.query().where(where), rows.filter((row) => verdict(row, where))];
          expect(unwrapped(await query.all())).to.deep.equal(kept);
          expect(await query.count()).to.equal(kept.length);
        }
        const latest = partition(
          rows.filter(({ v }) => v !== null),
          ['id'],
        ).map((device) => sorted(device, ascending(['time'])).at(-1));
        expect(unwrapped(plain(await single.repo.latest()))).to.deep.equal(latest);

        for (const [turn, call] of calls.entries()) {
          const window = (turn + seed) % 3 === 0 ? { size: 5n * MS, step: 5n * MS } : undefined;
          const aggregates: AggregateCall[] = (turn + seed) % 2 ? [call] : [call, ['count']];
          const groups = single.query().groupBy('id');
          const query = aggregated(window ? groups.range(0, 10).window('5ms') : groups, aggregates);
          await withSql(query, async () => {
            const actual = unwrapped(await query.all());
            const expected = summarize(rows, ['id'], { groupBy: ['id'], window, aggregates }, 0n, 10n * MS);
            expect(actual).to.deep.equal(settled(expected, actual));
          });
        }
      }

      it('gives the rows, latest values and aggregates that a naive evaluator gives', async () => {
        const { db } = single;
        const flush =
          place === 'table'
            ? db.tableSql`FLUSH ${db.sql.raw(TABLE_DATABASE)}`
            : db.sql`FLUSH ${db.sql.raw(TREE_DATABASE)}`;
        // The first file has no nulls, so that the server's own aggregates are used.
        const first = writes.slice(0, 6).filter(({ v }) => v !== null);
        await store(first);
        await flush.execute();
        await check(first, callsFor(field, isTransformed));
        await store(writes.slice(6, 12));
        await flush.execute();
        await store(writes.slice(12));
        await check([...first, ...writes.slice(6)], callsFor(field, isTransformed));
      });
    });
  }
}
