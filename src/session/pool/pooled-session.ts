import { untilAborted } from '../../core/async/abort.js';
import { ConnectionError, TimeoutError } from '../../core/errors.js';
import { quoteIdentifier } from '../../core/literal.js';
import type { Cluster } from '../cluster/cluster.js';
import type { NodeConnection } from '../cluster/node-connection.js';
import type { DataNode } from '../cluster/nodes.js';

/** Whether the failure is the node's, so that another may work. A wrong password is not. */
function blamesNode(error: unknown): error is Error {
  return error instanceof TimeoutError || (error instanceof ConnectionError && error.code !== 'CLOSED');
}

/** One session as its user sees it: a connection to each node that it has needed, replaced when broken. */
export class PooledSession {
  /** The table database that its user is in. */
  database: string | undefined;
  readonly #cluster: Cluster;
  /** The server cannot leave a database, so a connection that has entered one never serves a call that wants none. */
  readonly #outside = new Map<DataNode, NodeConnection>();
  readonly #inside = new Map<DataNode, NodeConnection>();

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
    this.database = cluster.settings.database;
  }

  /** A connection in `database`: to the `wanted` node if that can be reached, else to any. */
  connection(
    wanted: DataNode | undefined,
    signal?: AbortSignal,
    database = this.database,
  ): NodeConnection | Promise<NodeConnection> {
    const connection = wanted && this.#connectionsFor(database).get(wanted);
    return connection?.usable && connection.database === database
      ? connection
      : this.#find(wanted, database, signal);
  }

  /** Records that the user's `USE` changed the database of this connection, and so of the session. */
  entered(connection: NodeConnection, database: string): void {
    this.database = connection.database = database;
    if (this.#outside.get(connection.node) === connection) this.#outside.delete(connection.node);
    this.#keep(connection);
  }

  #connectionsFor(database: string | undefined): Map<DataNode, NodeConnection> {
    return database === undefined ? this.#outside : this.#inside;
  }

  #keep(connection: NodeConnection): NodeConnection {
    const connections = this.#connectionsFor(connection.database);
    const former = connections.get(connection.node);
    if (former !== connection) former?.retire();
    connections.set(connection.node, connection);
    return connection;
  }

  async #find(
    wanted: DataNode | undefined,
    database: string | undefined,
    signal?: AbortSignal,
  ): Promise<NodeConnection> {
    const failures: Error[] = [];
    for (const node of new Set([...(wanted ? [wanted] : []), ...this.#cluster.nodes.fallbacks()])) {
      let connection = this.#connectionsFor(database).get(node);
      try {
        if (!connection?.usable) connection = await untilAborted(this.#connect(node, database), signal);
      } catch (error) {
        if (!blamesNode(error)) throw error;
        failures.push(error);
        continue;
      }
      return connection.database === database ? connection : this.#enter(connection, database!, signal);
    }
    if (failures.length === 1) throw failures[0];
    const message = `No IoTDB node can be reached. ${failures.map((error) => error.message).join(' ')}`;
    const timeout = failures
      .flatMap((error) => [error, error.cause])
      .find((it) => it instanceof TimeoutError);
    throw new ConnectionError('CONNECTION_FAILED', message, { cause: timeout ?? failures[0] });
  }

  async #connect(node: DataNode, database: string | undefined): Promise<NodeConnection> {
    const connection = await this.#cluster.connect(node, database);
    const existing = this.#connectionsFor(database).get(node);
    if (!existing?.usable) return this.#keep(connection);
    // Two lanes of a write fell back to one node, or the caller gave up meanwhile. Keep the older connection.
    connection.destroy();
    return existing;
  }

  async #enter(connection: NodeConnection, database: string, signal?: AbortSignal): Promise<NodeConnection> {
    connection.check((await connection.execute(`USE ${quoteIdentifier(database)}`, 1, signal)).status);
    connection.database = database;
    return connection;
  }
}
