import { checkArgumentCount } from '../../core/input/options.js';
import { SessionPoolBuilder } from './builder.js';
import type { SessionDataSetWrapper } from '../operations/data-set.js';
import { CallRunner } from '../calls/call-runner.js';
import type { PoolConnectionProvider } from '../pool/pool-provider.js';
import type { PoolStats } from '../config/pool-stats.js';
import type { SessionPoolOptions } from '../config/options.js';
import { resolveSettings } from '../config/settings.js';
import { TreeCalls } from '../operations/tree-calls.js';

/**
 * Sessions of the tree model, with every call of a {@link Session}. Each call borrows one and returns it by
 * itself; a query keeps it until its result ends, fails or is closed.
 */
export class SessionPool extends TreeCalls {
  /** `new SessionPool.Builder().nodeUrls(…).maxSize(…).build()`, as in Java. */
  static readonly Builder: new () => SessionPoolBuilder<SessionPool> = class extends SessionPoolBuilder<SessionPool> {
    constructor() {
      super((options) => new SessionPool(options));
    }
  };

  readonly #provider: PoolConnectionProvider;

  /** Checks the options. Sessions connect as they are needed. */
  constructor(options: SessionPoolOptions = {}) {
    checkArgumentCount(arguments, 1, 'new SessionPool');
    const runner = CallRunner.forPool(
      resolveSettings('SessionPool', options, { dialect: 'tree', pooled: true }),
    );
    super(runner);
    this.#provider = runner.provider;
  }

  /** How its sessions are used at this moment. */
  stats(): PoolStats {
    return this.#provider.stats();
  }

  /** The same as `wrapper.close()`. Needed only for a result that is neither read to its end nor iterated. */
  closeResultSet(wrapper: SessionDataSetWrapper): Promise<void> {
    return wrapper.close();
  }
}
