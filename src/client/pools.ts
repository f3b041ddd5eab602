import { checkOptions, positiveInteger } from '../core/input/options.js';
import { checkNamespace } from '../dialect/namespace.js';
import type { StorageKind } from '../model/declare/definition.js';
import type { Executor } from '../session/executor.js';
import { SessionPool, type SessionPoolOptions, TableSessionPool } from '../session/index.js';
import { DEFAULT_MAX_FRAME_SIZE, DEFAULT_POOL_SIZE } from '../session/config/settings.js';
import { type ConnectOptions, SESSION_OPTIONS } from './connect-options.js';
import { parseConnectionUrl } from './connection-url.js';

const LOCAL_SERVER = 'iotdb://root:root@127.0.0.1:6667';

/** `tls: false` leaves the URL's choice, so that a switch that is off can never turn encryption off. */
function tlsOf(option: ConnectOptions['tls'], inUrl: boolean): ConnectOptions['tls'] {
  return option === undefined || option === null || option === false ? inUrl : option;
}

/** A session speaks one of IoTDB's two dialects for life, so each has a pool. Neither connects until it is used. */
export class Pools {
  readonly tree: SessionPool;
  readonly table: TableSessionPool;
  readonly namespace: string | undefined;
  readonly size: number;
  readonly maxFrameSize: number;

  constructor(options: ConnectOptions) {
    const { pool = {}, maxFrameSize = DEFAULT_MAX_FRAME_SIZE } = options;
    checkOptions(pool, ['max', 'acquireTimeout'], 'pool');
    const url = parseConnectionUrl(options.url ?? (process.env.IOTDB_URL || LOCAL_SERVER));
    const namespace = options.namespace ?? url.namespace;
    this.namespace = namespace === undefined ? undefined : checkNamespace(namespace);
    this.size = positiveInteger(pool.max ?? DEFAULT_POOL_SIZE, 'pool.max');
    this.maxFrameSize = positiveInteger(maxFrameSize, 'maxFrameSize');

    const settings: SessionPoolOptions = {
      ...Object.fromEntries(SESSION_OPTIONS.map((name) => [name, options[name]])),
      nodeUrls: url.nodeUrls,
      username: url.username,
      password: url.password,
      tls: tlsOf(options.tls, url.tls),
      enableRPCCompression: url.compact,
      maxSize: this.size,
      acquireTimeout: pool.acquireTimeout,
      thriftMaxFrameSize: options.maxFrameSize,
      zone: options.zone,
    };
    this.tree = new SessionPool(settings);
    this.table = new TableSessionPool(settings);
  }

  executor(kind: StorageKind): Executor {
    return this[kind];
  }

  /** Resolves when the native calls that are pending now have settled. */
  async settled(): Promise<void> {
    await Promise.all([this.tree.runner.work.settled(), this.table.runner.work.settled()]);
  }

  async close(): Promise<void> {
    await Promise.all([this.tree.close(), this.table.close()]);
  }
}
