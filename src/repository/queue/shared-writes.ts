import type { RowBuffer } from '../../model/record/row-buffer.js';
import type { FifoGate } from './fifo-gate.js';
import { SharedBatch } from './shared-batch.js';
import type { WriteQueue } from './write-queue.js';

/** A batch of this size gains nothing from more rows. */
const FULL_BYTES = 1024 * 1024;
/** The longest that a batch waits for the one before it, which may be held up by a device of its own. */
const MAX_WAIT_MS = 10;

/**
 * Gathers small writes into batches. A batch is sent as soon as the running code has yielded; if an earlier one is
 * under way, it gathers rows until that one ends.
 */
export class SharedWrites {
  private open: SharedBatch | undefined;
  private underWay = 0;
  private timer: NodeJS.Timeout | undefined;
  /** Serves one batch after another. It also keeps V8 from dropping its optimised code with the last buffer. */
  private spare: RowBuffer | undefined;

  constructor(
    private readonly queue: WriteQueue,
    private readonly gate: FifoGate,
    private readonly newBuffer: () => RowBuffer,
  ) {
    this.spare = newBuffer();
  }

  /** Writes the rows that `encode` appends. If it throws or gives `false`, none of them is sent. */
  write(encode: (buffer: RowBuffer) => boolean, signal: AbortSignal | undefined): Promise<void> | undefined {
    if (this.open && this.open.buffer.byteLength >= FULL_BYTES) this.flush();
    const batch = (this.open ??= this.newBatch());
    const from = batch.buffer.length;
    return encode(batch.buffer) ? batch.add(from, signal) : undefined;
  }

  /** Queues the open batch, so that every later write goes behind it. */
  readonly flush = (): void => {
    const batch = this.open;
    if (!batch) return;
    clearTimeout(this.timer);
    this.open = this.timer = undefined;
    this.underWay++;
    void this.gate
      .inTurn(() => batch.send(), undefined)
      .then(() => {
        this.underWay--;
        if (batch.buffer.byteLength < FULL_BYTES) this.spare = batch.buffer;
        this.flush();
      });
  };

  private newBatch(): SharedBatch {
    const buffer = this.spare ?? this.newBuffer();
    this.spare = undefined;
    buffer.clear();
    if (this.underWay === 0) void Promise.resolve().then(this.flush);
    else this.timer = setTimeout(this.flush, MAX_WAIT_MS);
    return new SharedBatch(this.queue, buffer);
  }
}
