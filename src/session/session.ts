import { Driver } from './driver.js';
import type { SessionOptions } from './options.js';
import { resolveSettings } from './settings.js';
import { SqlCalls } from './sql-calls.js';
export class Session extends SqlCalls {
  constructor(options: SessionOptions = {}) {
    super(Driver.forSession(resolveSettings('Session', options, { dialect: 'tree', pooled: false })));
  }
}
