import { setTimeout as sleep } from 'node:timers/promises';
import type { EndPoint } from '../../../thrift/stubs.generated.js';
import { ArgumentError, ServerError } from '../../core/errors.js';
import { quoteString } from '../../core/literal.js';
import { Connection, type ConnectionSettings } from '../../rpc/connection.js';
import type { ServerInfo } from '../executor.js';
import { Leaders } from './leaders.js';
import { closedError, NodeConnection, type ConnectionEvents } from './node-connection.js';
import { logIn } from './login.js';
import { Nodes, type DataNode } from './nodes.js';
import { Observer } from '../observe/observer.js';
import { queryOn, recordsOf } from './result-records.js';
import type { Settings } from '../config/settings.js';
import { settlesWithin } from '../../core/async/settles-within.js';
import { serverSays } from '../../core/server/server-text.js';
import { StatusCode } from '../../core/server/status-codes.js';

const REDISCOVER_MS = 60_000;
/** `SHOW QUERIES` lists a query only after planning. Before that it may list a schema fetch that quotes the query. */
const NEXT_LOOK_MS = 150;
const MAX_LOOKS = 40;
/** How long closing waits for queries to be stopped and sessions to end. */
const LOGOUT_LIMIT_MS = 2_000;

/** What the sessions of one client share: the nodes, the devices' leaders, and every socket. */
export class Cluster implements ConnectionEvents {
  readonly settings: Settings;
  readonly nodes: Nodes;
  readonly leaders = new Leaders();
  readonly observer: Observer;
  /** As of the latest login. */
  info: ServerInfo | undefined;
  readonly #connections = new Map<Connection, NodeConnection | undefined>();
  readonly #kills = new Set<Promise<void>>();
  #discoverAt = 0;
  /** False once the server has said that this user may not list what it runs. */
  #mayKill = true;
  #loaded: Promise<ConnectionSettings> | undefined;
  #loginsEnded = false;
  #closed = false;

