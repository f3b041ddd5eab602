import { ConnectionError, ServerError, TimeoutError, type SubStatus } from '../../core/errors.js';
import { failuresOf, StatusCode } from './status.js';

const RETRYABLE_CODES: ReadonlySet<number> = new Set([
  306, // the request did not reach another node
  600, // read-only, as when the disk is full or the node is stopping
  602, // the storage engine is starting
  StatusCode.Overloaded,
  611, // no disk space
  712, // a request between nodes timed out
  713, // a request between nodes failed
  717, // too many queries at once
  StatusCode.NotLoggedIn,
  904, // consensus is starting
  905, // the leader is changing
  906, // no region is available
  1007, // a DataNode cannot be reached
  1010, // no ConfigNode can be reached
]);

/** 301 and 305 also stand for the caller's mistakes, so only their text shows whether a retry can help. */
const RETRYABLE_MESSAGES = new RegExp(
  [
    'fail to send plan node',
    "(?:can't|cannot|fail(?:ed)? to) connect to",
    'connection (?:refused|reset)',
    'no available \\w*region',
    'failed to get replicaset',
    'is not (?:the )?(?:leader|ready)',
    'not ?leader',
    'system (?:is )?read-?only',
    'system rejected over',
    'consensus group \\S+ (?:doesn.t|does not) exist',
  ].join('|'),
  'i',
);

const FIRST_DELAY_MS = 100;

function isRetryable({ status, message = '' }: SubStatus): boolean {
  const catchAll = status === StatusCode.ExecutionFailed || status === StatusCode.Internal;
  return catchAll ? RETRYABLE_MESSAGES.test(message) : RETRYABLE_CODES.has(status);
}

/**
 * Whether the same call may succeed later: after a lost connection or a timeout, or on a server that is
 * overloaded, read-only, starting or changing leaders. Whether it is safe to repeat is another matter.
 */
export function isTransient(error: unknown): boolean {
  if (error instanceof ServerError) return failuresOf(error).every(isRetryable);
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
