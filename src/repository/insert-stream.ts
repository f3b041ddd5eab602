import { throwIfAborted, untilAborted } from '../core/abort.js';
import type { RowProblem } from '../model/model.js';
import type { RowBuffer } from '../model/row-buffer.js';
import { withOutcome } from './write-job.js';
import type { WriteTarget } from './write-target.js';

/** One buffer of this size fills while the one before it is sent. */
const BUFFER_BYTES = 8 * 1024 * 1024;
/** A source that never waits would starve the event loop, and with it the sending. */
const ROWS_BETWEEN_TURNS = 4096;

export type RowSource = Iterable<unknown> | AsyncIterable<unknown>;

/** Thrown inside to leave the source's loop, which closes the source. */
class BadRow {
  constructor(readonly problems: readonly RowProblem[]) {}
}

/** Writes rows as they come, in flat memory. */
class StreamInsert {
  private buffer: RowBuffer;
  private sending: Promise<void> | undefined;
  private taken = 0;
  private stored = 0;

  constructor(
    private readonly target: WriteTarget,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.buffer = target.newBuffer(256);
  }

  async run(source: RowSource): Promise<number> {
    let stop: { reason: unknown } | undefined;
    try {
      await untilAborted(this.read(source), this.signal);
    } catch (reason) {
      stop = { reason };
    }
    try {
      // What was taken from the source cannot be put back, so it is stored even when a later row is bad.
      await this.sendBuffer();
      await this.sending;
    } catch (error) {
      throw withOutcome(error, this.stored > 0);
    }
    if (!stop) return this.stored;
    if (!(stop.reason instanceof BadRow)) throw withOutcome(stop.reason, this.stored > 0);
    const issues = stop.reason.problems.map((problem) => ({ row: this.taken, ...problem }));
    const ending = this.stored > 0 ? `The ${this.stored} rows before it were written.` : undefined;
    throw withOutcome(this.target.invalid(issues, ending), this.stored > 0);
  }

  private async read(source: RowSource): Promise<void> {
    if ('batches' in source && typeof source.batches === 'function') {
      for await (const rows of source.batches({ signal: this.signal }) as AsyncIterable<unknown[]>)
        await this.readAll(rows);
    } else if (Symbol.asyncIterator in source) {
      for await (const row of source) if (this.take(row)) await this.pause();
    } else await this.readAll(source);
  }

  private async readAll(rows: Iterable<unknown>): Promise<void> {
    for (const row of rows) if (this.take(row)) await this.pause();
  }

  /** Tells whether it is time to pause. */
  private take(row: unknown): boolean {
    throwIfAborted(this.signal);
    const problems = this.target.model.codec.encode(row, this.buffer);
    if (problems) throw new BadRow(problems);
    return ++this.taken % ROWS_BETWEEN_TURNS === 0 || this.buffer.byteLength >= BUFFER_BYTES;
  }

  private async pause(): Promise<void> {
    if (this.buffer.byteLength >= BUFFER_BYTES) await this.sendBuffer();
    await new Promise(setImmediate);
  }

  private async sendBuffer(): Promise<void> {
    await this.sending;
    throwIfAborted(this.signal);
    const { buffer, target } = this;
    if (buffer.length === 0) return;
    this.buffer = target.newBuffer(buffer.length);
    this.sending = target.send(buffer, this.signal).then(() => {
      this.stored += buffer.length;
      buffer.release();
    });
    // It is awaited before the next buffer goes; until then its failure must not count as unhandled.
    this.sending.catch(() => {});
  }
}

/** Writes an iterable's rows and counts them. A query is read in its `batches()`. */
export function insertStream(
  target: WriteTarget,
  source: RowSource,
  signal: AbortSignal | undefined,
): Promise<number> {
  return new StreamInsert(target, signal).run(source);
}
