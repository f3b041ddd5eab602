import { checkArgumentCount, signalOption } from '../../core/input/options.js';
import { CallRunner } from '../calls/call-runner.js';
import type { CallOptions } from '../executor.js';
import type { PoolConnectionProvider } from '../pool/pool-provider.js';
import type { PoolStats } from '../config/pool-stats.js';
import type { TableSessionPoolOptions } from '../config/options.js';
import { resolveSettings } from '../config/settings.js';
import { refuseSurplusArguments } from '../input/surplus-arguments.js';
import { TableCalls, TableSession } from './table-session.js';

/**
 * Sessions of the table model. Each call borrows one that is in the pool's `database`, so a `USE` lasts only
 * on a session from {@link getSession}.
 */
export class TableSessionPool extends TableCalls {
  readonly #provider: PoolConnectionProvider;

  /** Checks the options. Sessions connect as they are needed. */
  constructor(options: TableSessionPoolOptions = {}) {
    checkArgumentCount(arguments, 1, 'new TableSessionPool');
    const runner = CallRunner.forPool(
      resolveSettings('TableSessionPool', options, { dialect: 'table', pooled: true }),
    );
    super(runner);
    this.#provider = runner.provider;
  }

  /** Borrows a session until its `close`, which returns it to the pool and to the pool's database. */
  async getSession(options?: CallOptions): Promise<TableSession> {
    return new TableSession(await this.runner.lend(signalOption(options, 'getSession')));
  }

  /** How its sessions are used at this moment. */
  stats(): PoolStats {
    return this.#provider.stats();
  }
}

refuseSurplusArguments(TableSessionPool, 'reject', { stats: Infinity });
