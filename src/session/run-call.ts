import type { Method } from '../../thrift/protocol.js';
import * as rpc from '../../thrift/stubs.generated.js';
import { ConnectionError, TimeoutError } from '../core/errors.js';
import { FIRST_PAGE_ROWS, PagedCursor } from './cursor.js';
import type { Call, Driver } from './driver.js';
import type { CallOptions, ResultRows, ServerInfo, StatementOptions } from './executor.js';
import { closedError, type Link, NO_SERVER_TIMEOUT, type PageRequest } from './link.js';
import { readRows } from './result-records.js';
import type { Seat } from './seat.js';
import { passwordHider, traitsOf, withSignature } from './statement-text.js';
import { WriteLedger } from './write-ledger.js';

/** The fields that every request for a result has, and that belong to one link. */
interface QueryFields {
  readonly sessionId: bigint;
  readonly statementId: bigint;
  readonly fetchSize?: number;
  readonly timeout?: bigint;
}

export interface StatementRun extends StatementOptions {
  /** Whether the result holds its session until it is read. */
  readonly keeps: boolean;
  /** The server's own limit on the whole life of the result, in milliseconds. */
  readonly serverTimeout?: bigint;
  /** In place of the frame limit, for the pages of the result. */
  readonly maxReplySize?: number;
  /** Rows asked for with the statement. */
  readonly firstPageRows?: number;
}

const MAY_RUN_LONG = ['SELECT', 'WITH', 'EXPLAIN'];

function queryFields(
  { sessionId, statementId }: Link,
  driver: Driver,
  timeout = 0n,
  rows = FIRST_PAGE_ROWS,
): QueryFields {
  const fetchSize = driver.cluster.settings.fetchSize ?? rows;
  return { sessionId, statementId, fetchSize, timeout: timeout === 0n ? NO_SERVER_TIMEOUT : timeout };
}

/** Past its own time limit the server sometimes ends a result as if it were whole, so a late reply is not believed. */
function lateReplyCheck(limit: bigint | undefined): (<Reply>(reply: Reply) => Reply) | undefined {
  if (limit === undefined || limit <= 0n) return undefined;
  const deadline = performance.now() + Number(limit);
  return (reply) => {
    if (performance.now() <= deadline) return reply;
    throw new TimeoutError(`The query passed its timeoutInMs of ${limit} ms before its result was complete.`);
  };
}

/** A link for the call, which takes note of where it went. */
async function linkFor(
  driver: Driver,
  call: Call,
  seat: Seat,
  node: Link['node'] | undefined,
): Promise<Link> {
  const link = await seat.link(node, call.signal);
  if (driver.isClosed && !call.ledger) throw closedError();
  call.node = link.node;
  call.database = link.database;
  // A socket that died while idle shows only when used. Better now than after sending what cannot be sent twice.
  if (!call.repeatable) await link.call(rpc.getProperties, undefined, call.signal);
  return link;
}

function cursorOver(
  driver: Driver,
  call: Call,
  seat: Seat,
  link: Link,
  reply: rpc.StatementReply,
  { inTime, ...page }: PageRequest & { inTime?: ReturnType<typeof lateReplyCheck> },
): PagedCursor {
  const { cluster, cursors, lender } = driver;
  const { statement, node, database } = call;
  const cursor: PagedCursor = new PagedCursor(link, reply, {
    fetchSize: cluster.settings.fetchSize,
    signal: call.signal,
    ...page,
    watch: (fetch) =>
      cluster.observer.watch(
        { operation: 'fetchResults', statement, node, database },
        inTime ? () => fetch().then(inTime) : fetch,
      ),
    onEnd: () => {
      cursors.delete(cursor);
      if (holdsSeat) lender.unpark(seat, cursor);
    },
  });
  const holdsSeat = call.keeps === true;
  cursors.add(cursor);
  if (holdsSeat) lender.park(seat, cursor);
  if (driver.isClosed && reply.columns) cursor.fail(closedError());
  return cursor;
}

/** Runs SQL of any kind. If the first page of a query is too large, it asks again for the smallest that there is. */
export async function runStatement(driver: Driver, sql: string, options: StatementRun): Promise<PagedCursor> {
  try {
    return await sendStatement(driver, sql, options);
  } catch (error) {
    const tooLarge = error instanceof ConnectionError && error.code === 'FRAME_TOO_LARGE';
    if (!tooLarge || !traitsOf(sql).reads || driver.cluster.settings.fetchSize !== undefined) throw error;
    return sendStatement(driver, sql, { ...options, firstPageRows: 1 });
  }
}

