import type { Status } from '../../../thrift/stubs.generated.js';
import { ServerError, type SubStatus } from '../../core/errors.js';
import { StatusCode } from '../../core/server/status-codes.js';

const SHOWN_PARTS = 5;

const HINTS: Readonly<Record<number, string>> = {
  [StatusCode.Overloaded]: 'The server is overloaded: write more slowly, or give it more memory.',
  [StatusCode.WrongLogin]: 'Check the username and the password.',
  [StatusCode.PasswordExpired]:
    "The password has expired, or breaks the server's rules for passwords. Set a new one.",
  [StatusCode.AccountLocked]:
    'The account is locked after failed logins. Wait, or have an administrator unlock it.',
};

// After a redirect the data is stored, so sending it again would only double the load.
function isSuccess(code: number): boolean {
  return code === StatusCode.Success || code === StatusCode.Redirect;
}

function succeeded({ code, subStatus }: Status): boolean {
  if (!subStatus?.length) return isSuccess(code);
  return (isSuccess(code) || code === StatusCode.Multiple) && subStatus.every(succeeded);
}

function retryMark({ needRetry }: Status): Pick<SubStatus, 'needRetry'> {
  return needRetry ? { needRetry } : {};
}

function partsOf({ subStatus = [] }: Status): SubStatus[] {
  return subStatus.flatMap((part) =>
    part.subStatus?.length
      ? partsOf(part)
      : [{ status: part.code, message: part.message, ...retryMark(part) }],
  );
}

function describe({ status, message }: SubStatus): string {
  const text = message?.trim().replace(/\.$/, '');
  return text ? `${status}: ${text}` : String(status);
}

/** The error that a status stands for, if any. `hide` takes secrets out of the server's message. */
export function statusError(
  status: Status,
  server: string,
  hide = (text: string): string => text,
): ServerError | undefined {
  if (succeeded(status)) return undefined;
  const parts = partsOf(status).map((part) => ({ ...part, message: part.message && hide(part.message) }));
  const failures = parts.filter((part) => !isSuccess(part.status));
  const code = isSuccess(status.code) ? StatusCode.Multiple : status.code;
  let message = `IoTDB at ${server} answered ${describe({ status: code, message: hide(status.message ?? '') })}`;
  if (failures.length > 0) {
    const shown = failures.slice(0, SHOWN_PARTS);
    const others = new Set(failures.slice(SHOWN_PARTS).map((part) => part.status));
    const more =
      others.size > 0 ? [`${failures.length - SHOWN_PARTS} more with ${[...others].join(', ')}`] : [];
    message += ` (${[...shown.map(describe), ...more].join('; ')})`;
  }
  const hint = HINTS[failures[0]?.status ?? code];
  return Object.assign(
    new ServerError(hint ? `${message}. ${hint}` : `${message}.`, code, parts),
    retryMark(status),
  );
}

/** What went wrong: the failed parts of a batch, or else the error itself. */
export function failuresOf(error: ServerError): readonly SubStatus[] {
  const parts = error.subStatuses.filter((part) => !isSuccess(part.status));
  return parts.length > 0 ? parts : [error];
}
