import type { Method } from '../../../thrift/protocol.js';
import * as rpc from '../../../thrift/stubs.generated.js';
import type { TSDataType } from '../../core/data/data-type.js';
import { ConnectionError, TimeoutError } from '../../core/errors.js';
import { requireTypes } from '../../core/server/versions.js';
import { FIRST_PAGE_ROWS, PagedCursor } from '../cluster/cursor.js';
import type { Call, CallRunner } from './call-runner.js';
import type { CallOptions, ResultRows, ServerInfo, StatementOptions } from '../executor.js';
import {
  closedError,
  type NodeConnection,
  NO_SERVER_TIMEOUT,
  type PageRequest,
} from '../cluster/node-connection.js';
import { readRows } from '../cluster/result-records.js';
import type { PooledSession } from '../pool/pooled-session.js';
import { passwordHider, traitsOf, withTag } from '../observe/statement-text.js';
import { expiryCheck } from '../result-life.js';
import { OutcomeTracker } from '../status/outcome-tracker.js';

/** The fields that every request for a result has, and that belong to one connection. */
interface QueryFields {
  readonly sessionId: bigint;
  readonly statementId: bigint;
  readonly fetchSize?: number;
  readonly timeout?: bigint;
}

export interface StatementRun extends StatementOptions {
  /** Whether the result holds its session until it is read. */
  readonly pins: boolean;
  /** The server's own limit on the whole life of the result, in milliseconds. */
  readonly serverTimeout?: bigint;
  /** In place of the frame limit, for the pages of the result. */
  readonly maxReplySize?: number;
  /** Rows asked for with the statement. */
  readonly firstPageRows?: number;
}

const CHANGES_ROWS = ['INSERT', 'SELECT', 'DELETE', 'UPDATE', 'LOAD'];
const MAY_RUN_LONG = ['SELECT', 'WITH', 'EXPLAIN'];

function queryFields(
  { sessionId, statementId }: NodeConnection,
  runner: CallRunner,
  timeout = 0n,
  rows = FIRST_PAGE_ROWS,
): QueryFields {
  const fetchSize = runner.cluster.settings.fetchSize ?? rows;
  return { sessionId, statementId, fetchSize, timeout: timeout === 0n ? NO_SERVER_TIMEOUT : timeout };
}

/** Treats a late reply as a timeout (quirk:dropped-query). */
function lateReplyCheck(limit: bigint | undefined): (<Reply>(reply: Reply) => Reply) | undefined {
  if (limit === undefined || limit <= 0n) return undefined;
  const deadline = performance.now() + Number(limit);
  return (reply) => {
    if (performance.now() <= deadline) return reply;
    throw new TimeoutError(`The query passed its timeoutInMs of ${limit} ms before its result was complete.`);
  };
}

/** Gets a connection for the call, and records its node and database for the report. */
async function connectionFor(
  runner: CallRunner,
  call: Call,
  session: PooledSession,
  node: NodeConnection['node'] | undefined,
): Promise<NodeConnection> {
  const connection = await session.connection(node, call.signal);
  if (runner.isClosed && !call.tracker) throw closedError();
  call.node = connection.node;
  call.database = connection.database;
  // A socket that died while idle fails only when used, so test it before a request that cannot be repeated.
  if (!call.repeatable) await connection.call(rpc.getProperties, undefined, call.signal);
  return connection;
}

function cursorOver(
  runner: CallRunner,
  call: Call,
  session: PooledSession,
  connection: NodeConnection,
  reply: rpc.StatementReply,
  {
    inTime,
    unexpired,
    ...page
  }: PageRequest & { inTime?: ReturnType<typeof lateReplyCheck>; unexpired?: () => void },
): PagedCursor {
  const { cluster, cursors, provider } = runner;
  const { statement, node, database } = call;
  const cursor: PagedCursor = new PagedCursor(connection, reply, {
    fetchSize: cluster.settings.fetchSize,
    signal: call.signal,
    ...page,
    watch: (fetch) =>
      cluster.observer.watch({ operation: 'fetchResults', statement, node, database }, () =>
        fetch().then<rpc.FetchReply>(inTime).finally(unexpired),
      ),
    onEnd: () => {
      cursors.delete(cursor);
      if (pinsSession) provider.unpin(session, cursor);
    },
  });
  const pinsSession = call.pins === true;
  cursors.add(cursor);
  if (pinsSession) provider.pin(session, cursor);
  if (runner.isClosed && reply.columns) cursor.fail(closedError());
  return cursor;
}

/** Runs SQL of any kind. If the first page of a query is too large, it asks again for the smallest that there is. */
export async function runStatement(
  runner: CallRunner,
  sql: string,
  options: StatementRun,
): Promise<PagedCursor> {
  try {
    return await sendStatement(runner, sql, options);
  } catch (error) {
    const tooLarge = error instanceof ConnectionError && error.code === 'FRAME_TOO_LARGE';
    if (!tooLarge || !traitsOf(sql).reads || runner.cluster.settings.fetchSize !== undefined) throw error;
    return sendStatement(runner, sql, { ...options, firstPageRows: 1 });
  }
}

