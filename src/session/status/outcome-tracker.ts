import { ServerError, type WriteOutcome } from '../../core/errors.js';
import { StatusCode, statusIs } from '../../core/server/status-codes.js';
import { OversizeRequest } from '../../rpc/connection.js';
import { isTransient } from './retry.js';

/** Tracks what one write has left on the server, over all its requests and retries. */
export class OutcomeTracker {
  outcome: WriteOutcome = 'none';
  readonly #inserts: boolean;

  /** Unlike other changes, an insert with a bad column or row stores the rest. */
  constructor(kind: 'insert' | 'change') {
    this.#inserts = kind === 'insert';
  }

  /** A request was acknowledged. That counts if a later one fails. */
  stored(): void {
    if (this.outcome === 'none') this.outcome = 'partial';
  }

  /** A request failed after it was handed to a connection. With `severalRegions`, it may have reached more than one. */
  failed(error: unknown, severalRegions = false): void {
    if (error instanceof OversizeRequest) return;
    if (!(error instanceof ServerError)) this.outcome = 'unknown';
    else if (statusIs(error.status, 'refused-whole')) return;
    else if (statusIs(error.status, 'refused-by-region') && !severalRegions) return;
    else if (statusIs(error.status, 'catch-all') || isTransient(error)) this.outcome = 'unknown';
    else if (this.#inserts || error.status === StatusCode.Multiple) this.stored();
  }
}
