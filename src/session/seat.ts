import { untilAborted } from '../core/abort.js';
import { ConnectionError, TimeoutError } from '../core/errors.js';
import { quoteIdentifier } from '../core/literal.js';
import type { Cluster } from './cluster.js';
import type { Link } from './link.js';
import type { DataNode } from './nodes.js';

/** Whether another node may do better, as it will not with a wrong password. */
function blamesNode(error: unknown): error is Error {
  return error instanceof TimeoutError || (error instanceof ConnectionError && error.code !== 'CLOSED');
}

/** One session as its user sees it: a link to each node that it has needed, replaced when broken. */
export class Seat {
  /** The table database that its user is in. */
  database: string | undefined;
  readonly #cluster: Cluster;
  /** The server cannot leave a database, so a link that has entered one never serves a call that wants none. */
  readonly #outside = new Map<DataNode, Link>();
  readonly #inside = new Map<DataNode, Link>();

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
    this.database = cluster.settings.database;
  }

  /** A link in `database`: to the `wanted` node if that can be reached, else to any. */
  link(wanted: DataNode | undefined, signal?: AbortSignal, database = this.database): Link | Promise<Link> {
    const link = wanted && this.#linksFor(database).get(wanted);
    return link?.usable && link.database === database ? link : this.#find(wanted, database, signal);
  }

  /** Takes note that the user's own `USE` has moved this link, and with it the session. */
  entered(link: Link, database: string): void {
    this.database = link.database = database;
    if (this.#outside.get(link.node) === link) this.#outside.delete(link.node);
    this.#keep(link);
  }

  #linksFor(database: string | undefined): Map<DataNode, Link> {
    return database === undefined ? this.#outside : this.#inside;
  }

  #keep(link: Link): Link {
    const links = this.#linksFor(link.database);
    const former = links.get(link.node);
    if (former !== link) former?.retire();
    links.set(link.node, link);
    return link;
  }

  async #find(
    wanted: DataNode | undefined,
    database: string | undefined,
    signal?: AbortSignal,
  ): Promise<Link> {
    const failures: Error[] = [];
    for (const node of new Set([...(wanted ? [wanted] : []), ...this.#cluster.nodes.fallbacks()])) {
      let link = this.#linksFor(database).get(node);
      try {
        if (!link?.usable) link = await untilAborted(this.#dial(node, database), signal);
      } catch (error) {
        if (!blamesNode(error)) throw error;
        failures.push(error);
        continue;
      }
      return link.database === database ? link : this.#enter(link, database!, signal);
    }
    if (failures.length === 1) throw failures[0];
    const message = `No IoTDB node can be reached. ${failures.map((error) => error.message).join(' ')}`;
    const timeout = failures
      .flatMap((error) => [error, error.cause])
      .find((it) => it instanceof TimeoutError);
    throw new ConnectionError('CONNECTION_FAILED', message, { cause: timeout ?? failures[0] });
  }

  async #dial(node: DataNode, database: string | undefined): Promise<Link> {
    const link = await this.#cluster.dial(node, database);
    const rival = this.#linksFor(database).get(node);
    if (!rival?.usable) return this.#keep(link);
    // Two lanes of a write fell back to one node, or this dial outlived its caller. The other may be in use.
    link.cut();
    return rival;
  }

  async #enter(link: Link, database: string, signal?: AbortSignal): Promise<Link> {
    link.check((await link.execute(`USE ${quoteIdentifier(database)}`, 1, signal)).status);
    link.database = database;
    return link;
  }
}
