import { abortError } from '../../core/async/abort.js';
import { type Deferred, deferred } from '../../core/async/deferred.js';
import { IoTDBError } from '../../core/errors.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import { isTransient } from '../../session/status/retry.js';
import { byDevice } from '../tablets/device-rows.js';
import { devicesJob } from '../tablets/row-requests.js';
import type { WriteJob } from '../tablets/write-job.js';
import { DeviceOrder } from './device-order.js';
import type { WriteQueue } from './write-queue.js';

/** One call of `insert`, whose rows are `[from, to)` of the buffer. */
interface Caller extends Omit<Deferred, 'promise'> {
  readonly from: number;
  readonly to: number;
  readonly signal: AbortSignal | undefined;
  /** How its rows were last sent. */
  sent?: 'alone' | 'shared';
}

/** Whether other rows might be stored without those that caused this failure. */
function dependsOnRows(error: unknown): boolean {
  return error instanceof IoTDBError && error.code !== 'CLOSED' && !isTransient(error);
}

/** The rows of several calls, sent together. Each call has its own outcome. */
export class SharedBatch {
  private readonly callers: Caller[] = [];
  private readonly deviceNames: string[] = [];
  private readonly allAborted = new AbortController();
  private abortCount = 0;

  constructor(
    private readonly queue: WriteQueue,
    readonly buffer: RowBuffer,
  ) {}

  /** Adds a call whose rows are the buffer's last, from `from` on. */
  add(from: number, signal: AbortSignal | undefined): Promise<void> {
    // Spreading the deferred would take a third of a small insert's time.
    const { promise, resolve, reject } = deferred();
    const caller: Caller = { resolve, reject, from, to: this.buffer.length, signal, sent: undefined };
    this.callers.push(caller);
    if (!signal) return promise;
    const abort = (): void => {
      // A request of its own ends by this signal, and knows its outcome better.
      if (caller.sent === 'alone') return;
      caller.reject(Object.assign(abortError(signal), { outcome: caller.sent ? 'unknown' : 'none' }));
      if (++this.abortCount === this.callers.length) this.allAborted.abort();
    };
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort, { once: true });
    return promise.finally(() => signal.removeEventListener('abort', abort));
  }

  /** Settles every call, and never rejects. */
  send(): Promise<void> {
    return this.inTurn(this.queue.order, this.callers, false);
  }

  private inTurn(order: DeviceOrder, callers: readonly Caller[], mayBeStored: boolean): Promise<void> {
    const job = this.jobOf(callers);
    return order.inTurn(job.deviceNames, () => {
      const waiting = callers.filter(({ signal }) => !signal?.aborted);
      if (waiting.length === 0) return Promise.resolve();
      return this.deliver(waiting.length < callers.length ? this.jobOf(waiting) : job, waiting, mayBeStored);
    });
  }

  /** `mayBeStored` says that an earlier request, which failed, may have stored some of these rows. */
  private async deliver(job: WriteJob, callers: readonly Caller[], mayBeStored: boolean): Promise<void> {
    const isAlone = callers.length === 1;
    for (const caller of callers) caller.sent = isAlone ? 'alone' : 'shared';
    try {
      await this.queue.sendNow(job, isAlone ? callers[0]!.signal : this.sharedSignal(callers));
      for (const caller of callers) caller.resolve();
    } catch (error) {
      const storedNothing = error instanceof IoTDBError && error.outcome === 'none';
      if (!isAlone && dependsOnRows(error)) return this.sendHalves(callers, mayBeStored || !storedNothing);
      if (error instanceof IoTDBError && (storedNothing ? mayBeStored : !isAlone)) error.outcome = 'unknown';
      for (const caller of callers) caller.reject(error);
    }
  }

  /** The server does not say which rows it refused. Storing the others twice does no harm, as long as their order holds. */
  private async sendHalves(callers: readonly Caller[], mayBeStored: boolean): Promise<void> {
    const [order, middle] = [new DeviceOrder(), callers.length >> 1];
    const halves = [callers.slice(0, middle), callers.slice(middle)];
    await Promise.all(halves.map((half) => this.inTurn(order, half, mayBeStored)));
  }

  private sharedSignal(callers: readonly Caller[]): AbortSignal | undefined {
    return callers.every(({ signal }) => signal) ? this.allAborted.signal : undefined;
  }

  private jobOf(callers: readonly Caller[]): WriteJob {
    const { buffer, queue } = this;
    const rows: number[] = [];
    for (const { from, to } of callers) for (let row = from; row < to; row++) rows.push(row);
    return devicesJob(queue.shape, buffer, byDevice(queue.shape, buffer, this.deviceNames, rows));
  }
}
