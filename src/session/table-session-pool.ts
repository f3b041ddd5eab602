import { Driver } from './driver.js';
import type { PoolLender, PoolStats } from './lender.js';
import type { TableSessionPoolOptions } from './options.js';
import { resolveSettings } from './settings.js';
import { SqlCalls } from './sql-calls.js';
export class TableSessionPool extends SqlCalls {
  constructor(options: TableSessionPoolOptions = {}) {
    super(Driver.forPool(resolveSettings('TableSessionPool', options, { dialect: 'table', pooled: true })));
  }
  stats(): PoolStats {
    return (this.driver.lender as PoolLender).stats();
  }
}
