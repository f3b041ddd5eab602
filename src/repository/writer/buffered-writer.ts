import { Writable } from 'node:stream';
import { untilAborted } from '../../core/async/abort.js';
import { deferred, type Deferred } from '../../core/async/deferred.js';
import { ConnectionError, IoTDBError, PendingRowsError } from '../../core/errors.js';
import { checkArgumentCount, signalOption } from '../../core/input/options.js';
import type { CallOptions } from '../../session/executor.js';
import { Spool } from '../spool/spool.js';
import type { WriteTarget } from '../queue/write-target.js';
import { Delivery } from './delivery.js';
import { WriteBuffer } from './write-buffer.js';
import { RejectionReports } from './rejection-reports.js';
import type { WriterSettings } from './writer-options.js';
import type { Writer, WriterStats } from './writer.js';

/** Wide rows reach these before they reach `maxRows` and `maxBufferedRows`. */
const MAX_BATCH_BYTES = 16 * 1024 * 1024;
const MAX_BUFFERED_BYTES = 64 * 1024 * 1024;
/** Only writes that are not awaited get this far. Beyond it rows are refused, or with a spool kept on disk only. */
const MEMORY_LIMIT_BYTES = 512 * 1024 * 1024;
/** How often a spool's lock is renewed, and files that have vanished are written again. */
const UPKEEP_MS = 2_000;
/** A loop of awaited writes never leaves the microtask queue, so now and then one waits for the event loop. */
const ROWS_BETWEEN_TURNS = 1024;
const IN_SPOOL = 'They stay in the spool for the next writer.';
const BUFFERED = Promise.resolve();

/** Decides when a batch is sent and when a caller waits. */
export class BufferedWriter<T extends object> implements Writer<T> {
  private readonly spool: Spool | undefined;
  private readonly writeBuffer: WriteBuffer;
  private readonly reports: RejectionReports<T>;
  private readonly delivery: Delivery<T>;
  private readonly upkeep: NodeJS.Timeout | undefined;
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
    this.writeBuffer = new WriteBuffer(target, this.spool);
    this.reports = new RejectionReports(target.model, settings.onError);
    this.delivery = new Delivery(target, this.spool, this.reports, () => this.progress());
    this.upkeep =
      this.spool &&
      setInterval(() => {
        this.spool!.renew();
        this.delivery.restoreFiles();
      }, UPKEEP_MS).unref();