/** Queries take the nodes in turn. */
function sendStatement(driver: Driver, sql: string, options: StatementRun): Promise<PagedCursor> {
  const { verb, reads, repeatable } = traitsOf(sql);
  const { signal } = options;
  const ledger = reads ? undefined : new WriteLedger(verb === 'INSERT' ? 'insert' : 'change');
  const call: Call = {
    operation: verb,
    statement: sql,
    signal,
    repeatable: options.repeatable ?? repeatable,
    ledger,
    keeps: options.keeps,
  };
  const { nodes, settings } = driver.cluster;
  return driver.run(call, async (seat) => {
    const link = await linkFor(driver, call, seat, reads ? nodes.next() : nodes.home());
    const signed = MAY_RUN_LONG.includes(verb) ? withSignature(sql) : undefined;
    const request = {
      ...queryFields(link, driver, options.serverTimeout, options.firstPageRows),
      statement: signed ?? sql,
    };
    const page = { signed, maxReplySize: options.maxReplySize };
    const inTime = lateReplyCheck(options.serverTimeout);
    try {
      const reply = await link.call(
        rpc.executeStatementV2,
        request,
        signal,
        reads || signed ? page : undefined,
      );
      link.check(reply.status, passwordHider(sql));
      if (reply.database && settings.dialect === 'table') seat.entered(link, reply.database);
      const cursor = cursorOver(driver, call, seat, link, reply, { ...page, inTime });
      try {
        return inTime ? inTime(cursor) : cursor;
      } catch (late) {
        await cursor.close();
        throw late;
      }
    } catch (error) {
      ledger?.failed(error);
      throw error;
    }
  });
}

/** Runs a query whose result is small. */
export async function queryRows(driver: Driver, sql: string, options?: CallOptions): Promise<ResultRows> {
  return readRows(await runStatement(driver, sql, { ...options, keeps: false }));
}

export function ping(driver: Driver, signal?: AbortSignal): Promise<void> {
  const call: Call = { operation: 'ping', repeatable: true, signal };
  return driver.run(call, async (seat) => {
    const link = await linkFor(driver, call, seat, driver.cluster.nodes.home());
    await link.call(rpc.getProperties, undefined, signal);
  });
}

export async function serverInfo(driver: Driver): Promise<ServerInfo> {
  if (!driver.cluster.info || driver.isClosed) await ping(driver);
  return driver.cluster.info!;
}

/** Runs one of the queries that have a call of their own, at the leader of `device` if there is one. */
export function runQuery<Request extends QueryFields>(
  driver: Driver,
  operation: string,
  method: Method<Request, rpc.StatementReply>,
  fields: Omit<Request, keyof QueryFields>,
  device?: string,
): Promise<PagedCursor> {
  const call: Call = { operation, repeatable: true, keeps: true };
  const { nodes, leaders } = driver.cluster;
  return driver.run(call, async (seat) => {
    const link = await linkFor(
      driver,
      call,
      seat,
      (device === undefined ? undefined : leaders.of(device)) ?? nodes.next(),
    );
    const reply = await link.call(
      method,
      { ...fields, ...queryFields(link, driver) } as Request,
      undefined,
      {},
    );
    link.check(reply.status);
    if (device !== undefined) driver.cluster.takeAdvice(device, reply.status.redirectNode, link);
    return cursorOver(driver, call, seat, link, reply, {});
  });
}

/** Runs a call that changes the schema or deletes data. */
export function runChange<Request extends { readonly sessionId: bigint }>(
  driver: Driver,
  operation: string,
  method: Method<Request, rpc.Status>,
  fields: Omit<Request, 'sessionId'>,
  repeatable = false,
): Promise<void> {
  const ledger = new WriteLedger('change');
  const call: Call = { operation, repeatable, ledger };
  return driver.run(call, async (seat) => {
    const link = await linkFor(driver, call, seat, driver.cluster.nodes.home());
    try {
      link.check(await link.call(method, { ...fields, sessionId: link.sessionId } as Request));
    } catch (error) {
      ledger.failed(error);
      throw error;
    }
  });
}
