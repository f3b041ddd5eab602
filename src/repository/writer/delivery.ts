import { setTimeout as sleep } from 'node:timers/promises';
import { throwIfAborted } from '../../core/async/abort.js';
import { IoTDBError, ServerError } from '../../core/errors.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import { backOffMillis, isTransient } from '../../session/status/retry.js';
import { failuresOf } from '../../session/status/status.js';
import type { Segment } from '../spool/leftovers.js';
import type { Spool } from '../spool/spool.js';
import type { WriteTarget } from '../queue/write-target.js';
import { isFinal } from './final-failure.js';
import type { Rejection } from '../spool/rejected-file.js';
import { findRejected } from './find-rejected.js';
import type { RejectionReports } from './rejection-reports.js';

/** Rows that are sent together. With a spool, `buffer` is dropped when memory is short and read back in its turn. */
export interface PendingBatch {
  readonly rows: number;
  buffer: RowBuffer | undefined;
  readonly segment: Segment | undefined;
}

const MAX_BACK_OFF_MS = 5_000;
/** What a batch takes in memory besides its records, roughly. It matters when batches are tiny. */
const BATCH_OVERHEAD_BYTES = 2048;

/** Equal for failures with the same cause. All connection failures count as one cause. */
function causeOf(error: Error): unknown {
  if (error instanceof ServerError) return failuresOf(error)[0]!.status;
  return isTransient(error) ? 'link' : (error as IoTDBError).code;
}

/** Brings batches to the server, one at a time and in order, for as long as it takes. */
export class Delivery<T extends object> {
  readonly counts = { acknowledged: 0, rejected: 0, batches: 0, retries: 0 };
  /** Rows and bytes of the queued batches that are in memory. */
  readonly memory = { rows: 0, bytes: 0 };
  /** The newest failure that the rows are waiting out, until the server next gives a final answer. */
  outage: Error | undefined;
  /** Set when the pool has closed under a spool. No row can be sent after that. */
  poolClosed: IoTDBError | undefined;
  private running = false;
  private readonly queue: PendingBatch[] = [];
  private readonly stopper = new AbortController();

  constructor(
    private readonly target: WriteTarget<T>,
    private readonly spool: Spool | undefined,
    private readonly reports: RejectionReports<T>,
    /** Called when a batch is settled, and when an outage starts. */
    private readonly onChange: () => void,
  ) {}

  get idle(): boolean {
    return this.queue.length === 0;
  }

  /** Whether the newest batch waits on disk only. */
  get backlogged(): boolean {
    return this.queue.length > 0 && this.queue.at(-1)!.buffer === undefined;
  }

  add(batch: PendingBatch): void {
    this.account(batch.buffer, 1);
    this.queue.push(batch);
    if (!this.running) void this.run();
  }

  /** Gives up, and returns the buffers that are still queued. */
  stop(): RowBuffer[] {
    this.stopper.abort();
    this.restoreFiles();
    return this.queue.flatMap(({ buffer }) => buffer ?? []);
  }

  private account(buffer: RowBuffer | undefined, sign: 1 | -1): void {
    if (!buffer) return;
    this.memory.rows += sign * buffer.length;
    this.memory.bytes += sign * (buffer.byteLength + BATCH_OVERHEAD_BYTES);
  }

  /** Writes the batches that are in memory to the spool again, if their files have vanished. */
  restoreFiles(): void {
    for (const { buffer, segment } of this.queue) if (buffer && segment) this.spool!.restore(segment, buffer);
  }

  private async run(): Promise<void> {
    const { signal } = this.stopper;
    this.running = true;
    // Whoever adds the first batch may be in the middle of changing its own state.
    await Promise.resolve();
    while (this.queue.length > 0) {
      try {
        await this.deliver(this.queue[0]!);
      } catch (error) {
        if (signal.aborted) return;
        // The batch stays: a disk error or a closed pool does not mean that its rows are bad.
        if (error instanceof IoTDBError && error.code === 'CLOSED') this.poolClosed = error;
        this.noteOutage(error as Error);
        if (this.poolClosed || (await sleep(MAX_BACK_OFF_MS, false, { signal }).catch(() => true))) return;
      }
    }
    this.running = false;
  }

  private async deliver(batch: PendingBatch): Promise<void> {
    throwIfAborted(this.stopper.signal);
    const buffer =
      batch.buffer ?? this.spool!.load(batch.segment!, (error) => this.reports.add({ error, rows: [] }));
    const failure = await this.send(buffer, undefined);
    const rejections = failure ? await findRejected(buffer, failure, (rows) => this.send(buffer, rows)) : [];
    throwIfAborted(this.stopper.signal);
    // No await from here on: `stop` must never find a batch in the queue whose memory is released.
    const rejected = rejections.reduce((sum, { rows }) => sum + rows.length, 0);
    this.account(batch.buffer, -1);
    this.queue.shift();
    this.counts.acknowledged += buffer.length - rejected;
    this.counts.rejected += batch.rows - buffer.length + rejected;
    this.counts.batches++;
    if (rejected > 0) this.report(batch, buffer, rejections);
    else if (batch.segment) this.spool!.remove(batch.segment);
    buffer.release();
    this.onChange();
  }

  /** Tries until the answer is final, and gives it if it is a refusal. */
  private async send(buffer: RowBuffer, rows: Int32Array | undefined): Promise<IoTDBError | undefined> {
    const { signal } = this.stopper;
    for (let attempt = 1; ; attempt++) {
      let refusal: IoTDBError | undefined;
      try {
        await this.target.send(buffer, signal, rows);
      } catch (error) {
        if (signal.aborted || !(error instanceof IoTDBError)) throw error;
        refusal = error;
      }
      if (!refusal || isFinal(refusal, this.spool !== undefined)) {
        this.outage = undefined;
        return refusal;
      }
      if (refusal.code === 'CLOSED') throw refusal;
      this.counts.retries++;
      this.noteOutage(refusal);
      await sleep(backOffMillis(attempt, MAX_BACK_OFF_MS), undefined, { signal });
    }
  }

  /** Warns at the start of an outage, and when its cause changes, as from a lost connection to a missing schema. */
  private noteOutage(error: Error): void {
    const isNew = !this.outage || causeOf(this.outage) !== causeOf(error);
    this.outage = error;
    if (!isNew) return;
    const { logger, definition } = this.target.model;
    const plan = this.poolClosed ? 'for the next writer' : 'and will try again';
    logger.warn(
      { model: definition.name, err: error },
      `${definition.name}'s writer keeps its rows ${plan}: ${error.message}`,
    );
    this.onChange();
  }

  private report({ segment }: PendingBatch, buffer: RowBuffer, rejections: readonly Rejection[]): void {
    const { restore } = this.target.model.codec;
    const reports = rejections.map(({ error, rows }) => ({
      error,
      rows: rows.map((row) => restore(buffer.storedRow(row))),
    }));
    const kept = segment && this.spool!.setAside(segment, buffer, rejections);
    let unheard = reports.length;
    const handedOver = (): void => {
      if (--unheard === 0 && kept) this.spool!.remove(kept);
    };
    for (const report of reports) this.reports.add({ ...report, handedOver });
  }
}
