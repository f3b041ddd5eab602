import { type Client, connect, type ConnectOptions, Device, type ModelClass } from '../../../src/index.js';
import { TABLE_DATABASE, TREE_DATABASE, uniqueName } from '../../support/names.js';
import { sharedServer } from '../../support/servers.js';

export type Place = 'aligned' | 'non-aligned' | 'plain' | 'table';

export const EVERY_PLACE: Place[] = ['aligned', 'non-aligned', 'plain', 'table'];
export const BOTH_MODELS: Place[] = ['aligned', 'table'];

/** A model with the properties of `base`, stored in a place of its own. `location` is its path or table. */
export function placed<T extends object>(base: ModelClass<T>, place: Place) {
  const model = class extends (base as ModelClass) {} as ModelClass<T>;
  Object.defineProperty(model, 'name', { value: base.name });
  const name = uniqueName('query');
  const path = `${TREE_DATABASE}.${name}`;
  const options = { aligned: place === 'aligned', ...(place === 'plain' && { template: false as const }) };
  (place === 'table' ? Device({ database: TABLE_DATABASE, table: name }) : Device(path, options))(model);
  return Object.assign(model, { location: place === 'table' ? `${TABLE_DATABASE}.${name}` : path });
}

export async function pushed(models: ModelClass[], options: Partial<ConnectOptions> = {}): Promise<Client> {
  const db = await connect({ url: options.url ?? (await sharedServer()).url, ...options, models });
  await db.schema.push();
  return db;
}

/** Gives the enclosing suite a model in a place, holding `rows`. */
export function useModel<T extends object>(
  base: ModelClass<T>,
  place: Place,
  rows: object[] = [],
  options: Partial<ConnectOptions> = {},
) {
  const model = placed(base, place);
  let db: Client;
  before(async () => {
    db = await pushed([model], options);
    await db.repository(model).insert(rows as never);
  });
  after(() => db?.close());
  return {
    model,
    get db() {
      return db;
    },
    get repo() {
      return db.repository(model);
    },
    query: () => db.repository(model).query(),
  };
}

/** The queries that a client hands to its pools while some work runs, their time limits, and the number of rows read. */
export async function traffic(db: Client, work: () => Promise<unknown>) {
  const seen = { sent: [] as string[], limits: new Set(), received: 0 };
  const pools = [db.pool, db.tablePool];
  for (const pool of pools) {
    const open = pool.openCursor.bind(pool);
    pool.openCursor = async (sql, options) => {
      seen.sent.push(sql);
      seen.limits.add(options?.life);
      const cursor = await open(sql, options);
      const next = cursor.next.bind(cursor);
      cursor.next = async () => {
        const block = await next();
        seen.received += block?.length ?? 0;
        return block;
      };
      return cursor;
    };
  }
  await work().finally(() => pools.forEach((pool) => Reflect.deleteProperty(pool, 'openCursor')));
  return seen;
}

export const sentDuring = async (db: Client, work: () => Promise<unknown>) => (await traffic(db, work)).sent;
