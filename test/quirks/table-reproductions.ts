import { SERVER_TEXT } from '../../src/core/server/server-text.js';
import { ColumnCategory, TSDataType } from '../../src/session/index.js';
import { MANY, type Reproductions, WEEK } from './reproduction.js';

const CREATE = 'CREATE TABLE $name (id STRING TAG, a INT32 FIELD, b INT32 FIELD)';
const INSERT = 'INSERT INTO $name (time, id, a, b) VALUES';

/** Rows of one device whose fields equal their time. */
const insertAt = (...times: number[]) =>
  `${INSERT} ${times.map((at) => `(${at}, 'd', ${at}, ${at})`).join(', ')}`;

export const TABLE: Reproductions = {
  'table-delete-in-memory': {
    setUp: [
      CREATE,
      ...[3, 4, 1, 2].map((time) => insertAt(time)),
      'SELECT * FROM $name',
      'DELETE FROM $name WHERE time = 1',
      insertAt(0),
      'SELECT * FROM $name',
      'DELETE FROM $name WHERE time = 3',
      'SELECT * FROM $name',
      'FLUSH $database',
    ],
    query: 'SELECT time, a FROM $name',
    right: '0,0 2,2 4,4',
    wrong: /^0,0 (1,null 2,2 4,4|2,null 4,2)$/,
  },
  'ttl-first-rows': {
    setUp: [`${CREATE} WITH (ttl = ${WEEK})`],
    async query(session, expand) {
      const table = { database: expand('$database'), categories: [ColumnCategory.TAG, ColumnCategory.FIELD] };
      // Twenty devices, so that the last shares its region with another. Only the last has a row of 1970.
      const times = new BigInt64Array(20).fill(BigInt(Date.now())).fill(1n, -1);
      const ids = Array.from(times, (_, at) => `00000001${(0x61 + at).toString(16)}`);
      await session.insertEncodedTablets([
        {
          target: expand('$name'),
          schema: {
            measurements: ['id', 'a'],
            types: [TSDataType.STRING, TSDataType.INT32],
            aligned: true,
            table,
          },
          rowCount: times.length,
          timestamps: Buffer.from(times.buffer).swap64(),
          values: Buffer.from(ids.join('') + '00000001'.repeat(times.length), 'hex'),
        },
      ]);
      return { rows: [] };
    },
    right: /607/,
    wrong: '',
  },
  'large-limit': {
    setUp: [CREATE, insertAt(1, 2)],
    query: 'SELECT a FROM $name ORDER BY a LIMIT 4294967297',
    right: '1 2',
    wrong: '1',
  },
  'lone-field-nulls': {
    setUp: [
      CREATE,
      `${INSERT} (1, 'd', null, 1), (3, 'd', 3, 1)`,
      'FLUSH $database',
      insertAt(1),
      'FLUSH $database',
    ],
    query: 'SELECT time, a FROM $name',
    right: '1,1 3,3',
    wrong: '1,1 1,null 3,3',
  },
  'table-double-comparison': {
    setUp: [
      'CREATE TABLE $name (id STRING TAG, a INT64 FIELD, b INT32 FIELD)',
      "INSERT INTO $name (time, id, a, b) VALUES (1, 'd', 9007199254740992, 1), (2, 'd', 9007199254740993, 1)",
    ],
    query: 'SELECT a FROM $name WHERE a = 9007199254740993 OR b + 0 = 5',
    right: '9007199254740993',
    wrong: '9007199254740992 9007199254740993',
  },
  'tag-wildcard': {
    setUp: [
      'CREATE TABLE $name (id STRING TAG, a INT32 FIELD)',
      "INSERT INTO $name (time, id, a) VALUES (1, '*', 1), (1, 'd', 2)",
    ],
    query: "SELECT a FROM $name WHERE id = '*' ORDER BY a",
    right: '1',
    wrong: '1 2',
  },
  'tag-lookup': {
    setUp: [
      'CREATE TABLE $name (id STRING TAG, note STRING ATTRIBUTE, a INT32 FIELD)',
      "INSERT INTO $name (time, id, note, a) VALUES (1, '5', null, 1)",
    ],
    query: "SELECT a FROM $name WHERE id = '5' AND regexp_like(id, '5')",
    right: '1',
    wrong: /Unsupported expression/,
  },
  'table-skipped-sort': {
    setUp: [
      'CREATE TABLE $name (farm STRING TAG, id STRING TAG, a INT32 FIELD)',
      "INSERT INTO $name (time, farm, id, a) VALUES (2, 'f', 'd', 2), (1, 'f', 'e', 1), (4, 'f', 'd', 4), (3, 'f', 'e', 3)",
    ],
    query: 'SELECT a FROM $name ORDER BY farm, time, id',
    right: '1 2 3 4',
    wrong: '2 4 1 3',
  },
  'table-nulls-first': {
    setUp: [
      'CREATE TABLE $name (id STRING TAG, note STRING ATTRIBUTE, a INT32 FIELD)',
      "INSERT INTO $name (time, id, note, a) VALUES (1, 'd', 'x', 1), (1, null, null, 2)",
    ],
    query: 'SELECT a FROM $name ORDER BY id DESC, time',
    right: '1 2',
    wrong: '2 1',
  },
  'table-float-max': {
    setUp: [
      'CREATE TABLE $name (id STRING TAG, a DOUBLE FIELD, b INT32 FIELD)',
      "INSERT INTO $name (time, id, a, b) VALUES (1, 'd', -1, 1), (2, 'd', -2, 1)",
    ],
    query: 'SELECT max(a) FROM $name GROUP BY b',
    right: '-1',
    wrong: 'null',
  },
  'timestamp-statistics': {
    setUp: [
      'CREATE TABLE $name (id STRING TAG, a TIMESTAMP FIELD, b INT32 FIELD)',
      "INSERT INTO $name (time, id, a, b) VALUES (1, 'd', 50, 1), (2, 'd', 70, 1)",
      'FLUSH $database',
    ],
    query: 'SELECT min(a), max(a), last(a) FROM $name',
    right: '50,70,70',
    wrong: '1,2,2',
  },
  'table-empty-blocks': {
    setUp: [
      'CREATE TABLE $name (id STRING TAG, a INT32 FIELD, b INT32 FIELD)',
      "INSERT INTO $name (time, id, a, b) VALUES (1, 'd', 1, 1), (1, 'e', 5, 1), (1, 'f', 1, 1)",
    ],
    query: 'SELECT id, count(*) FROM $name WHERE a + 0 > 2 GROUP BY id, date_bin(1w, time)',
    right: 'e,1',
    wrong: /in block with 0 positions/,
  },
  'gapfill-last-window': {
    setUp: [
      'CREATE TABLE $name (id STRING TAG, a INT32 FIELD)',
      "INSERT INTO $name (time, id, a) VALUES (1, 'd', 1)",
    ],
    query:
      'SELECT date_bin_gapfill(10ms, time), count(a) FROM $name WHERE time >= 0 AND time < 20 GROUP BY 1',
    right: /^0,1 10,(0|null)$/,
    wrong: '0,1',
  },
  'table-sum-many-groups': {
    setUp: [CREATE, insertAt(...Array(1100).keys())],
    query: 'SELECT count(s) FROM (SELECT sum(a) AS s FROM $name GROUP BY b)',
    right: '1100',
    wrong: SERVER_TEXT.tooManyGroups,
  },
  'table-repeated-windows': {
    setUp: [CREATE, insertAt(...Array(3000).keys())],
    query: 'SELECT count(m) FROM (SELECT max(a + 1) AS m FROM $name GROUP BY date_bin(10ms, time))',
    right: '300',
    wrong: /^(?!300$)\d+$/,
  },
  'table-many-windows': {
    setUp: [CREATE, insertAt(...Array(2000).keys())],
    query: 'SELECT min(m) FROM (SELECT max(a + 1) AS m FROM $name GROUP BY id, date_bin(1ms, time))',
    right: '1',
    wrong: '1001',
  },

  // This comes last, because it adds regions to the database.
  'table-first-zero': {
    setUp: [
      CREATE,
      'ALTER DATABASE $database SET PROPERTIES data_region_group_num=3',
      `${INSERT} ${MANY.map((at) => `(${5 * WEEK}, 'd${at}', null, 1)`).join(', ')}`,
    ],
    query: 'SELECT first(a) FROM $name GROUP BY date_bin(1w, time)',
    right: 'null',
    wrong: '0',
  },
  'table-region-merge': {
    setUp: [
      'CREATE TABLE $name (id STRING TAG, a TEXT FIELD)',
      `INSERT INTO $name (time, id, a) VALUES ${MANY.map((at) => `(1, 'd${at}', 'x')`).join(', ')}`,
      'ALTER DATABASE $database SET PROPERTIES data_region_group_num=4',
      `INSERT INTO $name (time, id, a) VALUES ${MANY.map((at) => `(${5 * WEEK}, 'd${at}', 'y')`).join(', ')}`,
    ],
    query: 'SELECT first(a) FROM $name GROUP BY date_bin(1w, time) ORDER BY 1',
    right: 'x y',
    wrong: /^ /,
  },
};
