import { setTimeout as sleep } from 'node:timers/promises';
import type { Reproductions } from './reproduction.js';

const numbered = (count: number, text: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => text(at));

// These run on a server that is thrown away afterwards. Some can leave it busy for ever.
export const HARMFUL_TABLE: Reproductions = {
  'tag-combinations': {
    setUp: [
      'CREATE TABLE $name (id STRING TAG, a INT32 FIELD)',
      "INSERT INTO $name (time, id, a) VALUES (1, 'd', 1)",
    ],
    query: `SELECT a FROM $name WHERE ${numbered(32, (at) => `(id = 'd' OR id LIKE '${at}%')`).join(' AND ')}`,
    right: '1',
    wrong: /^$|did not answer/,
  },
};

export const HARMFUL_TREE: Reproductions = {
  'deep-filter': {
    setUp: ['INSERT INTO $path.d (time, a) VALUES (1, 1)'],
    query: `SELECT a FROM $path.d WHERE ${numbered(20_000, (at) => `a > ${at}`).join(' OR ')}`,
    right: '1',
    wrong: /StackOverflow|connection .* was lost/,
  },
  'slow-like': {
    setUp: [`INSERT INTO $path.d (time, a) VALUES (1, '${'a'.repeat(200)}')`],
    query: `SELECT a FROM $path.d WHERE a LIKE '%a${'_'.repeat(40)}${'%a'.repeat(20)}%b'`,
    right: '',
    wrong: /did not answer|Pattern access threshold/,
  },
  'far-time': {
    setUp: ['INSERT INTO $path.d (time, a) VALUES (1, 1)'],
    query: 'SELECT a FROM $path.d WHERE time > -9000000000000000000 AND time < 9999999999999',
    right: '1',
    wrong: /not enough memory|did not answer/,
  },
  'time-gaps': {
    setUp: ['INSERT INTO $path.d (time, a, b) ALIGNED VALUES (5, 1, 1), (9, 1, 1)', 'FLUSH $database'],
    query: 'SELECT a, b FROM $path.d WHERE time <= 5 AND time != 5',
    right: '',
    wrong: /did not answer/,
  },
  'lone-series-range': {
    setUp: ['INSERT INTO $path.d (time, a, b) ALIGNED VALUES (2, null, 1), (8, 1, 1)', 'FLUSH $database'],
    query: 'SELECT count(a) FROM $path.d WHERE time >= 4 AND time < 5',
    right: '0',
    wrong: /did not answer/,
  },
};

/** For a server with three data regions in each database, and memory for about one sort. */
export const HARMFUL_REGIONS: Reproductions = {
  'refused-query-memory': {
    setUp: numbered(12, (at) => `INSERT INTO $path.d${at} (time, a) VALUES (1, 1)`),
    async query(session, expand) {
      const sort = () => session.queryRows(expand('SELECT a FROM $path.* ORDER BY a ALIGN BY DEVICE'));
      await sort();
      for (let round = 0; round < 600; round++) await sort().catch(() => {});
      // Queries that have ended free their memory a second later.
      await sleep(3000);
      return { rows: [[(await sort()).rows.length]] };
    },
    right: '12',
    wrong: /not enough memory/,
    intermittent: true,
  },
};
