// The jobs of queries.ts. Each has the hand-written statements that answer it, of which the fastest counts.
import type { Repository } from 'iotdb-orm';
import { fieldsOf } from './clients/workload.js';
import { ALARM, DAY, type DataSet, START, type Storage } from './query-data.js';

export interface QueryJob {
  readonly title: string;
  readonly data: DataSet;
  readonly orm: (repository: Repository<Record<string, unknown>>) => Promise<unknown>;
  /** `source` is the model's path or table. */
  readonly sql: Record<Storage, (source: string) => string[]>;
  /** The last column of each statement, and this property of the ORM's rows, must have the same sum. */
  readonly checked?: string;
}

const FIELDS = Object.keys(fieldsOf('plain')).reverse();
const END = START + 24 * DAY;
const each = (call: (field: string) => string): string => FIELDS.map(call).join(', ');
const ALL = FIELDS.join(', ');
const NEWEST = `max(time), ${each((field) => `last(${field})`)}`;
const NEWEST_ROW = `last(time), ${each((field) => `last_by(${field}, time)`)}`;

function latestOfOne(data: DataSet): QueryJob {
  return {
    title: `latest() of one device in '${data}'`,
    data,
    orm: (repository) => repository.latest({ id: 'd7' }),
    checked: 'power',
    sql: {
      tree: (path) => [
        `SELECT max_time(power), ${each((field) => `last_value(${field})`)} FROM ${path}.d7`,
        `SELECT LAST * FROM ${path}.d7`,
      ],
      table: (table) =>
        [NEWEST, NEWEST_ROW].map((list) => `SELECT id, ${list} FROM ${table} WHERE id = 'd7' GROUP BY id`),
    },
  };
}

function countOfOne(data: DataSet): QueryJob {
  return {
    title: `count() of one device in '${data}'`,
    data,
    orm: (repository) => repository.query().where({ id: 'd0' }).count(),
    sql: {
      tree: (path) => [`SELECT count_time(*) FROM ${path}.d0`],
      table: (table) =>
        ['', ' GROUP BY id'].map((tail) => `SELECT count(*) FROM ${table} WHERE id = 'd0'${tail}`),
    },
  };
}

function newestOfOne(data: DataSet): QueryJob {
  return {
    title: `Newest 100 rows of one device in '${data}'`,
    data,
    orm: (repository) => repository.query().where({ id: 'd0' }).orderBy('time', 'desc').limit(100).all(),
    checked: 'power',
    sql: {
      tree: (path) => [`SELECT ${ALL} FROM ${path}.d0 ORDER BY time DESC LIMIT 100`],
      table: (table) => [
        `SELECT time, ${ALL} FROM ${table} WHERE id = 'd0' ORDER BY id, time DESC LIMIT 100`,
      ],
    },
  };
}

export const QUERY_JOBS: readonly QueryJob[] = [
  {
    title: 'A filter that 100 of 2 million rows pass',
    data: 'long',
    orm: (repository) =>
      repository
        .query()
        .where({ id: 'd0', power: { gt: ALARM } })
        .all(),
    checked: 'power',
    sql: {
      tree: (path) => [`SELECT ${ALL} FROM ${path}.d0 WHERE power > ${ALARM}`],
      table: (table) => [`SELECT time, ${ALL} FROM ${table} WHERE id = 'd0' AND power > ${ALARM}`],
    },
  },
  {
    title: 'Daily mean and peak over 2 million rows',
    data: 'long',
    orm: (repository) =>
      repository
        .query()
        .where({ id: 'd0' })
        .range(START, END)
        .window('24h')
        .aggregate((a) => ({ mean: a.avg('power'), peak: a.max('power') }))
        .all(),
    checked: 'peak',
    sql: {
      tree: (path) => [
        `SELECT avg(power), max_value(power) FROM ${path}.d0 GROUP BY ([${START}, ${END}), 1d)`,
      ],
      table: (table) => [
        `SELECT id, date_bin(1d, time), avg(power), max(power) FROM ${table} ` +
          `WHERE id = 'd0' AND time >= ${START} AND time < ${END} GROUP BY 1, 2`,
      ],
    },
  },
  {
    title: 'One field of a model with 100',
    data: 'wide',
    orm: (repository) => repository.query().where({ id: 'd0' }).select('time', 'power').all(),
    checked: 'power',
    sql: {
      tree: (path) => [`SELECT power FROM ${path}.d0`],
      table: (table) => [`SELECT time, power FROM ${table} WHERE id = 'd0'`],
    },
  },
  {
    title: 'latest() of 2,000 devices',
    data: 'fleet',
    orm: (repository) => repository.latest(),
    checked: 'power',
    sql: {
      tree: (path) => [
        `SELECT max_time(power), ${each((field) => `last_value(${field})`)} FROM ${path}.* ALIGN BY DEVICE`,
        `SELECT LAST * FROM ${path}.*`,
      ],
      table: (table) => [NEWEST, NEWEST_ROW].map((list) => `SELECT id, ${list} FROM ${table} GROUP BY id`),
    },
  },
  countOfOne('long'),
  {
    title: 'count() of 2,000 devices',
    data: 'fleet',
    orm: (repository) => repository.query().count(),
    sql: {
      tree: (path) => [`SELECT count_time(*) FROM ${path}.* ALIGN BY DEVICE`],
      table: (table) => [`SELECT count(*) FROM ${table}`],
    },
  },
  newestOfOne('long'),
  ...[latestOfOne, countOfOne, newestOfOne].flatMap((job) => [job('few'), job('many')]),
];
