import { throwIfAborted, untilAborted } from '../../core/async/abort.js';
import { ServerError } from '../../core/errors.js';
import type { KeyValues } from '../../model/declare/definition.js';
import { DevicePreparer } from '../../schema/device-preparer.js';
import type { EncodedTablet } from '../../wire/encoded-tablet.js';
import { Semaphore } from '../../core/async/semaphore.js';
import type { RequestMemory } from '../tablets/request-memory.js';
import { BatchSizer } from '../tablets/batch-limits.js';
import type { TabletShape } from '../tablets/tablet-shape.js';
import { withOutcome, type WriteJob } from '../tablets/write-job.js';
import { DeviceOrder } from './device-order.js';

/** The state of one job. */
interface Progress {
  readonly signal: AbortSignal | undefined;
  stored: boolean;
  readonly failures: unknown[];
}

/** Requests from this size on are built no faster than the server takes them, and let other work in between. */
const LARGE_REQUEST_BYTES = 32 * 1024;
const MAX_LARGE_REQUESTS = 8;

/** Sends one model's writes. Jobs that share a device go in the order given; all others go at once. */
export class WriteQueue {
  readonly order = new DeviceOrder();
  private readonly preparer: DevicePreparer;
  private readonly sizer: BatchSizer;
  /** Bounds how many large requests are in memory at once. */
  private readonly largeRequests = new Semaphore(MAX_LARGE_REQUESTS);
  private room: number | undefined;

  constructor(
    readonly shape: TabletShape,
    maxLanes: number,
  ) {
    this.preparer = new DevicePreparer(shape.model);
    this.sizer = new BatchSizer(maxLanes);
  }

  send(job: WriteJob, signal: AbortSignal | undefined): Promise<void> {
    return this.order.inTurn(job.deviceNames, () => this.sendNow(job, signal), signal);
  }

  /** For a job whose turn it is. */
  async sendNow(job: WriteJob, signal: AbortSignal | undefined): Promise<void> {
    const failures: unknown[] = [];
    const progress: Progress = { signal, stored: false, failures };
    const lanes: (Promise<void> | undefined)[] = [];
    try {
      this.room ??= this.shape.roomIn(
        (await untilAborted(this.shape.model.executor.serverInfo(), signal)).maxFrameSize,
      );
      const limits = this.sizer.limits(this.room);
      const largeBytes = Math.min(LARGE_REQUEST_BYTES, limits.requestBytes / 2);
      for (const request of job.requests(limits)) {
        const isLarge = request !== null && request.bytes >= largeBytes;
        if (!request || isLarge) await new Promise(setImmediate);
        if (failures.length > 0) break;
        if (!request) continue;
        if (isLarge) await this.largeRequests.acquire(signal);
        try {
          const { tablets, memory } = request.build();
          const deliver = (): Promise<void> => this.deliver(request.devices, tablets, memory, progress);
          lanes[request.lane] = lanes[request.lane]?.then(deliver) ?? deliver();
        } finally {
          if (isLarge) void Promise.resolve(lanes[request.lane]).then(this.largeRequests.release);
        }
      }
    } catch (error) {
      failures.push(error);
    }
    for (const lane of lanes) await lane;
    if (failures.length > 0) throw withOutcome(failures[0], progress.stored, failures);
  }

  /** Never rejects: a failure goes into `progress`, and stops the requests behind it. */
  private async deliver(
    devices: readonly KeyValues[],
    tablets: readonly EncodedTablet[],
    memory: RequestMemory,
    progress: Progress,
  ): Promise<void> {
    if (progress.failures.length > 0) return;
    const { signal } = progress;
    const { executor } = this.shape.model;
    let refusal: ServerError | undefined;
    try {
      throwIfAborted(signal);
      const preparing = this.preparer.prepare(devices);
      if (preparing) await untilAborted(preparing, signal);
      const checking = this.preparer.types.check(tablets);
      if (checking) await untilAborted(checking, signal);
      try {
        await executor.insertEncodedTablets(tablets, { signal });
      } catch (error) {
        if (!(error instanceof ServerError)) throw error;
        refusal = error;
        if (!(await untilAborted(this.preparer.repair(error, devices), signal))) throw error;
        await executor.insertEncodedTablets(tablets, { signal });
      }
      progress.stored = true;
      memory.release();
    } catch (error) {
      this.sizer.failed(error, tablets);
      progress.failures.push(error, refusal);
    }
  }
}
