import type { Logger } from '../core/logger.js';
import type { PendingWork } from '../core/async/pending-work.js';
import type { Model } from '../model/model.js';
import type { Executor } from '../session/executor.js';
import type { Dialect } from './dialect.js';

/** A model together with the means to reach its data. */
export interface BoundModel<T extends object = object> extends Model<T> {
  readonly dialect: Dialect;
  /** Speaks the dialect's SQL. */
  readonly executor: Executor;
  /** The client's IANA time zone, where it has one. */
  readonly zone: string | undefined;
  readonly logger: Logger;
  /** The calls that closing the client waits for. */
  readonly work: PendingWork;
}
