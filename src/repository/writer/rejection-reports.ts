import { setTimeout as sleep } from 'node:timers/promises';
import { type IoTDBError, RejectedRowsError } from '../../core/errors.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { WriterOptions } from './writer-options.js';

/** A failure that has not been reported to the user yet. */
export interface Report<T> {
  readonly error: IoTDBError;
  readonly rows: T[];
  /** Called once the user has the rows, so that their copy in the spool can go. */
  readonly handedOver?: () => void;
}

/** How long closing waits for `onError`. It must be bounded, since the handler may itself be waiting to close. */
const HANDLER_GRACE_MS = 5_000;

/** Brings rejected rows back to the user: through `onError`, or failing that through the next call. */
export class RejectionReports<T extends object> {
  private waiting: Report<T>[] = [];
  private readonly handlers = new Set<Promise<unknown>>();
  private closed = false;

  constructor(
    private readonly model: BoundModel<T>,
    private readonly onError: WriterOptions<T>['onError'],
  ) {}

  get any(): boolean {
    return this.waiting.length > 0;
  }

  add(report: Report<T>): void {
    if (!this.onError) return void this.waiting.push(report);
    const failed = (handlerError: unknown): void => {
      const fate = this.closed ? 'are left in the spool, if there is one' : 'will fail its next call';
      const message = `The onError of ${this.model.definition.name}'s writer failed, so ${report.rows.length} rejected rows ${fate}.`;
      this.model.logger.warn({ err: handlerError }, message);
      this.waiting.push(report);
    };
    // The handler is not awaited: it may well write to this writer, or flush it.
    try {
      const handling = this.onError(report.error, report.rows);
      if (typeof (handling as PromiseLike<unknown> | undefined)?.then !== 'function')
        return report.handedOver?.();
      // After closing, the directory may be another writer's.
      const handled = Promise.resolve(handling).then(() => this.closed || report.handedOver?.(), failed);
      this.handlers.add(handled);
      void handled.then(() => this.handlers.delete(handled));
    } catch (error) {
      failed(error);
    }
  }

  /** The error for the call at hand, if any report waits. */
  take(): IoTDBError | undefined {
    const reports = this.waiting;
    const first = reports.find(({ rows }) => rows.length > 0);
    if (!first) return this.waiting.shift()?.error;
    this.waiting = reports.filter(({ rows }) => rows.length === 0);
    for (const report of reports) report.handedOver?.();
    const rows = reports.flatMap((report) => report.rows);
    const error = new RejectedRowsError(
      `${rows.length} earlier rows of ${this.model.definition.name} were rejected for good; they are in \`rows\`. ` +
        `The writer carries on with all others. The first reason: ${first.error.message}`,
      rows,
      { cause: first.error },
    );
    error.outcome = reports.every((report) => report.error.outcome === 'none') ? 'none' : 'partial';
    return error;
  }

  /** Gives the running handlers some time to finish, so that one that fails can still fail the closing. */
  async awaitHandlers(signal: AbortSignal | undefined): Promise<void> {
    if (this.handlers.size === 0) return;
    const done = new AbortController();
    void Promise.all(this.handlers).then(() => done.abort());
    const either = signal ? AbortSignal.any([signal, done.signal]) : done.signal;
    await sleep(HANDLER_GRACE_MS, undefined, { signal: either }).catch(() => {});
  }

  close(): void {
    this.closed = true;
  }
}
