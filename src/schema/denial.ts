import { ServerError } from '../core/errors.js';
import { hasStatus, SchemaStatus } from '../dialect/schema/schema-status.js';

/** For `catch`: adds to the server's refusal what was being done. Its own text names the missing privilege. */
export function explainingDenial(action: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof ServerError && hasStatus(error, SchemaStatus.Denied))) throw error;
    const reason = /only the admin/i.test(error.message)
      ? 'IoTDB lets only its admin user, root, read or change templates, and has no privilege to grant for it. Connect as root.'
      : error.message;
    throw new ServerError(`${action}: this user lacks the right. ${reason}`, error.status, error.subStatuses);
  };
}
