import { Writable } from 'node:stream';
import { untilAborted } from '../../core/abort.js';
import { deferred, type Deferred } from '../../core/deferred.js';
import { ConnectionError, PendingRowsError } from '../../core/errors.js';
import type { CallOptions } from '../../session/executor.js';
import { Spool } from '../spool/spool.js';
import type { WriteTarget } from '../write-target.js';
import { Delivery } from './delivery.js';
import { Intake } from './intake.js';
import { RejectionReports } from './rejection-reports.js';
import type { WriterSettings } from './writer-options.js';
import type { Writer, WriterStats } from './writer.js';

/** Wide rows reach these before they reach `maxRows` and `maxBufferedRows`. */
const MAX_BATCH_BYTES = 16 * 1024 * 1024;
const MAX_BUFFERED_BYTES = 64 * 1024 * 1024;
/** A loop of awaited writes never leaves the microtask queue, so now and then one waits for the event loop. */
const ROWS_BETWEEN_TURNS = 1024;
const BUFFERED = Promise.resolve();

/** Decides when a batch leaves and when a caller waits. */
export class BufferedWriter<T extends object> implements Writer<T> {
  private readonly spool: Spool | undefined;
  private readonly intake: Intake;
  private readonly reports: RejectionReports<T>;
  private readonly delivery: Delivery<T>;
  private timer: NodeJS.Timeout | undefined;
  /** Whether the filling batch has waited `maxDelay`. It grows on until the server has those before it. */
  private overdue = false;
  /** Shared by the writes that wait for room. */
  private room: Deferred | undefined;
  private readonly flushes = new Set<Deferred & { readonly upTo: number }>();
  private state: 'open' | 'closing' | 'closed' = 'open';

  constructor(
    private readonly target: WriteTarget<T>,
    private readonly settings: WriterSettings<T>,
    private readonly onClosed: () => void,
  ) {
    this.spool = settings.spool && new Spool(target, settings.spool);
    this.intake = new Intake(target, this.spool);
    this.reports = new RejectionReports(target.model, settings.onError);
    this.delivery = new Delivery(target, this.spool, this.reports, () => this.progress());

    const { segments = [], torn = [], damage = [] } = this.spool?.leftovers ?? {};
    for (const { file, bytes } of torn) {
      target.model.logger.warn(
        { file, bytes },
        `Dropped a torn tail of ${bytes} bytes, an unfinished write, from ${file}.`,
      );
    }
    for (const error of damage) this.reports.add({ error, rows: [] });
    for (const segment of segments.splice(0)) {
      this.intake.accepted += segment.rows;
      this.delivery.add({ rows: segment.rows, buffer: undefined, segment });
    }
  }

  write(row: unknown): Promise<void> {
    if (this.state !== 'open') return Promise.reject(this.closedError());
    const { intake, settings } = this;
    try {
      const refusal = intake.take(row);
      if (refusal) return Promise.reject(refusal);
    } catch (error) {
      return Promise.reject(error);
    }
    let taken = intake.spooled;
    if (intake.buffer.length >= settings.maxRows || intake.buffer.byteLength >= MAX_BATCH_BYTES) this.seal();
    else this.timer ??= setTimeout(() => this.delayPassed(), settings.maxDelay);

    if (this.mustWait()) {
      if (this.delivery.idle) this.seal();
      const { promise } = (this.room ??= deferred());
      taken = taken ? taken.then(() => promise) : promise;
    } else if (intake.accepted % ROWS_BETWEEN_TURNS === 0) {
      taken = (taken ?? BUFFERED).then(() => new Promise(setImmediate));
    }
    return this.reports.any ? (taken ?? BUFFERED).then(() => this.throwRejections()) : (taken ?? BUFFERED);
  }

  async flush({ signal }: CallOptions = {}): Promise<void> {
    await this.settle(signal, () =>
      this.pendingError('flush was aborted', 'They are still on their way.', [], signal),
    );
    this.throwRejections();
  }

