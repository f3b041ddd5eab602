export { Session } from './session.js';
export { SessionPool } from './session-pool.js';
export { TableSessionPool } from './table-session-pool.js';
export type { PoolStats } from './lender.js';
export type * from './options.js';
export type * from './telemetry.js';
