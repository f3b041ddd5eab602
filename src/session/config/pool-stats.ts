/** How a pool's sessions are used at this moment. */
export interface PoolStats {
  /** The most sessions that the pool will open. */
  readonly maxSize: number;
  /** Sessions in the pool. Each connects when it is first used. */
  readonly size: number;
  /** Sessions that run a call or hold an open result. */
  readonly borrowed: number;
  /** Sessions that are free. */
  readonly idle: number;
  /** Calls that wait for a session. */
  readonly waiting: number;
}
