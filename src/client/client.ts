import { untilAborted } from '../core/async/abort.js';
import type { Logger } from '../core/logger.js';
import { checkArgumentCount, signalOption } from '../core/input/options.js';
import type { PendingWork } from '../core/async/pending-work.js';
import type { BoundModel } from '../dialect/bound-model.js';
import { DIALECTS } from '../dialect/dialect.js';
import type { StorageKind } from '../model/declare/definition.js';
import type { ModelClass } from '../model/declare/declaration.js';
import type { QueryContext } from '../query/query.js';
import { createSqlTag, type SqlTag } from '../query/sql-tag.js';
import { Repository } from '../repository/repository.js';
import { WriteTarget } from '../repository/queue/write-target.js';
import { OpenWriters } from '../repository/writer/open-writers.js';
import { Schema } from './schema.js';
import type { CallOptions, Executor } from '../session/executor.js';
import type { SessionPool, TableSessionPool } from '../session/index.js';
import type { ConnectOptions } from './connect-options.js';
import { ModelRegistry } from './model-registry.js';
import type { Pools } from './pools.js';

/** @internal */
export interface ClientParts {
  readonly pools: Pools;
  readonly executors: Readonly<Record<StorageKind, Executor>>;
  /** The pool that `ping` uses. */
  readonly kind: StorageKind;
  readonly models: readonly BoundModel[];
  readonly maxFrameSize: number;
  readonly zone: string | undefined;
  readonly logger: Logger;
  readonly work: PendingWork;
  readonly telemetry: ConnectOptions['telemetry'];
}

/** Sessions that one large write uses at once. More would only contend inside the server. */
const MAX_LANES = 4;

/** A connection to one IoTDB server or cluster, as `connect` gives it. One is enough for a whole program. */
export class Client implements AsyncDisposable {
  /** Compares the models with the server's schema, and changes it. */
  readonly schema: Schema;
  /** The native API, on the sessions that tree models use. */
  readonly pool: SessionPool;
  /** The native API, on the sessions that table models use. */
  readonly tablePool: TableSessionPool;
  /** Raw tree SQL, with its values escaped. */
  readonly sql: SqlTag;
  /** Raw table SQL, with its values escaped. */
  readonly tableSql: SqlTag;

  readonly #parts: ClientParts;
  readonly #models: ModelRegistry;
  readonly #writers: OpenWriters;
  readonly #repositories = new WeakMap<ModelClass, Repository<object>>();

  /** @internal */
  constructor(parts: ClientParts) {
    const { pools, executors, models, zone, logger, telemetry, work } = parts;
    this.#parts = parts;
    this.#models = new ModelRegistry(models);
    this.#writers = new OpenWriters(telemetry?.meter);
    this.schema = new Schema(
      models.map(({ definition }) => definition),
      (kind) => executors[kind],
      logger,
      work,
      pools.namespace,
    );
    this.pool = pools.tree;
    this.tablePool = pools.table;
    const bind = (target: ModelClass): BoundModel => this.#models.find(target);
    this.sql = createSqlTag(executors.tree, { dialect: DIALECTS.tree, zone, work, bind });
    this.tableSql = createSqlTag(executors.table, { dialect: DIALECTS.table, zone, work, bind });
  }

  /** Writes and reads one model's rows. The same class always gives the same repository. */
  repository<T extends object>(target: ModelClass<T>): Repository<T> {
    checkArgumentCount(arguments, 1, 'repository');
    let repository = this.#repositories.get(target);
    if (!repository) {
      const { maxFrameSize, pools } = this.#parts;
      const writes = new WriteTarget(this.#models.find(target), {
        maxFrameSize,
        maxLanes: Math.min(MAX_LANES, pools.size),
      });
      const context: QueryContext = {
        bind: (other) => this.#models.find(other),
        insert: (other, rows, options) => this.repository(other).insert(rows, options),
      };
      this.#repositories.set(target, (repository = new Repository(writes, this.#writers, context)));
    }
    return repository as unknown as Repository<T>;
  }

  /** Makes one round trip to the server, for a health check, and gives the milliseconds it took. */
  async ping(options?: CallOptions): Promise<number> {
    checkArgumentCount(arguments, 1, 'ping');
    const start = performance.now();
    await this.#parts.pools[this.#parts.kind].ping(options);
    return performance.now() - start;
  }

  /**
   * Waits for the calls made before it and for every writer's rows, then closes the sessions. Aborting the `signal`
   * ends that wait; calls that are still pending then fail by themselves.
   */
  async close(options?: CallOptions): Promise<void> {
    checkArgumentCount(arguments, 1, 'close');
    const signal = signalOption(options, 'close');
    const { work, pools } = this.#parts;
    const calls = untilAborted(Promise.all([work.settled(), pools.settled()]), signal).catch(() => {});
    try {
      await this.#writers.close({ signal });
    } finally {
      await calls;
      await pools.close();
    }
  }

  /** Lets `await using` close the client. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
