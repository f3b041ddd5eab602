import { totalmem } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Executor } from '../src/session/executor.js';
import { Session, TableSession } from '../src/session/index.js';
import { dropNames } from '../src/testing/drop-names.js';
import { type LocalServer, startServer } from '../src/testing/index.js';
import type { Findings } from './clients/commands.js';
import { DATABASE, PATH, TABLE, type Variant, type Workload } from './clients/workload.js';

/** Large enough that no flush falls into the write of a million rows. */
export const SERVER_HEAP = Math.min(6144, Math.floor(totalmem() / 2 ** 20 / 3));

const SETTLE_MS = 100;

/** One aggregate over very many devices runs out of memory (719), so those go by the last digit of their name. */
function totalQueries({ variant, devices }: Workload): string[] {
  const select = 'SELECT count(status), sum(status) FROM';
  if (variant === 'table') return [`${select} ${DATABASE}.${TABLE}`];
  const endings = devices > 100 ? [...'0123456789'] : [''];
  return endings.map((ending) => `${select} ${PATH}.*${ending} GROUP BY LEVEL = 2`);
}

/** The server under load, and all that is done to it between timed parts. */
export class BenchServer {
  readonly #server: LocalServer;
  readonly #tree: Session;
  readonly #table: TableSession;

  private constructor(server: LocalServer) {
    this.#server = server;
    this.#tree = new Session({ nodeUrls: server.nodeUrls, timeout: '10m' });
    this.#table = new TableSession({ nodeUrls: server.nodeUrls, timeout: '10m' });
  }

  static async start(): Promise<BenchServer> {
    const settings = {
      enable_seq_space_compaction: false,
      enable_unseq_space_compaction: false,
      enable_cross_space_compaction: false,
    };
    const server = new BenchServer(await startServer({ tuning: 'stock', heap: SERVER_HEAP, settings }));
    await Promise.all([server.#tree.open(), server.#table.open()]);
    return server;
  }

  get url(): string {
    return this.#server.url;
  }

  /** The server's own count of the rows, and its sum of their `status`. */
  stored(workload: Workload): Promise<Findings> {
    return this.#totals(workload.variant, totalQueries(workload));
  }

  /** Erases the rows and keeps the devices. Deleting first leaves the flush nothing to write. */
  async erase(workload: Workload): Promise<void> {
    const { variant } = workload;
    // The server writes a file that it cannot read when it flushes deleted rows that came out of order.
    if (variant === 'shuffled') await this.flush();
    await this.#sessionFor(variant).executeNonQueryStatement(
      variant === 'table' ? `DELETE FROM ${DATABASE}.${TABLE}` : `DELETE FROM ${PATH}.**`,
    );
    await this.flush();
    const { rows } = await this.#totals(variant, totalQueries(workload).slice(0, 1));
    if (rows !== 0)
      throw new Error(`${rows} rows outlived their deletion, so the next count would prove nothing.`);
  }

  async flush(): Promise<void> {
    await this.#tree.executeNonQueryStatement('FLUSH');
    await sleep(SETTLE_MS);
  }

  dropAll(): Promise<void> {
    return dropNames({ nodeUrls: this.#server.nodeUrls }, (name) => name.includes(DATABASE));
  }

  async stop(): Promise<void> {
    await Promise.all([this.#tree.close(), this.#table.close()]);
    await this.#server.stop();
  }

  async #totals(variant: Variant, queries: string[]): Promise<Findings> {
    const total = { rows: 0, sum: 0 };
    for (const sql of queries) {
      const [count, sum] = (await this.#sessionFor(variant).queryRows(sql)).rows[0] ?? [];
      total.rows += Number(count ?? 0);
      total.sum += Number(sum ?? 0);
    }
    return total;
  }

  #sessionFor(variant: Variant): Executor {
    return variant === 'table' ? this.#table : this.#tree;
  }
}
