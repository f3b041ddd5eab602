import { expect } from 'chai';
import {
  ColumnCategory,
  Tablet,
  TableSession,
  TableSessionPool,
  TSDataType,
} from '../../src/session/index.js';
import { encodeUserTablet } from '../../src/session/input/tablet-input.js';
import { encodeTablet } from '../../src/wire/tablet-encoder.js';
import { hasTables } from '../support/capabilities.js';
import { TABLE_DATABASE, uniqueName } from '../support/names.js';
import { failure } from '../support/outcomes.js';
import { select, useServer } from './support/fixtures.js';
import { startStandIn } from './support/stand-in.js';
import { NAMES, ROWS, SCHEMAS } from './support/ten-types.js';

const { TAG, FIELD, ATTRIBUTE } = ColumnCategory;
const { STRING, INT32 } = TSDataType;

describe('the table model', () => {
  const server = useServer();
  const [a, b] = [TABLE_DATABASE, uniqueName('other')];
  let admin: TableSession;
  let table: string;

  function oneRow(value: number): Tablet {
    const tablet = new Tablet(table, ['k', 'note', 'v'], [STRING, STRING, INT32], [TAG, ATTRIBUTE, FIELD], 1);
    tablet.addRow(value, ['x', 'y', value]);
    return tablet;
  }

  const valuesIn = async (database: string) =>
    (await select(admin, `SELECT v FROM ${database}.${table} ORDER BY time`)).flat();

  before(async () => {
    admin = new TableSession(server.options);
    await admin.open();
    for (const database of [a, b])
      await admin.executeNonQueryStatement(`CREATE DATABASE IF NOT EXISTS ${database}`);
  });
  beforeEach(() => void (table = uniqueName('t')));
  after(async () => {
    if (await hasTables()) await admin.executeNonQueryStatement(`DROP DATABASE ${b}`);
    await admin.close();
  });

  it('stores all ten types of several devices, with nulls', async () => {
    const pool = server.keep(new TableSessionPool({ ...server.options, database: a }));
    const tablet = new Tablet(table, [{ name: 'k', type: STRING, category: TAG }, ...SCHEMAS]);
    ROWS.forEach((row, at) => tablet.addRow(-at, [`d${at % 3}`, ...row]));
    await pool.insert(tablet);
    const result = await pool.executeQueryStatement(
      `SELECT time, k, ${NAMES.join()} FROM ${table} ORDER BY time DESC`,
    );
    expect(result.getColumnNames()).to.deep.equal(['time', 'k', ...NAMES]);
    expect(await result.toArray()).to.deep.equal(
      ROWS.map((row, at) => ({ timestamp: null, fields: [BigInt(-at), `d${at % 3}`, ...row] })),
    );
  });

  it('keeps a USE across a reconnect, and gives the next borrower the database of the pool', async () => {
    const { proxy, options } = await server.proxied();
    const pool = server.keep(new TableSessionPool({ ...options, database: a, maxSize: 1 }));
    const first = await pool.getSession();
    await first.executeNonQueryStatement(`USE ${b}`);
    proxy.cut();
    await first.insert(oneRow(1));
    const next = pool.getSession();
    await Promise.all([first.close(), first.close()]);
    await failure(first.insert(oneRow(9)), { code: 'CLOSED' });
    await (await next).insert(oneRow(2));
    expect([await valuesIn(b), await valuesIn(a)]).to.deep.equal([[1], [2]]);
    expect(pool.stats()).to.include({ size: 1, borrowed: 1 });
    await pool.close();
    await failure((await next).ping(), { code: 'CLOSED' });
  });

  it('leaves the next borrower in no database when the pool has none', async () => {
    const pool = server.keep(new TableSessionPool({ ...server.options, maxSize: 1 }));
    await pool.executeNonQueryStatement(`USE ${b}`);
    await failure(pool.insert(oneRow(1)), { status: 701, outcome: 'none' }, /database is not specified/);
  });

  it('switches database as encoded tablets need, and never writes to the wrong one', async () => {
    const pool = server.keep(new TableSessionPool({ ...server.options, maxSize: 1 }));
    const bound = (database: string, value: number) => {
      const tablet = encodeUserTablet(oneRow(value), 'tablet', 'table');
      return { ...tablet, schema: { ...tablet.schema, table: { ...tablet.schema.table!, database } } };
    };
    await pool.insertEncodedTablets([bound(a, 1), bound(b, 2), bound(a, 3)]);
    await failure(pool.insertEncodedTablets([bound(b, 4), bound(uniqueName('none'), 5)]), {
      status: 500,
      outcome: 'partial',
    });
    expect([await valuesIn(a), await valuesIn(b)]).to.deep.equal([
      [1, 3],
      [2, 4],
    ]);
  });

  it('joins the small tablets of different devices, and keeps every row findable by its time', async () => {
    const { proxy, options } = await server.proxied();
    const pool = server.keep(new TableSessionPool(options));
    const schema = {
      measurements: ['k', 'v'],
      types: [STRING, INT32],
      aligned: false,
      table: { database: a, categories: [TAG, FIELD] },
    };
    const WEEK = 604_800_000;
    const wanted = new Map<string, unknown[]>();
    const tablets = [...Array(100).keys(), 0, 1].map((number, turn) => {
      const device = `d${String(number).padStart(2, '0')}`;
      const times = [1000 - turn, WEEK * (1 + (turn % 2)) + 1000 - turn, WEEK * 3];
      const cells = times.map((_, row) => (turn < 100 && turn % 4 === row ? null : turn));
      times.forEach((time, row) => wanted.set(`${device} ${time}`, [device, BigInt(time), cells[row]]));
      return {
        ...encodeTablet(table, schema, 3, times, [{ cells: times.map(() => device) }, { cells }]),
        device,
      };
    });
    await pool.insertEncodedTablets(tablets);
    expect(proxy.bytes.toServer).to.be.below(tablets.length * 100);
    for (const [from, to] of [
      [0, WEEK * 9],
      [950, 960],
      [WEEK * 2, WEEK * 2 + 950],
    ] as const) {
      const rows = await select(
        admin,
        `SELECT k, time, v FROM ${a}.${table} WHERE time BETWEEN ${from} AND ${to}`,
      );
      expect(rows).to.have.deep.members(
        [...wanted.values()].filter(([, time]) => Number(time) >= from && Number(time) <= to),
      );
    }
  });

  it('refuses a qualified table name, which the server would take literally, and a table tablet on the tree', async () => {
    await failure(server.admin.insertTablet(oneRow(1)), { code: 'INVALID_ARGUMENT' }, /TableSession/);
    table = `${a}.t`;
    await failure(
      admin.insert(oneRow(1)),
      { code: 'INVALID_ARGUMENT', outcome: 'none' },
      /without its database/,
    );
  });

  it('names the version that is needed on a server without it', async () => {
    const standIn = server.keep(await startStandIn({ getProperties: () => ({ 1: '1.3.3', 3: 'ms' }) }));
    const session = server.keep(new TableSession({ nodeUrls: standIn.nodeUrls }));
    await failure(
      session.insert(oneRow(1)),
      { code: 'UNSUPPORTED_SERVER' },
      /needs IoTDB 2\.0\.1.*runs 1\.3\.3/,
    );
    expect(standIn.named('insertTablet')).to.deep.equal([]);
  });
});