    const { segments = [], torn = [], damage = [] } = this.spool?.leftovers ?? {};
    for (const { file, bytes } of torn) {
      target.model.logger.warn(
        { file, bytes },
        `Dropped a torn tail of ${bytes} bytes, an unfinished write, from ${file}.`,
      );
    }
    for (const error of damage) this.reports.add({ error, rows: [] });
    for (const segment of segments.splice(0)) {
      this.writeBuffer.accepted += segment.rows;
      this.delivery.add({ rows: segment.rows, buffer: undefined, segment });
    }
  }

  write(row: unknown): Promise<void> {
    if (this.state !== 'open') return Promise.reject(this.closedError());
    const { writeBuffer, settings } = this;
    try {
      if (arguments.length > 1) checkArgumentCount(arguments, 1, 'write');
      const refusal = !this.spool && this.isAtMemoryLimit ? this.fullError() : writeBuffer.take(row);
      if (refusal) return Promise.reject(refusal);
    } catch (error) {
      return Promise.reject(error);
    }
    let taken = writeBuffer.spooled;
    if (writeBuffer.buffer.length >= settings.maxRows || writeBuffer.buffer.byteLength >= MAX_BATCH_BYTES)
      this.seal();
    else this.timer ??= setTimeout(() => this.delayPassed(), settings.maxDelay);

    if (this.mustWait()) {
      if (this.delivery.idle) this.seal();
      const { promise } = (this.room ??= deferred());
      taken = taken ? taken.then(() => promise) : promise;
    } else if (writeBuffer.accepted % ROWS_BETWEEN_TURNS === 0) {
      taken = (taken ?? BUFFERED).then(() => new Promise(setImmediate));
    }
    return this.reports.any ? (taken ?? BUFFERED).then(() => this.throwRejections()) : (taken ?? BUFFERED);
  }

  async flush(options?: CallOptions): Promise<void> {
    checkArgumentCount(arguments, 1, 'flush');
    const signal = signalOption(options, 'flush');
    await this.settle(signal, () => {
      const fate = this.delivery.poolClosed ? IN_SPOOL : 'They are still on their way.';
      return this.pendingError('flush', fate, [], signal);
    });
    this.throwRejections();
  }

  async close(options?: CallOptions): Promise<void> {
    checkArgumentCount(arguments, 1, 'close');
    const signal = signalOption(options, 'close');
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
    checkArgumentCount(arguments, 0, 'stats');
    const { accepted } = this.writeBuffer;
    return {
      accepted,
      ...this.delivery.counts,
      pending: accepted - this.settled,
      spoolBytes: this.spool?.bytes ?? 0,
      tornBytes: this.spool?.leftovers.torn.reduce((sum, { bytes }) => sum + bytes, 0) ?? 0,
    };
  }

  writable(): Writable {
    checkArgumentCount(arguments, 0, 'writable');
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
    const { buffer } = this.writeBuffer;
    const { memory } = this.delivery;
    return (
      memory.rows + buffer.length > this.settings.maxBufferedRows ||
      memory.bytes + buffer.byteLength > MAX_BUFFERED_BYTES
    );
  }

  private get isAtMemoryLimit(): boolean {
    return this.delivery.memory.bytes > MEMORY_LIMIT_BYTES;
  }

  /** With a spool, an outage never makes a caller wait. A server that is only slow does, before the disk fills. */
  private mustWait(): boolean {
    const { spool, delivery } = this;
    if (!spool) return this.memoryIsFull;
    if (delivery.outage) return false;
    return spool.bytes > spool.settings.maxBytes / 2 || (!delivery.backlogged && this.memoryIsFull);
  }

  private seal(): void {
    const { spool, delivery } = this;
    const toDiskOnly =
      spool &&
      !delivery.idle &&
      (delivery.backlogged || this.isAtMemoryLimit || (delivery.outage && this.memoryIsFull));
    clearTimeout(this.timer);
    this.timer = undefined;
    this.overdue = false;
    const batch = this.writeBuffer.seal();
    if (batch) delivery.add(toDiskOnly ? { ...batch, buffer: undefined } : batch);
  }

  private delayPassed(): void {
    this.overdue = true;
    this.progress();
  }

  private progress(): void {
    if (this.delivery.idle && (this.overdue || this.room)) this.seal();
    if (this.room && (this.delivery.idle || !this.mustWait())) this.letIn();
    for (const flush of this.flushes) {
      if (this.settled >= flush.upTo) flush.resolve();
      else if (this.delivery.poolClosed) flush.reject(this.delivery.poolClosed);
    }
  }

  private letIn(): void {
    this.room?.resolve();
    this.room = undefined;
  }

  /** Waits until the server has stored or rejected every row so far. `unfinished` makes the error for an abort or a closed pool. */
  private async settle(signal: AbortSignal | undefined, unfinished: () => Error): Promise<void> {
    if (this.state !== 'closed') this.seal();
    const flush = { ...deferred(), upTo: this.writeBuffer.accepted };
    if (this.settled >= flush.upTo) return;
    if (this.state === 'closed') throw this.closedError();
    if (this.delivery.poolClosed) throw unfinished();
    this.flushes.add(flush);
    try {
      await untilAborted(flush.promise, signal);
    } catch (error) {
      throw error instanceof PendingRowsError ? error : unfinished();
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
    const fate = this.spool ? IN_SPOOL : 'They are in `rows`.';
    const error = this.pendingError('close', fate, rows, signal);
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
    clearInterval(this.upkeep);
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
    call: string,
    fate: string,
    rows: T[],
    signal: AbortSignal | undefined,
  ): PendingRowsError<T> {
    const { pending } = this.stats();
    const { outage, poolClosed } = this.delivery;
    const message =
      `${call} ${poolClosed ? 'found the pool closed' : 'was aborted'} with ${pending} rows of ` +
      `${this.target.model.definition.name} not yet acknowledged. ${fate}` +
      (outage && !poolClosed ? ` The last failure: ${outage.message}` : '');
    return Object.assign(
      new PendingRowsError(message, pending, rows, { cause: poolClosed ?? signal?.reason }),
      {
        outcome: 'unknown' as const,
      },
    );
  }

  private fullError(): IoTDBError {
    const error = new IoTDBError(
      'BUFFER_FULL',
      `The writer of ${this.target.model.definition.name} holds ${MEMORY_LIMIT_BYTES >> 20} MiB of rows that the ` +
        'server has not acknowledged, so the row was not taken. Await each write, or give the writer a spool.',
    );
    return Object.assign(error, { outcome: 'none' as const });
  }

  private closedError(): ConnectionError {
    const error = new ConnectionError(
      'CLOSED',
      `This writer of ${this.target.model.definition.name} is closed.`,
    );
    return Object.assign(error, { outcome: 'none' as const });
  }
}
