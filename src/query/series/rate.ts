import type { MemoryBudget } from '../rows/memory-budget.js';
import { Increase } from './increase.js';
import type { SampleSource } from './samples.js';
import type { SeriesAccumulator, SeriesAggregate, Steps } from './series-measure.js';

const BYTES_PER_DEVICE = 128;

/** Each device's increase is kept apart, because the devices' steps cover different lengths of time. */
class Rate implements SeriesAccumulator<Steps> {
  readonly devices = new Map<string, Increase>();

  constructor(private readonly budget: MemoryBudget) {}

  add(steps: Steps): void {
    this.of(steps.device).add(steps);
  }

  merge(other: Rate): void {
    other.devices.forEach((increase, device) => this.of(device).merge(increase));
  }

  private of(device: string): Increase {
    let increase = this.devices.get(device);
    if (increase) return increase;
    this.budget.charge(BYTES_PER_DEVICE, 'rate', 'Group by the keys, or take fewer windows');
    this.devices.set(device, (increase = new Increase()));
    return increase;
  }
}

export function rate(source: SampleSource, maxGap: number, ticksPerSecond: number): SeriesAggregate<Rate> {
  return {
    measure: { kind: 'series', source, steps: { maxGap }, weight: 4, create: (budget) => new Rate(budget) },
    result: ({ devices }) =>
      [...devices.values()].reduce((sum, { rise, ticks }) => sum + rise / (ticks / ticksPerSecond), 0),
  };
}
