import { untilAborted } from '../core/abort.js';
import { columnsAsRows, readColumnInput } from './column-input.js';
import { columnsJob } from './column-requests.js';
import { ArrayInsert, type RowList } from './insert-array.js';
import { insertStream, type RowSource } from './insert-stream.js';
import { withOutcome } from './write-job.js';
import type { WriteTarget } from './write-target.js';

function isSource(value: unknown): value is RowSource {
  return (
    typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value)
  );
}

/** Takes the calls of `insert` and `insertColumns`, and puts them in the write queue in the order they were made. */
export class Inserter {
  /** Set while some call is not yet in the queue; it settles when the newest of them is. */
  private admission: Promise<unknown> | undefined;

  constructor(private readonly target: WriteTarget) {}

  insert(rows: unknown, signal: AbortSignal | undefined): Promise<number> {
    if (Array.isArray(rows)) return this.insertList(rows, signal);
    if (!isSource(rows)) {
      const job = this.target.singleRowJob(rows);
      return this.inTurn(() => this.target.queue.send(job, signal), signal).then(() => 1);
    }
    return this.inTurn(() => insertStream(this.target, rows, signal), signal);
  }

  async insertColumns(columns: unknown, signal: AbortSignal | undefined): Promise<number> {
    const { target } = this;
    const input = readColumnInput(target, columns);
    const job = columnsJob(target, input);
    if (!job) return this.insertList(columnsAsRows(target, input), signal);
    await this.inTurn(() => target.queue.send(job, signal), signal);
    return input.length;
  }

  private async insertList(rows: RowList, signal: AbortSignal | undefined): Promise<number> {
    const insert = new ArrayInsert(this.target, rows);
    const checking = insert.isCaptured ? undefined : insert.checkRest(signal);
    await this.inTurn(() => this.target.queue.send(insert.job(), signal), signal, checking);
    insert.buffer.release();
    return insert.length;
  }

  /** Calls `start` once `ready` has resolved and every earlier call has started. */
  private inTurn<R>(
    start: () => Promise<R>,
    signal: AbortSignal | undefined,
    ready?: Promise<void>,
  ): Promise<R> {
    if (!ready && !this.admission) return start();
    const started = untilAborted(Promise.all([this.admission, ready]), signal).then(
      () => ({ running: start() }),
      (error: unknown) => Promise.reject(withOutcome(error, false)),
    );
    const admission = (this.admission = Promise.allSettled([this.admission, started]).then(() => {
      if (this.admission === admission) this.admission = undefined;
    }));
    return started.then(({ running }) => running);
  }
}
