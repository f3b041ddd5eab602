import { throwIfAborted, untilAborted } from '../core/abort.js';
import { IoTDBError, ServerError, type WriteOutcome } from '../core/errors.js';
import type { KeyValues } from '../model/definition.js';
import { DevicePreparer } from '../schema/device-preparer.js';
import type { EncodedTablet } from '../wire/encoded-tablet.js';
import { type Pace, Pacer } from './request-pace.js';
import type { TabletShape } from './tablet-shape.js';

/** What goes to the server in one step. */
export interface WriteRequest {
  readonly devices: readonly KeyValues[];
  readonly tablets: readonly EncodedTablet[];
}

/** Rows ready to be sent. */
export interface WriteJob {
  readonly deviceNames: readonly string[];
  /**
   * The requests, in lanes that run side by side; a device stays in one lane. A lane may reuse a request's
   * memory once two more have been asked of it.
   */
  lanes(pace: Pace): Iterator<WriteRequest>[];
}

interface Progress {
  stored: boolean;
  readonly failures: unknown[];
}

/** The same error, with an outcome that also counts what was stored before it. */
export function withOutcome(error: unknown, storedSome: boolean, others: readonly unknown[] = []): unknown {
  if (!(error instanceof IoTDBError)) return error;
  const has = (outcome: WriteOutcome): boolean =>
    [error, ...others].some((each) => each instanceof IoTDBError && each.outcome === outcome);
  if (has('unknown')) error.outcome = 'unknown';
  else error.outcome = storedSome || has('partial') ? 'partial' : 'none';
  return error;
}

/** Sends one model's writes. Jobs that share a device go in the order given; all others go at once. */
export class WriteQueue {
  private readonly preparer: DevicePreparer;
  private readonly pacer: Pacer;
  /** By device, the newest job that writes to it. These never reject. */
  private readonly newest = new Map<string, Promise<void>>();

  constructor(
    private readonly shape: TabletShape,
    maxLanes: number,
  ) {
    this.preparer = new DevicePreparer(shape.model);
    this.pacer = new Pacer(maxLanes);
  }

  send(job: WriteJob, signal: AbortSignal | undefined): Promise<void> {
    const { newest } = this;
    const earlier = new Set<Promise<void>>();
    for (const name of job.deviceNames) {
      const other = newest.get(name);
      if (other) earlier.add(other);
    }
    const turn = earlier.size > 0 ? Promise.all(earlier) : undefined;
    const sent = this.run(job, turn, signal);
    const release = (): void => {
      for (const name of job.deviceNames) if (newest.get(name) === settled) newest.delete(name);
    };
    // A job that is aborted while it waits must still keep those after it behind those before it.
    const settled: Promise<void> = sent.then(release, () => Promise.resolve(turn).then(release));
    for (const name of job.deviceNames) newest.set(name, settled);
    return sent;
  }

  private async run(
    job: WriteJob,
    turn: Promise<unknown> | undefined,
    signal: AbortSignal | undefined,
  ): Promise<void> {
    const progress: Progress = { stored: false, failures: [] };
    try {
      if (turn) await untilAborted(turn, signal);
      const { maxFrameSize } = await untilAborted(this.shape.model.executor.serverInfo(), signal);
      const lanes = job
        .lanes(this.pacer.pace(this.shape.roomIn(maxFrameSize)))
        .map((lane) => this.runLane(lane, progress, signal));
      await (lanes.length === 1 ? lanes[0] : Promise.all(lanes));
    } catch (error) {
      progress.failures.push(error);
    }
    if (progress.failures.length > 0)
      throw withOutcome(progress.failures[0], progress.stored, progress.failures);
  }

  private async runLane(
    lane: Iterator<WriteRequest>,
    progress: Progress,
    signal: AbortSignal | undefined,
  ): Promise<void> {
    let sending: Promise<void> | undefined;
    try {
      for (let step = lane.next(); !step.done; step = lane.next()) {
        await sending;
        if (progress.failures.length > 0) break;
        sending = this.deliver(step.value, progress, signal);
        // Lets a large request reach the socket before the next is built.
        if (step.value.tablets.length > 1 || step.value.tablets[0]!.rowCount > 1000)
          await new Promise(setImmediate);
      }
    } finally {
      await sending;
    }
  }

  /** Never rejects: a failure goes into `progress`. */
  private async deliver(
    { devices, tablets }: WriteRequest,
    progress: Progress,
    signal: AbortSignal | undefined,
  ): Promise<void> {
    const { executor } = this.shape.model;
    let refusal: ServerError | undefined;
    try {
      throwIfAborted(signal);
      const preparing = this.preparer.prepare(devices);
      if (preparing) await untilAborted(preparing, signal);
      try {
        await executor.insertEncodedTablets(tablets, { signal });
      } catch (error) {
        if (!(error instanceof ServerError)) throw error;
        refusal = error;
        if (!(await untilAborted(this.preparer.repair(error, devices), signal))) throw error;
        await executor.insertEncodedTablets(tablets, { signal });
      }
      progress.stored = true;
    } catch (error) {
      this.pacer.failed(error, tablets);
      progress.failures.push(error, refusal);
    }
  }
}
