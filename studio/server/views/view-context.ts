import type { Client } from '../../../src/index.js';
import type { StudioModel } from '../studio-model.js';

/** What a view needs to answer one request about one model. */
export interface ViewContext {
  readonly db: Client;
  readonly model: StudioModel;
  /** Aborts when the page no longer waits for the reply. */
  readonly signal: AbortSignal;
}
