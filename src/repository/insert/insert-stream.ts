import { throwIfAborted, untilAborted } from '../../core/async/abort.js';
import { deferred } from '../../core/async/deferred.js';
import { IoTDBError } from '../../core/errors.js';
import type { RowProblem } from '../../model/model.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import { withOutcome } from '../tablets/write-job.js';
import type { WriteTarget } from '../queue/write-target.js';
import { DEFAULT_MAX_DELAY_MS } from '../writer/writer-options.js';

/** One buffer of this size fills while the one before it is sent. */
const BUFFER_BYTES = 8 * 1024 * 1024;
/** A source that never waits would starve the event loop, and with it the sending. */
const MS_BETWEEN_TURNS = 4;
/** Reading the clock costs as much as a row does, so once a buffer has this many rows it is read only this often. */
const ROWS_BETWEEN_CLOCK_READS = 64;

export type RowSource = Iterable<unknown> | AsyncIterable<unknown>;

/** A source that gives its rows in arrays, which saves a promise for each. */
export interface BatchSource {
  batches(options: { signal: AbortSignal | undefined }): AsyncIterable<unknown[]>;
}

function hasBatches(source: object): source is BatchSource {
  return 'batches' in source && typeof source.batches === 'function';
}

/** Thrown inside to leave the source's loop, which closes the source. */
class BadRow {
  constructor(readonly problems: readonly RowProblem[]) {}
}

/** Writes rows as they come, in flat memory. A buffer is sent when it is full or has waited as long as a writer's. */
class StreamInsert {
  private buffer: RowBuffer;
  /** Set while a buffer is on its way. It never rejects: the error goes to `failure`. */
  private sending: Promise<void> | undefined;
  private failure: { readonly error: unknown } | undefined;
  /** Resolves with the first failure, so that the call ends even while its source is silent. */
  private readonly failed = deferred();
  private timer: NodeJS.Timeout | undefined;
  private overdue = false;
  private nextTurn = performance.now() + MS_BETWEEN_TURNS;
  private taken = 0;
  private stored = 0;

  constructor(
    private readonly target: WriteTarget,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.buffer = target.newBuffer(256);
  }

  async run(source: RowSource | BatchSource): Promise<number> {
    let stop: { error: unknown } | undefined;
    try {
      throwIfAborted(this.signal);
      await untilAborted(Promise.race([this.read(source), this.failed.promise]), this.signal);
    } catch (error) {
      stop = { error };
    }
    // What was taken from the source cannot be put back, so it is stored even when a later row is bad.
    this.sendSoon();
    while (this.sending) await this.sending;
    clearTimeout(this.timer);
    stop = this.failure ?? stop;
    if (stop) throw this.withProgress(stop.error);
    return this.stored;
  }

  /** The error to throw, which says how many rows are stored. Errors of other libraries stay as they are. */
  private withProgress(reason: unknown): unknown {
    const { stored, taken } = this;
    let error = reason;
    if (reason instanceof BadRow) {
      const issues = reason.problems.map((problem) => ({ row: taken, ...problem }));
      error = this.target.invalid(
        issues,
        stored > 0 ? `The ${stored} rows before it were written.` : undefined,
      );
    } else if (error instanceof IoTDBError && (stored > 0 || error.code === 'ABORTED')) {
      error.message += ` Of the ${taken} rows read from the source, the first ${stored} were written.`;
    }
    if (error instanceof IoTDBError) Object.assign(error, { storedRows: stored });
    return withOutcome(error, stored > 0);
  }

  private async read(source: RowSource | BatchSource): Promise<void> {
    if (hasBatches(source)) {
      for await (const rows of source.batches({ signal: this.signal })) await this.readAll(rows);
    } else if (Symbol.asyncIterator in source) {
      for await (const row of source) if (this.take(row)) await this.pause();
    } else await this.readAll(source);
  }

  private async readAll(rows: Iterable<unknown>): Promise<void> {
    for (const row of rows) if (this.take(row)) await this.pause();
  }

  /** Tells whether it is time to pause. */
  private take(row: unknown): boolean {
    this.throwIfStopped();
    const { buffer } = this;
    const problems = this.target.model.codec.encode(row, buffer);
    if (problems) throw new BadRow(problems);
    this.taken++;
    this.timer ??= setTimeout(() => this.sendSoon(), DEFAULT_MAX_DELAY_MS);
    if (buffer.byteLength >= BUFFER_BYTES) return true;
    const readsClock =
      buffer.length < ROWS_BETWEEN_CLOCK_READS || buffer.length % ROWS_BETWEEN_CLOCK_READS === 0;
    return readsClock && performance.now() >= this.nextTurn;
  }

  private async pause(): Promise<void> {
    if (this.buffer.byteLength >= BUFFER_BYTES) {
      const { sending } = this;
      this.sendSoon();
      await sending;
    }
    await new Promise(setImmediate);
    this.nextTurn = performance.now() + MS_BETWEEN_TURNS;
    this.throwIfStopped();
  }

  private throwIfStopped(): void {
    throwIfAborted(this.signal);
    if (this.failure) throw this.failure.error;
  }

  /** Sends the buffer now, or as soon as the server has the one before it. */
  private sendSoon(): void {
    const { buffer, target, signal } = this;
    this.overdue = this.sending !== undefined;
    if (this.overdue || this.failure || buffer.length === 0) return;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.buffer = target.newBuffer(buffer.length);
    this.sending = target.send(buffer, signal).then(
      () => {
        this.sending = undefined;
        this.stored += buffer.length;
        buffer.release();
        if (this.overdue) this.sendSoon();
      },
      (error: unknown) => {
        this.sending = undefined;
        this.failure = { error };
        this.failed.resolve();
      },
    );
  }
}

/** Writes an iterable's rows and counts them. A query is read in its `batches()`. */
export function insertStream(
  target: WriteTarget,
  source: RowSource | BatchSource,
  signal: AbortSignal | undefined,
): Promise<number> {
  return new StreamInsert(target, signal).run(source);
}
