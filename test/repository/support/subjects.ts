import { connect, Device, Field, Key, Time } from '../../../src/index.js';
import { parsePath } from '../../../src/core/path.js';
import { TABLE_DATABASE, TREE_DATABASE, uniqueName } from '../../support/names.js';
import { eventually } from '../../support/outcomes.js';
import { sharedServer } from '../../support/servers.js';

export const STORAGES = ['aligned', 'plain', 'table'];
export const BOTH_MODELS = ['aligned', 'table'];

/** A model class under a name of its own. `members` maps each property to its decorator, or to several. */
export function modelOf(
  storage,
  members,
  {
    name = uniqueName('m'),
    database = storage === 'table' ? TABLE_DATABASE : TREE_DATABASE,
    ...options
  } = {},
) {
  class Reading {}
  for (const [property, decorators] of Object.entries(members)) {
    for (const decorate of [decorators].flat()) decorate(Reading.prototype, property);
  }
  const plain = storage === 'plain' ? { template: false, aligned: false } : {};
  if (storage === 'table') Device({ database, table: name, ...options })(Reading);
  else Device(`${database}.${name}`, { ...plain, ...options })(Reading);
  return { Reading, name, database, storage };
}

export const simpleMembers = () => ({
  id: Key(),
  time: Time('ms'),
  value: Field('DOUBLE', { nullable: true }),
});

export function recordingLogger() {
  const warnings = [];
  return { warnings, debug() {}, warn: (_, message) => warnings.push(message) };
}

const clients = [];

/** For `afterEach`. Rows that a test left in a writer are given up. */
export async function closeClients() {
  await Promise.allSettled(clients.splice(0).map((db) => db.close({ signal: AbortSignal.abort() })));
}

/** Connects for a model and pushes it. `stored` reads back with hand-written SQL, past the ORM. */
export async function open({ Reading, name, database, storage }, { server, push = true, ...options } = {}) {
  const { url, ca } = server ?? (await sharedServer());
  const logger = recordingLogger();
  const db = await connect({ url, tls: ca && { ca }, models: [Reading], logger, ...options });
  clients.push(db);
  // A push lists all databases, and needs another try if a test beside it is dropping one.
  if (push) await (options.retry ? eventually(() => db.schema.push()) : db.schema.push());
  const inTable = storage === 'table';
  const source = `${database}.${name}`;
  const pool = inTable ? db.tablePool : db.pool;

  /** `[id, time, ...columns]` by id, then time, for a model whose one key is `id`. */
  async function stored(columns = 'value', where = '') {
    const filter = where && `WHERE ${where}`;
    const data = await pool.executeQueryStatement(
      inTable
        ? `SELECT id, time, ${columns} FROM ${source} ${filter} ORDER BY id, time`
        : `SELECT ${columns} FROM ${source}.* ${filter} ALIGN BY DEVICE`,
    );
    const rows = await data.toArray();
    if (inTable) return rows.map(({ fields: [id, time, ...values] }) => [id, BigInt(time), ...values]);
    return rows.map(({ timestamp, fields: [device, ...values] }) => [
      parsePath(device).at(-1),
      timestamp,
      ...values,
    ]);
  }

  /** The server's own count and sum of `value`. */
  async function totals() {
    const { rows } = await pool.queryRows(
      `SELECT count(value), sum(value) FROM ${source}${inTable ? '' : '.* ALIGN BY DEVICE'}`,
    );
    const total = (at) => rows.reduce((sum, row) => sum + Number(row.at(at) ?? 0), 0);
    return { count: total(-2), sum: total(-1) };
  }

  return {
    db,
    repo: db.repository(Reading),
    Reading,
    pool,
    source,
    stored,
    totals,
    warnings: logger.warnings,
  };
}

/** Rows `from` to `to` of a series whose value is its number, spread over `devices`. */
export function numbered(to, { from = 0, devices = 3 } = {}) {
  return Array.from({ length: to - from }, (_, at) => ({
    id: `d${(from + at) % devices}`,
    time: from + at,
    value: from + at,
  }));
}

/** What `totals` gives once rows 0 to `count` of `numbered` are stored, each once. */
export const totalsOf = (count) => ({ count, sum: (count * (count - 1)) / 2 });
