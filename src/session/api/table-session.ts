import { checkArgumentCount } from '../../core/input/options.js';
import { checkedWrite } from '../input/arguments.js';
import { CallRunner } from '../calls/call-runner.js';
import type { TableSessionOptions } from '../config/options.js';
import { resolveSettings } from '../config/settings.js';
import { SqlCalls } from '../operations/sql-calls.js';
import { refuseSurplusArguments } from '../input/surplus-arguments.js';
import { runTableTablets } from '../insert/tablet-batch.js';
import { encodeUserTablet } from '../input/tablet-input.js';
import type { Tablet } from '../input/tablet.js';

/** Every call of the table model: table SQL, and tablets. It needs IoTDB 2.0.1 or newer. */
export abstract class TableCalls extends SqlCalls {
  /**
   * Writes a tablet, which may hold many devices, to the table of its name in the session's database.
   * The server creates a table or column that is missing, and a null in an attribute erases that attribute.
   */
  insert(tablet: Tablet): Promise<void> {
    return checkedWrite(() => runTableTablets(this.runner, [encodeUserTablet(tablet, 'tablet', 'table')]));
  }
}

/** One session of the table model. Its calls run in order, and its database survives a reconnect. */
export class TableSession extends TableCalls {
  /** Checks the options. It connects at `open`, or at its first call. */
  constructor(options?: TableSessionOptions);
  /** @internal */
  constructor(borrowed: CallRunner);
  constructor(options: TableSessionOptions | CallRunner = {}) {
    checkArgumentCount(arguments, 1, 'new TableSession');
    super(
      options instanceof CallRunner
        ? options
        : CallRunner.forSession(
            resolveSettings('TableSession', options, { dialect: 'table', pooled: false }),
          ),
    );
  }

  /** Logs in now, so that a wrong address or password shows at once. */
  open(): Promise<void> {
    return this.ping();
  }
}

refuseSurplusArguments(TableCalls, 'reject');
refuseSurplusArguments(TableSession, 'reject');
