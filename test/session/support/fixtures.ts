import { Session, SessionPool, type SessionOptions, Tablet, TSDataType } from '../../../src/session/index.js';
import type { ServerAddress } from '../../../src/testing/index.js';
import { TREE_DATABASE, uniqueName } from '../../support/names.js';
import { startProxy } from '../../support/proxy.js';
import { sharedServer } from '../../support/servers.js';

export type Client = Session | SessionPool;
type Queryable = Pick<Session, 'executeQueryStatement'>;

export const QUICK_RETRY = { retry: { maxDelay: 10 } };

export function optionsFor({ nodeUrls, username, password, ca }: ServerAddress): SessionOptions {
  return { nodeUrls, username, password, tls: ca ? { ca } : undefined };
}

export const newDevice = (prefix = 'd') => `${TREE_DATABASE}.${uniqueName(prefix)}`;

/** Returns a function that takes things to be closed after the running test, the last first. */
export function closedAfterEach() {
  const open: { close(): Promise<unknown> }[] = [];
  afterEach(async () => {
    for (const thing of open.splice(0).reverse()) await thing.close();
  });
  return <T extends { close(): Promise<unknown> }>(thing: T): T => (open.push(thing), thing);
}

/** A pool on the shared server for the whole suite, with what most tests need beside it. */
export function useServer() {
  const keep = closedAfterEach();
  const context = {
    keep,
    options: undefined as unknown as SessionOptions,
    admin: undefined as unknown as SessionPool,
    /** A proxy to the server, and the options that lead through it. */
    async proxied() {
      const proxy = keep(await startProxy(await sharedServer()));
      return { proxy, options: { ...context.options, ...QUICK_RETRY, nodeUrls: [proxy.nodeUrl] } };
    },
  };
  before(async () => {
    context.options = optionsFor(await sharedServer());
    context.admin = new SessionPool(context.options);
  });
  after(() => context.admin.close());
  return context;
}

/** Runs the same tests on a `Session` and on a `SessionPool`. */
export function onSessionAndPool(title: string, tests: (client: () => Client) => void): void {
  for (const Class of [Session, SessionPool]) {
    describe(`${title} of a ${Class.name}`, () => {
      let client: Client;
      before(async () => void (client = new Class(optionsFor(await sharedServer()))));
      after(() => client.close());
      tests(() => client);
    });
  }
}

/** Each row as its time, where it has one, and then its cells. */
export async function select(client: Queryable, sql: string): Promise<unknown[][]> {
  const rows = await (await client.executeQueryStatement(sql)).toArray();
  return rows.map(({ timestamp, fields }) => (timestamp === null ? fields : [Number(timestamp), ...fields]));
}

export async function countOf(client: Queryable, device: string): Promise<number> {
  return Number((await select(client, `SELECT count(v) FROM ${device}`))[0]?.[0] ?? 0);
}

/** Times from `first`, each with itself as the DOUBLE `v`. */
export function rampTablet(device: string, rows: number, first = 0): Tablet {
  const values = Float64Array.from({ length: rows }, (_, row) => first + row);
  const times = BigInt64Array.from(values as ArrayLike<number>, (value) => BigInt(value));
  return Tablet.fromColumns(device, [{ name: 'v', type: TSDataType.DOUBLE }], times, [values]);
}

export const LONG_ROWS = 150_000;
let long: Promise<string> | undefined;

/** A device whose rows fill several pages. */
export function longDevice(client: Client): Promise<string> {
  const device = newDevice('long');
  return (long ??= client.insertAlignedTablet(rampTablet(device, LONG_ROWS)).then(() => device));
}

/** The statements that the server is running and that mention `text`. */
export async function runningQueries(admin: Queryable, text: string): Promise<string[]> {
  const listing = await admin.executeQueryStatement('SHOW QUERIES');
  const names = listing.getColumnNames().filter((name) => name !== 'Time');
  const column = names.findIndex((name) => name.toLowerCase() === 'statement');
  const statements = (await listing.toArray()).map(({ fields }) => String(fields[column]));
  return statements.filter((statement) => statement.includes(text) && !statement.startsWith('Fetch Schema'));
}
