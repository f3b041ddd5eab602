import { type IoTDBError, ServerError, type SubStatus } from '../../core/errors.js';
import { OversizeRequest } from '../../rpc/connection.js';
import { failuresOf } from '../../session/status/status.js';
import { SERVER_TEXT } from '../../core/server/server-text.js';
import { StatusCode, statusIs } from '../../core/server/status-codes.js';

/** Whether the failure proves that a row can never be stored. Two statuses have other meanings too. */
function isPermanent({ status, message = '' }: SubStatus): boolean {
  if (status === StatusCode.SchemaError) return SERVER_TEXT.wrongValueType.test(message);
  if (status === StatusCode.SemanticError) return SERVER_TEXT.wrongTimeOrType.test(message);
  return statusIs(status, 'bad-row');
}

/**
 * Whether a writer gives up the rows that fail in this way. With a spool it does so only on proof that they can never
 * be stored. Without one it has nowhere to keep them for long, so it also hands back those that wait for an operator.
 */
export function isFinal(error: IoTDBError, hasSpool: boolean): boolean {
  if (error instanceof ServerError) {
    return failuresOf(error).every(
      (failure) => isPermanent(failure) || (!hasSpool && statusIs(failure.status, 'needs-operator')),
    );
  }
  if (error instanceof OversizeRequest) return true;
  return (
    !hasSpool && !['CONNECTION_FAILED', 'CONNECTION_LOST', 'PROTOCOL_ERROR', 'TIMEOUT'].includes(error.code)
  );
}
