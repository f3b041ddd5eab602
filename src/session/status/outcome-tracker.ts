import { ServerError, type WriteOutcome } from '../../core/errors.js';
import { OversizeRequest } from '../../rpc/connection.js';
import { isTransient } from './retry.js';
import { StatusCode } from './status.js';

/** Refusals that come before the server touches any data. */
const REFUSED_WHOLE: ReadonlySet<number> = new Set([
  500,
  509,
  550,
  615,
  616,
  700,
  701,
  StatusCode.NotLoggedIn,
  StatusCode.NoPermission,
]);

/** Refusals by one region, which say nothing of the others that a request reached. */
const REFUSED_BY_REGION: ReadonlySet<number> = new Set([600, StatusCode.Overloaded]);

/** Codes that say nothing of how far the work got. */
const CATCH_ALLS: ReadonlySet<number> = new Set([StatusCode.ExecutionFailed, StatusCode.Internal]);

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

  /** A request failed after it was handed to a connection. */
  failed(error: unknown, severalDevices = false): void {
    if (error instanceof OversizeRequest) return;
    if (!(error instanceof ServerError)) this.outcome = 'unknown';
    else if (REFUSED_WHOLE.has(error.status)) return;
    else if (REFUSED_BY_REGION.has(error.status) && !severalDevices) return;
    else if (CATCH_ALLS.has(error.status) || isTransient(error)) this.outcome = 'unknown';
    else if (this.#inserts || error.status === StatusCode.Multiple) this.stored();
  }
}
