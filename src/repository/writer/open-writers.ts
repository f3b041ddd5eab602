import { ConnectionError, type IoTDBError } from '../../core/errors.js';
import type { CallOptions } from '../../session/executor.js';
import type { Telemetry } from '../../session/config/telemetry.js';
import type { WriteTarget } from '../queue/write-target.js';
import { BufferedWriter } from './buffered-writer.js';
import { WriterMetrics } from './writer-metrics.js';
import { type WriterOptions, writerSettings } from './writer-options.js';
import type { Writer } from './writer.js';

/** The writers of one client, so that closing it leaves no row behind. */
export class OpenWriters {
  private readonly writers = new Set<Pick<Writer<object>, 'close'>>();
  private readonly metrics: WriterMetrics | undefined;
  private closed = false;

  constructor(meter: Telemetry['meter']) {
    this.metrics = meter && new WriterMetrics(meter);
  }

  open<T extends object>(target: WriteTarget<T>, options: WriterOptions<T>): Writer<T> {
    if (this.closed) throw new ConnectionError('CLOSED', 'The client is closed, so it starts no writer.');
    const writer: Writer<T> = new BufferedWriter(target, writerSettings(options), () => {
      this.writers.delete(writer);
      this.metrics?.retire(writer);
    });
    this.writers.add(writer);
    this.metrics?.watch(writer, target.model.definition.name);
    return writer;
  }

  /** Closes all. Where several fail, the first error carries the others, and so their rows, in `others`. */
  async close(options: CallOptions | undefined): Promise<void> {
    this.closed = true;
    const results = await Promise.allSettled([...this.writers].map((writer) => writer.close(options)));
    this.metrics?.stop();
    const [first, ...others] = results.flatMap((result) =>
      result.status === 'rejected' ? [result.reason as IoTDBError] : [],
    );
    if (first && others.length > 0) first.others = [...(first.others ?? []), ...others];
    if (first) throw first;
  }
}
