import { Driver } from './driver.js';
import type { PoolLender, PoolStats } from './lender.js';
import type { SessionPoolOptions } from './options.js';
import { resolveSettings } from './settings.js';
import { SqlCalls } from './sql-calls.js';
export class SessionPool extends SqlCalls {
  constructor(options: SessionPoolOptions = {}) {
    super(Driver.forPool(resolveSettings('SessionPool', options, { dialect: 'tree', pooled: true })));
  }
  stats(): PoolStats {
    return (this.driver.lender as PoolLender).stats();
  }
}
