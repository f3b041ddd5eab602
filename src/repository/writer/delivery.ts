import { setTimeout as sleep } from 'node:timers/promises';
import { throwIfAborted } from '../../core/abort.js';
import { IoTDBError, ServerError } from '../../core/errors.js';
import type { RowBuffer } from '../../model/row-buffer.js';
import { backOffMillis, isTransient } from '../../session/retry.js';
import { StatusCode } from '../../session/status.js';
import type { Segment } from '../spool/leftovers.js';
import type { Spool } from '../spool/spool.js';
import type { WriteTarget } from '../write-target.js';
import { findRejected, type Rejection } from './find-rejected.js';
import type { RejectionReports } from './rejection-reports.js';

/** Rows that leave together. With a spool, `buffer` is dropped when memory is short and read back in its turn. */
export interface Batch {
  readonly rows: number;
  buffer: RowBuffer | undefined;
  readonly segment: Segment | undefined;
}

const MAX_BACK_OFF_MS = 5_000;

/** Whether a failure says nothing against the rows themselves, so that they are worth keeping. */
function mayPass(error: IoTDBError): boolean {
  if (error instanceof ServerError && error.status === StatusCode.WrongLogin) return true;
  return isTransient(error) || error.code === 'PROTOCOL_ERROR' || error.code === 'CONNECTION_FAILED';
}

/** Brings batches to the server, one at a time and in order, for as long as it takes. */
export class Delivery<T extends object> {
  readonly counts = { acknowledged: 0, rejected: 0, batches: 0, retries: 0 };
  /** Rows and bytes of the queued batches that are in memory. */
  readonly memory = { rows: 0, bytes: 0 };
  /** True from a failure that may pass until the server next answers. */
  inOutage = false;
  private readonly queue: Batch[] = [];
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

  add(batch: Batch): void {
    this.account(batch.buffer, 1);
    if (this.queue.push(batch) === 1) void this.run();
  }

  /** Gives up, and returns the buffers that are still queued. */
  stop(): RowBuffer[] {
    this.stopper.abort();
    return this.queue.flatMap(({ buffer }) => buffer ?? []);
  }

  private account(buffer: RowBuffer | undefined, sign: 1 | -1): void {
    this.memory.rows += sign * (buffer?.length ?? 0);
    this.memory.bytes += sign * (buffer?.byteLength ?? 0);
  }

  private async run(): Promise<void> {
    // Whoever adds the first batch may be in the middle of changing its own state.
    await Promise.resolve();
    for (let batch = this.queue[0]; batch;) {
      try {
        await this.deliver(batch);
      } catch (error) {
        if (this.stopper.signal.aborted) return;
        // The batch stays: this is a fault of the disk, not a verdict on its rows.
        this.startOutage(error);
        if (await sleep(MAX_BACK_OFF_MS, false, { signal: this.stopper.signal }).catch(() => true)) return;
        continue;
      }
      this.account(batch.buffer, -1);
      this.queue.shift();
      batch = this.queue[0];
      this.onChange();
    }
  }

  private async deliver(batch: Batch): Promise<void> {
    throwIfAborted(this.stopper.signal);
    const buffer =
      batch.buffer ?? this.spool!.load(batch.segment!, (error) => this.reports.add({ error, rows: [] }));
    const failure = await this.send(buffer, undefined);
    const rejections = failure ? await findRejected(buffer, failure, (rows) => this.send(buffer, rows)) : [];
    throwIfAborted(this.stopper.signal);
    const rejected = rejections.reduce((sum, { rows }) => sum + rows.length, 0);
    if (rejected > 0) this.report(batch, buffer, rejections);
    else if (batch.segment) this.spool!.remove(batch.segment);
    this.counts.acknowledged += buffer.length - rejected;
    this.counts.rejected += batch.rows - buffer.length + rejected;
    this.counts.batches++;
    buffer.release();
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
      if (!refusal || !mayPass(refusal)) {
        this.inOutage = false;
        return refusal;
      }
      this.counts.retries++;
      this.startOutage(refusal);
      await sleep(backOffMillis(attempt, MAX_BACK_OFF_MS), undefined, { signal });
    }
  }

  private startOutage(error: unknown): void {
    if (this.inOutage) return;
    this.inOutage = true;
    const { logger, definition } = this.target.model;
    const reason = error instanceof Error ? error.message : String(error);
    logger.warn(
      { model: definition.name, err: error },
      `${definition.name}'s writer keeps its rows and will try again: ${reason}`,
    );
    this.onChange();
  }

  private report({ segment }: Batch, buffer: RowBuffer, rejections: readonly Rejection[]): void {
    const { restore } = this.target.model.codec;
    const reports = rejections.map(({ error, rows }) => ({
      error,
      rows: rows.map((row) => restore(buffer.storedRow(row))),
    }));
    const kept =
      segment &&
      this.spool!.narrow(
        segment,
        buffer,
        rejections.flatMap(({ rows }) => rows).sort((a, b) => a - b),
      );
    let unheard = reports.length;
    const handedOver = (): void => {
      if (--unheard === 0 && kept) this.spool!.remove(kept);
    };
    for (const report of reports) this.reports.add({ ...report, handedOver });
  }
}
