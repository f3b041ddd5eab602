import { type IoTDBError, RejectedRowsError } from '../../core/errors.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { WriterOptions } from './writer-options.js';

/** A failure that the user has yet to hear of. */
export interface Report<T> {
  readonly error: IoTDBError;
  readonly rows: T[];
  /** Called once the user has the rows, so that their copy in the spool can go. */
  readonly handedOver?: () => void;
}

/** Brings rejected rows back to the user: through `onError`, or failing that through the next call. */
export class RejectionReports<T extends object> {
  private waiting: Report<T>[] = [];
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
      if (handling instanceof Promise) handling.then(report.handedOver, failed);
      else report.handedOver?.();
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

  close(): void {
    this.closed = true;
  }
}