  constructor(settings: Settings) {
    this.settings = settings;
    this.nodes = new Nodes(settings.addresses, (node) => void this.#probe(node));
    this.observer = new Observer(settings);
  }

  /** Opens a connection for a session. A node that does not answer is marked down. */
  async connect(node: DataNode, database: string | undefined): Promise<NodeConnection> {
    await this.#connectionSettings();
    if (this.#loginsEnded) throw closedError();
    const started = performance.now();
    try {
      const connection = await this.#open(node, database);
      this.observer.connected(started);
      this.nodes.markUp(node);
      this.info = connection.info;
      if (this.settings.redirection && started >= this.#discoverAt) void this.#discover(connection);
      return connection;
    } catch (error) {
      if (!(error instanceof ServerError)) this.nodes.markDown(node);
      throw error;
    }
  }

  /** Remembers the leader that a reply on `connection` named for a device. */
  takeRedirectHint(device: string, hint: EndPoint | undefined, connection: NodeConnection): void {
    if (!hint || !this.settings.redirection) return;
    const leader = this.nodes.learn({ host: hint.ip, port: hint.port }, connection.node);
    if (leader) this.leaders.learn(device, leader);
  }

  timedOut(node: DataNode): void {
    this.nodes.markDown(node);
  }

  abandoned(node: DataNode, taggedSql: string): void {
    if (!this.#mayKill) return;
    const kill = this.#kill(node, taggedSql).finally(() => this.#kills.delete(kill));
    this.#kills.add(kill);
  }

  /** Fails the calls that wait for a query and, if asked, for a login. Writes go on. */
  interrupt({ logins }: { logins: boolean }): void {
    this.#loginsEnded = logins;
    for (const [transport, connection] of this.#connections) {
      if (connection ? connection.computing : logins) transport.destroy(closedError());
    }
  }

  async close(): Promise<void> {
    const logOut = async (): Promise<void> => {
      await Promise.all(this.#kills);
      this.#closed = true;
      await Promise.all([...this.#connections.values()].flatMap((connection) => connection?.logOut() ?? []));
    };
    await settlesWithin(logOut(), LOGOUT_LIMIT_MS);
    this.#closed = true;
    const transports = [...this.#connections.keys()];
    for (const transport of transports) transport.destroy(closedError());
    await Promise.all(transports.map((transport) => transport.closed));
  }

  /** Loads thrift at the first connection, because it is the slowest import. */
  #connectionSettings(): Promise<ConnectionSettings> {
    return (this.#loaded ??= import('../../rpc/protocols.js').then(({ BINARY, COMPACT }) => ({
      ...this.settings,
      protocol: this.settings.compact ? COMPACT : BINARY,
    })));
  }

  async #open(node: DataNode, database?: string): Promise<NodeConnection> {
    const settings = await this.#connectionSettings();
    if (this.#closed) throw closedError();
    let transport: Connection;
    try {
      transport = new Connection(node, settings);
    } catch (cause) {
      throw new ArgumentError(`tls: Node refuses these options (${(cause as Error).message}).`, { cause });
    }
    this.#connections.set(transport, undefined);
    void transport.closed.then(() => this.#connections.delete(transport));
    const connection = new NodeConnection(
      await logIn(transport, this.settings, database),
      node,
      database,
      this,
    );
    if (transport.isOpen) this.#connections.set(transport, connection);
    return connection;
  }

  async #probe(node: DataNode): Promise<void> {
    try {
      (await this.#open(node)).destroy();
      this.nodes.markUp(node);
    } catch (error) {
      this.nodes.markDown(node);
      this.observer.note(`The node ${node.label} is left out for now`, error);
      const { code } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException;
      if (code !== 'ERR_TLS_CERT_ALTNAME_INVALID' || node.failures > 1) return;
      this.observer.warn(
        { node: node.label },
        `The node ${node.label} is not used, because its certificate does not name that address. ` +
          "Set tls.servername to a name that every node's certificate holds, or set enableRedirection: false.",
      );
    }
  }

  async #discover(connection: NodeConnection): Promise<void> {
    this.#discoverAt = performance.now() + REDISCOVER_MS;
    try {
      const rows = recordsOf(await queryOn(connection, 'SHOW DATANODES'));
      // A single node is the one we are connected to. Its advertised address may be wrong behind a proxy or container.
      if (rows.length < 2) return;
      for (const row of rows) {
        this.nodes.learn({ host: String(row.RpcAddress), port: Number(row.RpcPort) }, connection.node);
      }
    } catch (error) {
      if (isForbidden(error)) this.#discoverAt = Infinity;
      this.observer.note("The cluster's nodes could not be listed", error);
    }
  }

  /** Closing its socket does not stop a query that is computing; only `KILL QUERY` on another does. */
  async #kill(node: DataNode, taggedSql: string): Promise<void> {
    let connection: NodeConnection | undefined;
    try {
      connection = await this.#open(node);
      for (let misses = 0, looks = 0; misses < 2 && looks < MAX_LOOKS; looks++) {
        if (looks > 0) await sleep(NEXT_LOOK_MS);
        // Each dialect lists only its own queries, the id first. The other columns differ by version.
        const listing = await queryOn(connection, 'SHOW QUERIES').catch((error: unknown) => {
          // The listing is sorted, which takes memory that a busy server may lack for a moment.
          if (!serverSays(error, 'noQueryMemory')) throw error;
        });
        if (!listing) continue;
        const { columns, rows } = listing;
        const text = columns.findIndex(({ name }) => name.toLowerCase() === 'statement');
        const ours = rows.find((row) => row[text] === taggedSql);
        if (ours) return void (await queryOn(connection, `KILL QUERY ${quoteString(String(ours[0]))}`));
        misses = rows.some((row) => String(row[text]).endsWith(taggedSql)) ? 0 : misses + 1;
      }
    } catch (error) {
      if (isForbidden(error)) this.#mayKill = false;
      this.observer.note('An abandoned query could not be stopped', error);
    } finally {
      await connection?.logOut();
    }
  }
}

function isForbidden(error: unknown): boolean {
  return error instanceof ServerError && error.status === StatusCode.NoPermission;
}
