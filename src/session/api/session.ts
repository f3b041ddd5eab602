import { expected } from '../../core/data/data-type.js';
import { checkArgumentCount } from '../../core/input/options.js';
import { refuse } from '../input/arguments.js';
import { SessionBuilder } from './builder.js';
import { CallRunner } from '../calls/call-runner.js';
import type { SessionOptions } from '../config/options.js';
import { resolveSettings } from '../config/settings.js';
import { refuseSurplusArguments } from '../input/surplus-arguments.js';
import { TreeCalls } from '../operations/tree-calls.js';

/**
 * One session of the tree model. Calls may overlap: they run one after another, in the order they were made.
 * A broken connection is replaced, and an idle one does not keep the process alive.
 */
export class Session extends TreeCalls {
  /** `new Session.Builder().host(…).build()`, as in Java. */
  static readonly Builder: new () => SessionBuilder<Session> = class extends SessionBuilder<Session> {
    constructor() {
      super((options) => new Session(options));
    }
  };

  /** Checks the options. It connects at `open`, or at its first call. */
  constructor(options: SessionOptions = {}) {
    checkArgumentCount(arguments, 1, 'new Session');
    super(CallRunner.forSession(resolveSettings('Session', options, { dialect: 'tree', pooled: false })));
  }

  /** Logs in now, also after `close`. `enableRPCCompression` replaces the option of that name. */
  async open(enableRPCCompression?: boolean): Promise<void> {
    if (enableRPCCompression !== undefined && typeof enableRPCCompression !== 'boolean') {
      refuse('enableRPCCompression', expected('a boolean', enableRPCCompression));
    }
    const former = this.runner;
    const { settings } = former.cluster;
    const compact = enableRPCCompression ?? settings.compact;
    if (former.isClosed || compact !== settings.compact) {
      this.replaceRunner(CallRunner.forSession({ ...settings, compact }));
      await former.close();
    }
    await this.ping();
  }
}

refuseSurplusArguments(Session, 'reject');
