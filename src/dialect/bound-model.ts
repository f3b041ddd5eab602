import type { PendingWork } from '../core/async/pending-work.js';
import type { ConnectedModel } from './contract/connected-model.js';
import type { Dialect } from './dialect.js';

/** A model as repositories and queries see it. */
export interface BoundModel<T extends object = object> extends ConnectedModel<T> {
  readonly dialect: Dialect;
  /** The calls that closing the client waits for. */
  readonly work: PendingWork;
}
