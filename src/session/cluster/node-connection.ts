import type { Method } from '../../../thrift/protocol.js';
import * as rpc from '../../../thrift/stubs.generated.js';
import { throwIfAborted, untilAborted } from '../../core/async/abort.js';
import { AbortError, ConnectionError, TimeoutError } from '../../core/errors.js';
import { serverSays } from '../../core/server/server-text.js';
import { StatusCode } from '../../core/server/status-codes.js';
import type { Connection } from '../../rpc/connection.js';
import type { ServerInfo } from '../executor.js';
import type { DataNode } from './nodes.js';
import { statusError } from '../status/status.js';

/** What the server gave at login. The ids are valid on this socket only. */
export interface Login {
  readonly transport: Connection;
  readonly sessionId: bigint;
  readonly statementId: bigint;
  readonly info: ServerInfo;
  readonly hasAllTypes: boolean;
}

/** What a connection tells its cluster. */
export interface ConnectionEvents {
  timedOut(node: DataNode): void;
  /** Nobody waits for the query with this tagged text any more, but the server may still be computing it. */
  abandoned(node: DataNode, taggedSql: string): void;
}

/** Marks a call that asks for a page of a result. */
export interface PageRequest {
  /** The query's text as sent, by which it can be stopped. */
  readonly taggedSql?: string;
  /** In place of the frame limit. */
  readonly maxReplySize?: number;
}

/**
 * About thirty years. The server's timeout covers a result's whole life, so it would fail a slow reader, and 0 does not
 * turn it off: 0 means `query_timeout_threshold`, one minute by default.
 */
export const NO_SERVER_TIMEOUT = 10n ** 12n;

export function closedError(): ConnectionError {
  return new ConnectionError('CLOSED', 'The session or pool is closed. Open a new one.');
}

/** A connection that is logged in. */
export class NodeConnection implements Login {
  readonly transport: Connection;
  readonly sessionId: bigint;
  readonly statementId: bigint;
  readonly info: ServerInfo;
  readonly hasAllTypes: boolean;
  readonly node: DataNode;
  /** The table database that the server's session is in. */
  database: string | undefined;
  readonly #events: ConnectionEvents;
  /** Calls that someone waits for, and open cursors. */
  #users = 0;
  #computing = 0;
  #retired = false;

  constructor(login: Login, node: DataNode, database: string | undefined, events: ConnectionEvents) {
    this.transport = login.transport;
    this.sessionId = login.sessionId;
    this.statementId = login.statementId;
    this.info = login.info;
    this.hasAllTypes = login.hasAllTypes;
    this.node = node;
    this.database = database;
    this.#events = events;
  }

  /** Whether new work may start here. */
  get usable(): boolean {
    return !this.#retired && this.transport.isOpen;
  }

  /** Whether the server is working on a page of a query. */
  get computing(): boolean {
    return this.#computing > 0;
  }

  async call<Request, Reply>(
    method: Method<Request, Reply>,
    request: Request,
    signal?: AbortSignal,
    page?: PageRequest,
  ): Promise<Reply> {
    throwIfAborted(signal);
    this.hold();
    if (page) this.#computing++;
    try {
      return await untilAborted(this.transport.call(method, request, page?.maxReplySize), signal);
    } catch (error) {
      const givenUp = error instanceof AbortError || error instanceof TimeoutError;
      // Later calls would have to wait behind the one that was given up.
      if (givenUp) this.#retired = true;
      if (error instanceof TimeoutError) this.#events.timedOut(this.node);
      const cutOff = givenUp || (error instanceof ConnectionError && error.code === 'CLOSED');
      if (cutOff && page?.taggedSql) this.#events.abandoned(this.node, page.taggedSql);
      throw error;
    } finally {
      if (page) this.#computing--;
      this.release();
    }
  }

  /** Throws unless the status is one of success. */
  check(status: rpc.Status, hide?: (message: string) => string): void {
    const error = statusError(status, this.node.label, hide);
    if (!error) return;
    // Once it finds the session's database missing, the server stays out of it even after it is created again.
    const leftDatabase = this.database !== undefined && serverSays(error, 'noDatabase');
    if (error.status === StatusCode.NotLoggedIn || leftDatabase) this.retire();
    throw error;
  }

  /** Runs any statement, and gives the reply with its first page. */
  execute(statement: string, fetchSize: number, signal?: AbortSignal): Promise<rpc.StatementReply> {
    const { sessionId, statementId } = this;
    return this.call(
      rpc.executeStatementV2,
      { sessionId, statementId, statement, fetchSize, timeout: NO_SERVER_TIMEOUT },
      signal,
    );
  }

  hold(): void {
    this.#users++;
  }

  release(): void {
    if (--this.#users === 0 && this.#retired) this.destroy();
  }

  /** Takes no new work, and closes once the present work is done. */
  retire(): void {
    this.#retired = true;
    if (this.#users === 0) this.destroy();
  }

  destroy(): void {
    this.transport.destroy(closedError());
  }

  /** Lets the server answer what it was sent and free the session's queries, then closes. */
  async logOut(): Promise<void> {
    // Should this fail, the server still ends the session when the socket closes.
    await this.transport.call(rpc.closeSession, { sessionId: this.sessionId }).catch(() => {});
    this.destroy();
  }
}