  async close({ signal }: CallOptions = {}): Promise<void> {
    if (this.state === 'closed') return this.throwRejections();
    this.state = 'closing';
    await this.settle(signal, () => this.giveUp(signal));
    await this.reports.awaitHandlers(signal);
    const rejected = this.reports.take();
    this.end();
    if (rejected) throw rejected;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  stats(): WriterStats {
    const { accepted } = this.intake;
    return {
      accepted,
      ...this.delivery.counts,
      pending: accepted - this.settled,
      spoolBytes: this.spool?.bytes ?? 0,
      tornBytes: this.spool?.leftovers.torn.reduce((sum, { bytes }) => sum + bytes, 0) ?? 0,
    };
  }

  writable(): Writable {
    return new Writable({
      objectMode: true,
      write: (row, _encoding, done) => void this.write(row).then(() => done(), done),
      final: (done) => void this.flush().then(() => done(), done),
    });
  }

  private get settled(): number {
    return this.delivery.counts.acknowledged + this.delivery.counts.rejected;
  }

  private get memoryIsFull(): boolean {
    const { buffer } = this.intake;
    const { memory } = this.delivery;
    return (
      memory.rows + buffer.length > this.settings.maxBufferedRows ||
      memory.bytes + buffer.byteLength > MAX_BUFFERED_BYTES
    );
  }

  /** With a spool, an outage never makes a caller wait. A server that is only slow does, before the disk fills. */
  private mustWait(): boolean {
    const { spool, delivery } = this;
    if (!spool) return this.memoryIsFull;
    if (delivery.inOutage) return false;
    return spool.bytes > spool.settings.maxBytes / 2 || (!delivery.backlogged && this.memoryIsFull);
  }

  private seal(): void {
    const { spool, delivery } = this;
    const toDiskOnly =
      spool && !delivery.idle && (delivery.backlogged || (delivery.inOutage && this.memoryIsFull));
    clearTimeout(this.timer);
    this.timer = undefined;
    this.overdue = false;
    const batch = this.intake.seal();
    if (batch) delivery.add(toDiskOnly ? { ...batch, buffer: undefined } : batch);
  }

  private delayPassed(): void {
    this.overdue = true;
    this.progress();
  }

  private progress(): void {
    if (this.delivery.idle && (this.overdue || this.room)) this.seal();
    if (this.room && (this.delivery.idle || !this.mustWait())) this.letIn();
    for (const flush of this.flushes) if (this.settled >= flush.upTo) flush.resolve();
  }

  private letIn(): void {
    this.room?.resolve();
    this.room = undefined;
  }

  /** Waits for the server's word on every row so far. */
  private async settle(signal: AbortSignal | undefined, aborted: () => Error): Promise<void> {
    if (this.state !== 'closed') this.seal();
    const flush = { ...deferred(), upTo: this.intake.accepted };
    if (this.settled >= flush.upTo) return;
    if (this.state === 'closed') throw this.closedError();
    this.flushes.add(flush);
    try {
      await untilAborted(flush.promise, signal);
    } catch (error) {
      throw signal?.aborted ? aborted() : error;
    } finally {
      this.flushes.delete(flush);
    }
  }

  private giveUp(signal: AbortSignal | undefined): PendingRowsError<T> {
    const { restore } = this.target.model.codec;
    const buffers = this.delivery.stop();
    const rows = this.spool
      ? []
      : buffers.flatMap((buffer) =>
          Array.from({ length: buffer.length }, (_, row) => restore(buffer.storedRow(row))),
        );
    const fate = this.spool ? 'They stay in the spool for the next writer.' : 'They are in `rows`.';
    const error = this.pendingError('close was aborted', fate, rows, signal);
    // Without a spool, this is also the last chance to hand back rows that were rejected earlier.
    const rejected = this.spool ? undefined : this.reports.take();
    if (rejected) error.others = [rejected];
    for (const flush of this.flushes) flush.reject(error);
    this.end();
    return error;
  }

  private end(): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    this.letIn();
    this.reports.close();
    this.spool?.close();
    this.onClosed();
  }

  private throwRejections(): void {
    const error = this.reports.take();
    if (error) throw error;
  }

  private pendingError(
    event: string,
    fate: string,
    rows: T[],
    signal: AbortSignal | undefined,
  ): PendingRowsError<T> {
    const { pending } = this.stats();
    const message = `${event} with ${pending} rows of ${this.target.model.definition.name} not yet acknowledged. ${fate}`;
    return Object.assign(new PendingRowsError(message, pending, rows, { cause: signal?.reason }), {
      outcome: 'unknown' as const,
    });
  }

  private closedError(): ConnectionError {
    const error = new ConnectionError(
      'CLOSED',
      `This writer of ${this.target.model.definition.name} is closed.`,
    );
    return Object.assign(error, { outcome: 'none' as const });
  }
}
