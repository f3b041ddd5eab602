import { ValidationError, type ValidationIssue } from '../../core/errors.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import { RowBuffer } from '../../model/record/row-buffer.js';
import { FifoGate } from './fifo-gate.js';
import { SharedWrites } from './shared-writes.js';
import { rowsJob } from '../tablets/row-requests.js';
import { TabletShape } from '../tablets/tablet-shape.js';
import type { WriteJob } from '../tablets/write-job.js';
import { WriteQueue } from './write-queue.js';

/** What the client allows a model's writes. */
export interface WriteLimits {
  readonly maxFrameSize: number;
  /** How many sessions one large write may use at once. */
  readonly maxLanes: number;
}

/** A `ValidationError` lists no more faults than this, so that a wholly wrong array is refused quickly. */
export const MAX_ISSUES = 100;

/** One model's write path, shared by `insert`, `insertColumns` and its writers. */
export class WriteTarget<T extends object = object> {
  readonly shape: TabletShape;
  readonly shared: SharedWrites;
  private readonly queue: WriteQueue;
  private readonly gate = new FifoGate();
  private readonly maxTextBytes: number;

  constructor(
    readonly model: BoundModel<T>,
    limits: WriteLimits,
  ) {
    this.shape = new TabletShape(model);
    this.queue = new WriteQueue(this.shape, limits.maxLanes);
    this.maxTextBytes = Math.max(0, this.shape.roomIn(limits.maxFrameSize) - this.shape.rowBytes);
    this.shared = new SharedWrites(this.queue, this.gate, () => this.newBuffer(1));
  }

  newBuffer(capacity: number, maxTextBytes = this.maxTextBytes): RowBuffer {
    return new RowBuffer(this.model, capacity, maxTextBytes);
  }

  get recordBytes(): number {
    return this.model.layout.words * 4;
  }

  /** How many records fit in `bytes`. */
  rowsIn(bytes: number): number {
    return Math.ceil(bytes / this.recordBytes);
  }

  send(buffer: RowBuffer, signal: AbortSignal | undefined, chosen?: Int32Array): Promise<void> {
    return this.run(() => rowsJob(this.shape, buffer, chosen), signal);
  }

  /** Sends a job behind all earlier ones. It is made when `ready` has resolved. */
  run(job: () => WriteJob, signal: AbortSignal | undefined, ready?: Promise<void>): Promise<void> {
    this.shared.flush();
    return this.gate.inTurn(() => this.queue.send(job(), signal), signal, ready);
  }

  /** `ending` tells what became of the other rows. */
  invalid(issues: readonly ValidationIssue[], ending = 'Nothing was written.'): ValidationError {
    const { row, property, message } = issues[0]!;
    const atLeast = issues.length >= MAX_ISSUES ? 'at least ' : '';
    const more = issues.length > 1 ? ` (and ${atLeast}${issues.length - 1} more, in \`issues\`)` : '';
    const where = `${this.model.definition.name} row ${row}${property && `, ${property}`}`;
    return new ValidationError(`${where}: ${message}${more}. ${ending}`, issues);
  }
}
