import { ServerError } from '../core/errors.js';
import { serverSays } from '../core/server/server-text.js';
import { hasStatus, StatusCode } from '../core/server/status-codes.js';

/** For `catch`: adds to the server's refusal what was being done. Its own text names the missing privilege. */
export function explainingDenial(action: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof ServerError && hasStatus(error, StatusCode.NoPermission))) throw error;
    const reason = serverSays(error, 'adminOnly')
      ? 'IoTDB lets only its admin user, root, read or change templates, and has no privilege to grant for it. Connect as root.'
      : error.message;
    throw new ServerError(`${action}: this user lacks the right. ${reason}`, error.status, error.subStatuses);
  };
}
