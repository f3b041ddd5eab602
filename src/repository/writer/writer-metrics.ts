import type { Telemetry } from '../../session/config/telemetry.js';
import type { Writer, WriterStats } from './writer.js';

type Meter = NonNullable<Telemetry['meter']>;
type Counted = Pick<Writer<object>, 'stats'>;

const INSTRUMENTS = [
  ['acknowledged', 'rows.acknowledged', '{row}', 'Rows that the server has stored.'],
  ['rejected', 'rows.rejected', '{row}', 'Rows that the server refused for good.'],
  ['retries', 'retries', '{retry}', 'Times that a batch was sent again.'],
  ['pending', 'rows.pending', '{row}', 'Rows that wait in memory or in the spool.'],
  ['spoolBytes', 'spool.size', 'By', 'Disk space that the spool takes.'],
] as const satisfies readonly (readonly [keyof WriterStats, string, string, string])[];

type Counter = (typeof INSTRUMENTS)[number][0];

const isLevel = (counter: Counter): boolean => counter === 'pending' || counter === 'spoolBytes';

/** Reports writers' counters by model. They are read when metrics are collected, so a write pays nothing. */
export class WriterMetrics {
  private readonly models = new Map<Counted, string>();
  /** What closed writers counted, by model: a total must never go down. */
  private readonly retired = new Map<string, Partial<Record<Counter, number>>>();
  private readonly removers: (() => void)[];

  constructor(meter: Meter) {
    this.removers = INSTRUMENTS.map(([counter, suffix, unit, description]) => {
      const name = `iotdb.writer.${suffix}`;
      const instrument = isLevel(counter)
        ? meter.createObservableUpDownCounter(name, { unit, description })
        : meter.createObservableCounter(name, { unit, description });
      const observe: Parameters<typeof instrument.addCallback>[0] = (result) => {
        for (const model of this.retired.keys()) {
          result.observe(this.total(model, counter), { 'db.system.name': 'iotdb', 'iotdb.model': model });
        }
      };
      instrument.addCallback(observe);
      return () => instrument.removeCallback(observe);
    });
  }

  watch(writer: Counted, model: string): void {
    this.models.set(writer, model);
    if (!this.retired.has(model)) this.retired.set(model, {});
  }

  retire(writer: Counted): void {
    const totals = this.retired.get(this.models.get(writer)!)!;
    this.models.delete(writer);
    for (const [counter] of INSTRUMENTS) {
      if (!isLevel(counter)) totals[counter] = (totals[counter] ?? 0) + writer.stats()[counter];
    }
  }

  stop(): void {
    for (const remove of this.removers) remove();
  }

  private total(model: string, counter: Counter): number {
    let total = this.retired.get(model)![counter] ?? 0;
    for (const [writer, name] of this.models) if (name === model) total += writer.stats()[counter];
    return total;
  }
}
