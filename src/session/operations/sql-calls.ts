import { expected } from '../../core/data/data-type.js';
import { checkOptions, signalOption } from '../../core/input/options.js';
import type { EncodedTablet } from '../../wire/encoded-tablet.js';
import { checkText, int64Of, refuse } from '../input/arguments.js';
import type { PagedCursor } from '../cluster/cursor.js';
import { dataSetOf, type SessionDataSet } from './data-set.js';
import type { CallRunner } from '../calls/call-runner.js';
import type { CallOptions, Cursor, ResultRows, ServerInfo, StatementOptions } from '../executor.js';
import { ping, queryRows, runStatement, serverInfo, type StatementRun } from '../calls/run-call.js';
import { refuseSurplusArguments } from '../input/surplus-arguments.js';
import { runTablets, runTableTablets, TREE_ROWS } from '../insert/tablet-batch.js';

function statementOptions(options: unknown, call: string): StatementOptions {
  if (options === undefined || options === null) return {};
  const { signal, repeatable } = checkOptions(options, ['signal', 'repeatable'], call);
  if (repeatable !== undefined && typeof repeatable !== 'boolean')
    refuse('repeatable', expected('a boolean', repeatable));
  return { signal: (signal ?? undefined) as AbortSignal | undefined, repeatable };
}

/** What sessions and pools of both data models can do. */
export abstract class SqlCalls {
  // Private, so that inspecting a session shows none of its settings.
  #runner: CallRunner;

  /** @internal */
  constructor(runner: CallRunner) {
    this.#runner = runner;
  }

  /** @internal */
  get runner(): CallRunner {
    return this.#runner;
  }

  /**
   * Runs a query. A number in place of the options is Java's `timeoutInMs`: the server's own limit on the
   * whole life of the result, reading included.
   */
  async executeQueryStatement(sql: string, options?: StatementOptions | number): Promise<SessionDataSet> {
    const run =
      typeof options === 'number'
        ? { serverTimeout: int64Of(options, 'timeoutInMs') }
        : statementOptions(options, 'executeQueryStatement');
    return dataSetOf(this.#runner, await this.#run(sql, { ...run, pins: true }));
  }

  /** Runs a statement that has no result. */
  async executeNonQueryStatement(sql: string, options?: StatementOptions): Promise<void> {
    await (
      await this.#run(sql, { ...statementOptions(options, 'executeNonQueryStatement'), pins: false })
    ).close();
  }

  /** Resolves once a server has answered on a logged-in connection. Open results do not hold it up. */
  async ping(options?: CallOptions): Promise<void> {
    await ping(this.#runner, signalOption(options, 'ping'));
  }

  /** The server's version, its precision of time, and the frame limit. Connects if nothing has yet. */
  serverInfo(): Promise<ServerInfo> {
    return serverInfo(this.#runner);
  }

  /**
   * Rejects the calls that wait, ends open results, gives writes under way 5 s to finish, and closes every
   * socket. Harmless to repeat; never rejects.
   */
  close(): Promise<void> {
    return this.#runner.close();
  }

  /** Closes it at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  async openCursor(sql: string, options?: StatementOptions): Promise<Cursor> {
    return this.#run(sql, {
      ...options,
      pins: true,
      maxReplySize: this.#runner.cluster.settings.maxPageSize,
    });
  }

  /** @internal */
  async queryRows(sql: string, options?: CallOptions): Promise<ResultRows> {
    return queryRows(this.#runner, checkText(sql, 'sql'), options);
  }

  /** @internal */
  insertEncodedTablets(tablets: readonly EncodedTablet[], options?: CallOptions): Promise<void> {
    if (this.#runner.cluster.settings.dialect === 'table')
      return runTableTablets(this.#runner, tablets, options?.signal);
    return runTablets(this.#runner, 'insertTablets', TREE_ROWS, tablets, options?.signal);
  }

  /** @internal */
  protected replaceRunner(runner: CallRunner): void {
    this.#runner = runner;
  }

  #run(sql: string, run: StatementRun): Promise<PagedCursor> {
    return runStatement(this.#runner, checkText(sql, 'sql'), run);
  }
}

// `close` takes any, since it is a natural listener for events and must never reject.
refuseSurplusArguments(SqlCalls, 'reject', { close: Infinity });
