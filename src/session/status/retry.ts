import { ConnectionError, ServerError, TimeoutError, type SubStatus } from '../../core/errors.js';
import { SERVER_TEXT } from '../../core/server/server-text.js';
import { StatusCode, statusIs } from '../../core/server/status-codes.js';
import { failuresOf } from './status.js';

const FIRST_DELAY_MS = 100;

function isRetryable({ status, message = '', needRetry }: SubStatus): boolean {
  if (statusIs(status, 'retryable') || SERVER_TEXT.queryMemoryTaken.test(message)) return true;
  // A node that is not running marks every failure as temporary, even the caller's own mistakes.
  if (needRetry)
    return !(['refused-whole', 'bad-row', 'needs-operator'] as const).some((trait) =>
      statusIs(status, trait),
    );
  return statusIs(status, 'catch-all') && SERVER_TEXT.transient.test(message);
}

/**
 * Whether the same call may succeed later: after a lost connection or a timeout, or on a server that is
 * overloaded, read-only, starting or changing leaders. Whether it is safe to repeat is another matter.
 */
export function isTransient(error: unknown): boolean {
  if (error instanceof ServerError) {
    return failuresOf(error).every(({ status, message, needRetry = error.needRetry }) =>
      isRetryable({ status, message, needRetry }),
    );
  }
  if (error instanceof ConnectionError) {
    return error.code === 'CONNECTION_FAILED' || error.code === 'CONNECTION_LOST';
  }
  return error instanceof TimeoutError;
}

/** The pause after failed try number `attempt`, from 1. Half of it is random, so that clients drift apart. */
export function backOffMillis(attempt: number, maxDelay: number): number {
  return (Math.min(FIRST_DELAY_MS * 2 ** (attempt - 1), maxDelay) * (1 + Math.random())) / 2;
}

/** The pause before a call tries again by itself, or `undefined` when it should fail now. */
export function retryDelay(
  error: unknown,
  attempt: number,
  { attempts, maxDelay }: { readonly attempts: number; readonly maxDelay: number },
): number | undefined {
  if (attempt >= attempts || !isTransient(error)) return undefined;
  // Retrying after a timeout would multiply the time limit that the user set.
  if (error instanceof TimeoutError || (error as Error).cause instanceof TimeoutError) return undefined;
  if (error instanceof ServerError && error.status === StatusCode.NotLoggedIn)
    return attempt === 1 ? 0 : undefined;
  const staleSocket = attempt === 1 && error instanceof ConnectionError && error.code === 'CONNECTION_LOST';
  return staleSocket ? 0 : backOffMillis(attempt, maxDelay);
}
