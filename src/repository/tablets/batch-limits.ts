import { ServerError } from '../../core/errors.js';
import { StatusCode } from '../../core/server/status-codes.js';
import { failuresOf } from '../../session/status/status.js';
import type { EncodedTablet } from '../../wire/encoded-tablet.js';

/** How a write is cut into requests. */
export interface BatchLimits {
  readonly requestBytes: number;
  /** Requests that one write may have under way at once. */
  readonly lanes: number;
}

/** Large enough that a round trip hardly counts, small enough to stay in the server's and our caches. */
const REQUEST_BYTES = 2 * 1024 * 1024;
const SMALLEST_REQUEST_BYTES = 16 * 1024;
const RELIEF_MS = 60_000;

/** A server that is short of memory can refuse a large request for ever while it takes small ones. */
export class BatchSizer {
  private relief: (BatchLimits & { readonly until: number }) | undefined;

  constructor(private readonly maxLanes: number) {}

  /** `room` is what the frame limit leaves. */
  limits(room: number): BatchLimits {
    if (this.relief && this.relief.until < performance.now()) this.relief = undefined;
    const { requestBytes = REQUEST_BYTES, lanes = this.maxLanes } = this.relief ?? {};
    return { requestBytes: Math.min(requestBytes, room), lanes };
  }

  failed(error: unknown, tablets: readonly EncodedTablet[]): void {
    if (!(error instanceof ServerError)) return;
    if (!failuresOf(error).some(({ status }) => status === StatusCode.Overloaded)) return;
    const bytes = tablets.reduce((sum, { timestamps, values }) => sum + timestamps.length + values.length, 0);
    const requestBytes = Math.max(SMALLEST_REQUEST_BYTES, Math.floor(bytes / 4));
    this.relief = { requestBytes, lanes: 1, until: performance.now() + RELIEF_MS };
  }
}
