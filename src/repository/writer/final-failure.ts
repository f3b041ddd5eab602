import { type IoTDBError, ServerError, type SubStatus } from '../../core/errors.js';
import { OversizeRequest } from '../../rpc/connection.js';
import { failuresOf, StatusCode } from '../../session/status/status.js';

export const OLDER_THAN_TTL = 607;

/** Statuses that prove a row cannot be stored. Where a status has other meanings too, the message must match. */
const PERMANENT = new Map<number, RegExp | true>([
  [506, true], // the device's path is a series
  [507, /data type of .{1,1000} is not consistent|incompatible data type/i],
  [509, true], // the key makes an illegal path
  [OLDER_THAN_TTL, true],
  [609, true], // the device exists with the other alignment
  [614, true], // the column has another type
  [701, /timestamp precision|incompatible data type/i],
]);

/** Statuses that last until someone changes the schema or grants a right. */
const NEEDS_OPERATOR: ReadonlySet<number> = new Set([
  500, // no such database
  507, // a schema error, such as a missing series where writes may not create one
  508, // no such series
  516, // plain series are in the template's way
  550, // no such table
  615, // the column has another category
  616, // no such column
  701, // the request does not fit the schema
  StatusCode.NoPermission,
]);

function isPermanent({ status, message = '' }: SubStatus): boolean {
  const words = PERMANENT.get(status);
  return words === true || (words?.test(message) ?? false);
}

/**
 * Whether a writer gives up the rows that fail in this way. With a spool it does so only on proof that they can never
 * be stored. Without one it has nowhere to keep them for long, so it also hands back those that wait for an operator.
 */
export function isFinal(error: IoTDBError, hasSpool: boolean): boolean {
  if (error instanceof ServerError) {
    return failuresOf(error).every(
      (failure) => isPermanent(failure) || (!hasSpool && NEEDS_OPERATOR.has(failure.status)),
    );
  }
  if (error instanceof OversizeRequest) return true;
  return (
    !hasSpool && !['CONNECTION_FAILED', 'CONNECTION_LOST', 'PROTOCOL_ERROR', 'TIMEOUT'].includes(error.code)
  );
}
