import { IoTDBError, type WriteOutcome } from '../../core/errors.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { EncodedTablet } from '../../wire/encoded-tablet.js';
import type { RequestMemory } from './request-memory.js';
import type { BatchLimits } from './batch-limits.js';

/** What goes to the server in one step. */
export interface WriteRequest {
  /** The requests of one lane go in turn, and lanes side by side. A device keeps to one lane. */
  readonly lane: number;
  readonly devices: readonly KeyValues[];
  readonly bytes: number;
  /** Called before the next request is asked for. */
  build(): { readonly tablets: readonly EncodedTablet[]; readonly memory: RequestMemory };
}

/** Rows ready to be sent. */
export interface WriteJob {
  readonly deviceNames: readonly string[];
  /** At a `null`, the queue lets the event loop run. */
  requests(limits: BatchLimits): Iterable<WriteRequest | null>;
}

/** The same error, with an outcome that also counts what was stored before it. */
export function withOutcome(error: unknown, storedSome: boolean, others: readonly unknown[] = []): unknown {
  if (!(error instanceof IoTDBError)) return error;
  const has = (outcome: WriteOutcome): boolean =>
    [error, ...others].some((each) => each instanceof IoTDBError && each.outcome === outcome);
  if (has('unknown')) error.outcome = 'unknown';
  else error.outcome = storedSome || has('partial') ? 'partial' : 'none';
  return error;
}