/** Queries take the nodes in turn. */
function sendStatement(runner: CallRunner, sql: string, options: StatementRun): Promise<PagedCursor> {
  const { verb, reads, repeatable } = traitsOf(sql);
  const { signal } = options;
  const tracker = reads ? undefined : new OutcomeTracker(verb === 'INSERT' ? 'insert' : 'change');
  const call: Call = {
    operation: verb,
    statement: sql,
    signal,
    repeatable: options.repeatable ?? repeatable,
    tracker,
    pins: options.pins,
    nested: options.nested,
  };
  const { nodes, settings } = runner.cluster;
  // A caller who waits longer than `life` for one reply expects long queries, so gets no limit.
  const life =
    reads && settings.timeout > 0 && settings.timeout < (options.life ?? 0) ? options.life : undefined;
  return runner.run(call, async (session) => {
    const connection = await connectionFor(runner, call, session, reads ? nodes.next() : nodes.home());
    const taggedSql = MAY_RUN_LONG.includes(verb) ? withTag(sql) : undefined;
    const request = {
      ...queryFields(connection, runner, options.serverTimeout ?? BigInt(life ?? 0), options.firstPageRows),
      statement: taggedSql ?? sql,
    };
    const page = { taggedSql, maxReplySize: options.maxReplySize };
    const inTime = lateReplyCheck(options.serverTimeout);
    const unexpired = life === undefined ? undefined : expiryCheck(life);
    try {
      const reply = await connection.call(
        rpc.executeStatementV2,
        request,
        signal,
        reads || taggedSql ? page : undefined,
      );
      connection.check(reply.status, passwordHider(sql));
      if (reply.database && settings.dialect === 'table') session.entered(connection, reply.database);
      const cursor = cursorOver(runner, call, session, connection, reply, { ...page, inTime, unexpired });
      try {
        return inTime ? inTime(cursor) : cursor;
      } catch (late) {
        await cursor.close();
        throw late;
      }
    } catch (error) {
      tracker?.failed(error, CHANGES_ROWS.includes(verb));
      throw error;
    }
  });
}

/** Runs a query whose result is small. */
export async function queryRows(runner: CallRunner, sql: string, options?: CallOptions): Promise<ResultRows> {
  return readRows(await runStatement(runner, sql, { ...options, pins: false }));
}

export function ping(runner: CallRunner, signal?: AbortSignal): Promise<void> {
  const call: Call = { operation: 'ping', repeatable: true, signal };
  return runner.run(call, async (session) => {
    const connection = await connectionFor(runner, call, session, runner.cluster.nodes.home());
    await connection.call(rpc.getProperties, undefined, signal);
  });
}

export async function serverInfo(runner: CallRunner): Promise<ServerInfo> {
  if (!runner.cluster.info || runner.isClosed) await ping(runner);
  return runner.cluster.info!;
}

/** Runs one of the queries that have a call of their own, at the leader of `device` if there is one. */
export function runQuery<Request extends QueryFields>(
  runner: CallRunner,
  operation: string,
  method: Method<Request, rpc.StatementReply>,
  fields: Omit<Request, keyof QueryFields>,
  device?: string,
): Promise<PagedCursor> {
  const call: Call = { operation, repeatable: true, pins: true };
  const { nodes, leaders } = runner.cluster;
  return runner.run(call, async (session) => {
    const connection = await connectionFor(
      runner,
      call,
      session,
      (device === undefined ? undefined : leaders.of(device)) ?? nodes.next(),
    );
    const reply = await connection.call(
      method,
      { ...fields, ...queryFields(connection, runner) } as Request,
      undefined,
      {},
    );
    connection.check(reply.status);
    if (device !== undefined) runner.cluster.takeRedirectHint(device, reply.status.redirectNode, connection);
    return cursorOver(runner, call, session, connection, reply, {});
  });
}

/** Runs a call that changes the schema or deletes data. */
export function runChange<Request extends { readonly sessionId: bigint }>(
  runner: CallRunner,
  operation: string,
  method: Method<Request, rpc.Status>,
  fields: Omit<Request, 'sessionId'>,
  { repeatable = false, types = [] }: { repeatable?: boolean; types?: readonly TSDataType[] } = {},
): Promise<void> {
  const tracker = new OutcomeTracker('change');
  const call: Call = { operation, repeatable, tracker };
  return runner.run(call, async (session) => {
    const connection = await connectionFor(runner, call, session, runner.cluster.nodes.home());
    requireTypes(connection.info.version, types, connection.node.label);
    try {
      connection.check(
        await connection.call(method, { ...fields, sessionId: connection.sessionId } as Request),
      );
    } catch (error) {
      tracker.failed(error);
      throw error;
    }
  });
}
