import { SERVER_TEXT } from '../../src/core/server/server-text.js';
import { Session, TSDataType } from '../../src/session/index.js';
import { sharedServer } from '../support/servers.js';
import { MANY, type Reproductions, type Step, WEEK } from './reproduction.js';

const { INT32 } = TSDataType;

/** One row for each of many devices, in one request. */
function manyRows(time: number, value: number): Step {
  const each = (item) => MANY.map(() => item);
  return (session, expand) =>
    session.insertAlignedRecords(
      MANY.map((at) => expand(`$path.d${at}`)),
      each(time),
      each(['a']),
      each([INT32]),
      each([value]),
    );
}

export const TREE: Reproductions = {
  'time-list': {
    setUp: ['INSERT INTO $path.d (time, a) VALUES (1, 1), (604800001, 2), (1209600001, 3)'],
    query: 'SELECT a FROM $path.d WHERE time >= 0 AND time < 1209600001 AND time IN (1209600001, 604800001)',
    right: '2',
    wrong: '',
  },
  'early-time-spans': {
    setUp: ['INSERT INTO $path.d (time, a) VALUES (1, 1)'],
    query: 'SELECT a FROM $path.d WHERE time != 0 OR time != -5',
    right: '1',
    wrong: /Invalid input/,
  },
  'nan-statistics': {
    setUp: [
      'CREATE TIMESERIES $path.d.a DOUBLE',
      'INSERT INTO $path.d (time, a) VALUES (1, 1), (2, NaN), (3, 3)',
      'FLUSH $database',
    ],
    query: 'SELECT a FROM $path.d WHERE a > 0',
    right: '1 3',
    wrong: '1 NaN 3',
  },
  'last-cache': {
    setUp: [
      'INSERT INTO $path.d (time, a) VALUES (2, true)',
      'SET TTL TO $path.** 1000',
      'SELECT LAST a FROM $path.d',
      'UNSET TTL FROM $path.**',
      'INSERT INTO $path.d (time, a) VALUES (1, false)',
    ],
    query: 'SELECT LAST a FROM $path.d',
    right: /true/,
    wrong: /false/,
  },
  'nan-extremes': {
    setUp: [
      'CREATE TIMESERIES $path.d.a DOUBLE',
      'CREATE TIMESERIES $path.d.b DOUBLE',
      'INSERT INTO $path.d (time, a, b) VALUES (1, NaN, 1), (2, 1, NaN), (3, 3, 3)',
      'FLUSH $database',
    ],
    query: 'SELECT min_value(a), min_value(b) FROM $path.d',
    right: /^(1,1|NaN,NaN)$/,
    wrong: 'NaN,1',
  },
  'tree-not': {
    setUp: ['INSERT INTO $path.d (time, a) VALUES (1, 1), (2, 2)'],
    query: 'SELECT a FROM $path.d WHERE NOT (a = 1)',
    right: '2',
    wrong: /predicate contains a not/,
  },
  'tree-like': {
    setUp: ["INSERT INTO $path.d (time, a) VALUES (1, 'x\ny')"],
    query: "SELECT count(a) FROM $path.d WHERE a LIKE 'x%'",
    right: '1',
    wrong: '0',
  },
  'tree-not-pattern': {
    setUp: [
      'CREATE DEVICE TEMPLATE $name ALIGNED (a TEXT, b INT32)',
      'SET DEVICE TEMPLATE $name TO $path',
      "INSERT INTO $path.d (time, a, b) ALIGNED VALUES (1, 'x', 1), (2, 'y', 2)",
    ],
    query: "SELECT a FROM $path.d WHERE a NOT LIKE 'x' OR b + 0 > 5",
    right: 'y',
    wrong: 'x',
  },
  'tree-double-comparison': {
    setUp: [
      'CREATE TIMESERIES $path.d.a INT64',
      'INSERT INTO $path.d (time, a, b) VALUES (1, 9007199254740992, 1), (2, 9007199254740993, 1)',
    ],
    query: 'SELECT a FROM $path.d WHERE a = 9007199254740993 OR b = 5',
    right: '9007199254740993',
    wrong: '9007199254740992 9007199254740993',
  },
  'tree-date-filter': {
    setUp: [
      'CREATE TIMESERIES $path.d.a DATE',
      "INSERT INTO $path.d (time, a, b) VALUES (1, '2024-02-29', 1)",
    ],
    query: "SELECT b FROM $path.d WHERE a = '2024-02-29' OR b = 5",
    right: '1',
    wrong: /Unsupported Type/,
  },
  'tree-blob-filter': {
    setUp: ['CREATE TIMESERIES $path.d.a BLOB', "INSERT INTO $path.d (time, a, b) VALUES (1, X'00ff', 1)"],
    query: "SELECT b FROM $path.d WHERE a IN (X'00ff')",
    right: '1',
    wrong: /Unsupported constant value/,
  },
  'tree-time-or-value': {
    setUp: ['INSERT INTO $path.d (time, a, b) VALUES (1, 1, 1), (2, null, 2)'],
    query: 'SELECT b FROM $path.d WHERE a = 1 OR time = 2',
    right: '1 2',
    wrong: '1',
  },
  'tree-unaligned-and': {
    // More devices than regions, each in a time partition of its own.
    setUp: [1, 2, 3, 4, 5, 6].map(
      (at) => `INSERT INTO $path.d${at} (time, a, b) VALUES (${at * WEEK}, 1, 1)`,
    ),
    query: 'SELECT count(a) FROM $path.* WHERE a > 0 AND b > 0 ALIGN BY DEVICE',
    right: 'd1,1 d2,1 d3,1 d4,1 d5,1 d6,1',
    wrong: /,0/,
  },
  'tree-early-limit': {
    setUp: [
      'CREATE DEVICE TEMPLATE $name ALIGNED (a INT32, b INT32)',
      'SET DEVICE TEMPLATE $name TO $path',
      'INSERT INTO $path.d (time, a, b) ALIGNED VALUES (1, 1, 1), (2, 3, 1), (3, 2, 1)',
      'INSERT INTO $path.e (time, a, b) ALIGNED VALUES (1, 0, 1)',
    ],
    query: 'SELECT a FROM $path.* WHERE b > 0 ORDER BY a DESC, DEVICE, time LIMIT 1 ALIGN BY DEVICE',
    right: 'd,3',
    wrong: 'd,1',
  },
  'tree-path-order': {
    setUp: [
      'INSERT INTO $path.`aé` (time, a) VALUES (1, 2)',
      'INSERT INTO $path.`a~` (time, a) VALUES (1, 1)',
      'INSERT INTO $path.`a😀` (time, a) VALUES (1, 4)',
      'INSERT INTO $path.`aﬁ` (time, a) VALUES (1, 3)',
    ],
    query: 'SELECT a FROM $path.* ORDER BY DEVICE ALIGN BY DEVICE',
    right: '`a~`,1 `aé`,2 `aﬁ`,3 `a😀`,4',
    wrong: '`a~`,1 `aé`,2 `a😀`,4 `aﬁ`,3',
  },
  'tree-missing-series': {
    setUp: [
      'INSERT INTO $path.d (time, a) VALUES (1, 1)',
      'INSERT INTO $path.e (time, a, b) VALUES (1, 1, 1)',
    ],
    query: 'SELECT count(a IS NOT NULL OR b IS NOT NULL) FROM $path.* ALIGN BY DEVICE',
    right: 'd,1 e,1',
    wrong: 'e,1',
  },
  'region-backticks': {
    setUp: ['INSERT INTO $path.d (time, a) VALUES (1, 1)'],
    query: 'SHOW TIMEPARTITION WHERE DEVICE=$path.`d`',
    right: /^0,/,
    wrong: '',
  },
  'series-named-device': {
    setUp: ['INSERT INTO $path.d (time, `Device`) VALUES (1, 7)'],
    query: 'SELECT `Device` FROM $path.* ALIGN BY DEVICE',
    right: 'd,7',
    wrong: /output column 'Device' is not stored/,
  },
  'time-after-filter': {
    setUp: ['INSERT INTO $path.d (time, a) VALUES (1, 1), (2, 5)'],
    query: 'SELECT max_by(time, a) FROM $path.* WHERE a + 0 > 0 ALIGN BY DEVICE',
    right: 'd,2',
    wrong: /Cannot find column \[Time\]/,
  },
  'variation-overflow': {
    setUp: [
      'CREATE TIMESERIES $path.d.a INT32',
      'INSERT INTO $path.d (time, a) VALUES (1, 2147483647), (2, -2147483648)',
    ],
    query: 'SELECT count(a) FROM $path.d GROUP BY VARIATION(a, 5)',
    right: '1 1',
    wrong: '2',
  },
  'short-count-window': {
    setUp: ['INSERT INTO $path.d (time, a) VALUES (1, 1), (2, 1), (3, 1)'],
    query: 'SELECT count(a) FROM $path.d GROUP BY COUNT(a, 2)',
    right: '2 1',
    wrong: '2',
  },
  'into-placeholder': {
    setUp: ['INSERT INTO $path.d (time, a) VALUES (1, 1)'],
    query: 'SELECT a INTO $path.e(`x${0}`) FROM $path.d ALIGN BY DEVICE',
    right: /^d,a,e\./,
    wrong: /the i of \$\{i\}/,
  },
  'template-aggregates': {
    setUp: [
      'CREATE DEVICE TEMPLATE $name ALIGNED (a INT32, b INT32)',
      'SET DEVICE TEMPLATE $name TO $path',
      'INSERT INTO $path.d (time, a, b) ALIGNED VALUES (1, 1, null), (2, 2, 1), (3, 3, null)',
      'INSERT INTO $path.e (time, a, b) ALIGNED VALUES (1, 1, 1)',
    ],
    query: 'SELECT count_if(a > 1, KEEP >= 1) FROM $path.* ALIGN BY DEVICE',
    right: 'd,1 e,0',
    wrong: /doesn't represent a measurement/,
  },
  'unescaped-labels': {
    setUp: ["CREATE TIMESERIES $path.d.a INT32 TAGS('k'='a\"b')"],
    query: 'SHOW TIMESERIES $path.d.a',
    right: /\{"k":"a\\"b"\}/,
    wrong: /\{"k":"a"b"\}/,
  },
  'silent-denial': {
    setUp: ['INSERT INTO $path.d (time, a) VALUES (1, 1)'],
    async query(session, expand) {
      const { host, port } = await sharedServer();
      const [username, password] = [expand('$name'), 'Quirk_test_42!'];
      const user = new Session({ host, port, username, password });
      await session.executeNonQueryStatement(`CREATE USER ${username} '${password}'`);
      try {
        await user.open();
        return await user.queryRows(expand('SELECT a FROM $path.d'));
      } finally {
        await user.close();
        await session.executeNonQueryStatement(`DROP USER ${username}`);
      }
    },
    right: /answered 803/,
    wrong: '',
  },

  // These come last, because they add regions to the database.
  'template-split-device': {
    setUp: [
      'CREATE DEVICE TEMPLATE $name ALIGNED (a INT32, b INT32)',
      'SET DEVICE TEMPLATE $name TO $path',
      manyRows(1, 3),
      'ALTER DATABASE $database WITH DATA_REGION_GROUP_NUM = 3',
      manyRows(5 * WEEK, 6),
    ],
    query: 'SELECT count(a) FROM $path.* LIMIT 3 ALIGN BY DEVICE',
    right: 'd0,2 d1,2 d10,2',
    wrong: SERVER_TEXT.splitDevice,
  },
  'template-regions': {
    setUp: [
      'CREATE DEVICE TEMPLATE $name ALIGNED (a INT32, b INT32)',
      'SET DEVICE TEMPLATE $name TO $path',
      manyRows(5 * WEEK, 6),
    ],
    query: 'SELECT var_pop(a) FROM $path.* LIMIT 3 ALIGN BY DEVICE',
    right: 'd0,0 d1,0 d10,0',
    wrong: /"layout" is null|getDeviceToMeasurementIndexesMap/,
  },
  'split-device-merge': {
    setUp: [manyRows(1, 3), 'ALTER DATABASE $database WITH DATA_REGION_GROUP_NUM = 4', manyRows(5 * WEEK, 6)],
    query: 'SELECT count(a), max_by(a, a) FROM $path.* ALIGN BY DEVICE',
    right: /^d0,2,6 d1,2,6 /,
    wrong: SERVER_TEXT.failedMerge,
  },
  'case-in-window': {
    setUp: ['INSERT INTO $path.d (time, a) ALIGNED VALUES (1, 1), (2, 2)'],
    query: 'SELECT sum(CASE WHEN a > 1 THEN 1 ELSE 0 END) FROM $path.d GROUP BY COUNT(a, 2) ALIGN BY DEVICE',
    right: 'd,1',
    wrong: /answered 30[15]/,
  },
  'tree-delete-in-memory': {
    setUp: [
      ...[4, 3, 2, 1].map((at) => `INSERT INTO $path.d (time, a) ALIGNED VALUES (${at}, ${at})`),
      'DELETE FROM $path.d.* WHERE time >= 1 AND time < 3',
      'SELECT a FROM $path.d',
      'DELETE FROM $path.d.* WHERE time >= 1 AND time < 3',
    ],
    query: 'SELECT a FROM $path.d',
    right: '3 4',
    wrong: '',
  },
  'template-set-early': {
    setUp: ['CREATE DEVICE TEMPLATE $name (a INT32)'],
    async query(session, expand) {
      const { nodeUrls, username, password } = await sharedServer();
      await using other = new Session({ nodeUrls, username, password });
      const setting = other.queryRows(expand('SET DEVICE TEMPLATE $name TO $path'));
      while ((await session.queryRows(expand('SHOW PATHS SET DEVICE TEMPLATE $name'))).rows.length === 0);
      return await session
        .queryRows(expand('CREATE TIMESERIES USING DEVICE TEMPLATE ON $path.d'))
        .finally(() => setting);
    },
    right: '',
    wrong: SERVER_TEXT.templateNotSet,
    intermittent: true,
  },
};
