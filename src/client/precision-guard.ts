import { untilAborted } from '../core/async/abort.js';
import { ArgumentError } from '../core/errors.js';
import type { Precision } from '../core/data/precision.js';
import type { CallOptions, Executor, ServerInfo } from '../session/executor.js';

/** Lets no call through until the server has confirmed the precision that the client was told to assume, and has passed `check`. */
export function guardPrecision(
  executor: Executor,
  assumed: Precision,
  check: (info: ServerInfo) => ServerInfo,
): Executor {
  let confirmed = false;

  async function serverInfo(): Promise<ServerInfo> {
    const info = check(await executor.serverInfo());
    if (info.precision !== assumed) {
      throw new ArgumentError(
        `connect was given precision '${assumed}', but the server's is '${info.precision}'.`,
      );
    }
    confirmed = true;
    return info;
  }

  function guarded<Subject, Options extends CallOptions, Result>(
    call: (subject: Subject, options?: Options) => Promise<Result>,
  ): typeof call {
    return (subject, options) =>
      confirmed
        ? call(subject, options)
        : untilAborted(serverInfo(), options?.signal).then(() => call(subject, options));
  }

  const createSeries = executor.createMultiTimeseries?.bind(executor);

  // `satisfies` makes it an error to leave out an optional call.
  return {
    serverInfo,
    openCursor: guarded(executor.openCursor.bind(executor)),
    queryRows: guarded(executor.queryRows.bind(executor)),
    executeNonQueryStatement: guarded(executor.executeNonQueryStatement.bind(executor)),
    insertEncodedTablets: guarded(executor.insertEncodedTablets.bind(executor)),
    createMultiTimeseries:
      createSeries &&
      (async (...series) => {
        if (!confirmed) await serverInfo();
        return createSeries(...series);
      }),
  } satisfies Executor & Record<keyof Executor, unknown>;
}
