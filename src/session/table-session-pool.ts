import { checkArgumentCount, signalOption } from '../core/options.js';
import { Driver } from './driver.js';
import type { CallOptions } from './executor.js';
import type { PoolLender } from './pool-lender.js';
import type { PoolStats } from './pool-stats.js';
import type { TableSessionPoolOptions } from './options.js';
import { resolveSettings } from './settings.js';
import { refuseSurplusArguments } from './surplus-arguments.js';
import { TableCalls, TableSession } from './table-session.js';

/**
 * Sessions of the table model. Each call borrows one that is in the pool's `database`, so a `USE` lasts only
 * on a session from {@link getSession}.
 */
export class TableSessionPool extends TableCalls {
  readonly #lender: PoolLender;

  /** Checks the options. Sessions connect as they are needed. */
  constructor(options: TableSessionPoolOptions = {}) {
    checkArgumentCount(arguments, 1, 'new TableSessionPool');
    const driver = Driver.forPool(
      resolveSettings('TableSessionPool', options, { dialect: 'table', pooled: true }),
    );
    super(driver);
    this.#lender = driver.lender;
  }

  /** Borrows a session until its `close`, which returns it to the pool and to the pool's database. */
  async getSession(options?: CallOptions): Promise<TableSession> {
    return new TableSession(await this.driver.lend(signalOption(options, 'getSession')));
  }

  /** How its sessions are used at this moment. */
  stats(): PoolStats {
    return this.#lender.stats();
  }
}

refuseSurplusArguments(TableSessionPool, 'reject', { stats: Infinity });
