import type { Logger } from '../../core/logger.js';
import type { Model } from '../../model/model.js';
import type { Executor } from '../../session/executor.js';

/** A model together with the means to reach its data. */
export interface ConnectedModel<T extends object = object> extends Model<T> {
  /** Speaks the SQL of the model's dialect. */
  readonly executor: Executor;
  /** The server's, for `hasQuirk`. A client that has not logged in before its first call goes without. */
  readonly version?: string | undefined;
  /** The client's IANA time zone, where it has one. */
  readonly zone: string | undefined;
  readonly logger: Logger;
}
