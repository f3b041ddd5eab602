import { integerAt } from '../../model/record/row-layout.js';
import { type Samples, type Segment, wordsOf } from './samples.js';
import { type StepRule, Steps } from './series-measure.js';

/** Calls `visit` for each part of `[start, end)` that lies in a window, with that window's bucket. */
export type Timeline<Bucket> = (
  start: bigint,
  end: bigint,
  visit: (bucket: Bucket, from: bigint, to: bigint) => void,
) => void;

/** Where a segment's rows count. `bucket` is `undefined` for rows that lie in no window. */
export interface Placement<Bucket> {
  readonly device: string;
  readonly bucket: Bucket | undefined;
  readonly timeline: Timeline<Bucket>;
}

/** A device's latest sample, at which its next step starts. */
interface OpenStep<Bucket> {
  readonly time: bigint;
  readonly value: number | bigint;
  readonly timeline: Timeline<Bucket>;
}

/** `array[b] - array[a]`. It allocates `bigint`s only for values beyond 2^53, such as times in nanoseconds. */
function difference(array: BigInt64Array, words: Int32Array, a: number, b: number): number {
  const first = integerAt(words, 2 * a);
  const second = integerAt(words, 2 * b);
  const isExact = Math.abs(first) <= Number.MAX_SAFE_INTEGER && Math.abs(second) <= Number.MAX_SAFE_INTEGER;
  return isExact ? second - first : Number(array[b]! - array[a]!);
}

/** Turns one measure's samples into steps, and passes each step to the buckets in which it counts. */
export class StepTracker<Bucket> {
  private readonly open = new Map<string, OpenStep<Bucket>>();
  private readonly steps = new Steps();

  constructor(
    private readonly rule: StepRule,
    private readonly int64Column: number | undefined,
    private readonly emit: (bucket: Bucket, steps: Steps) => void,
  ) {}

  /** The time from which a later row of the device can still add to earlier buckets, if it can. */
  openSince(device: string): bigint | undefined {
    return this.rule.interpolation && this.open.get(device)?.time;
  }

  /** `samples` is not empty. */
  add({ batch }: Segment, samples: Samples, { device, bucket, timeline }: Placement<Bucket>): void {
    const { count, rows, values } = samples;
    const { times, columns } = batch;
    const integers =
      this.int64Column === undefined ? undefined : (columns[this.int64Column]!.values as BigInt64Array);
    const sample = (at: number): OpenStep<Bucket> => ({
      time: times[rows[at]!]!,
      value: integers ? integers[rows[at]!]! : values[at]!,
      timeline,
    });
    this.steps.device = device;
    const previous = this.open.get(device);
    const first = sample(0);
    if (previous) this.addBetweenSegments(previous, first, bucket);
    if (bucket && count > 1) this.addWithinSegment(times, integers, samples, bucket);
    this.open.set(device, count > 1 ? sample(count - 1) : first);
  }

  private addWithinSegment(
    times: BigInt64Array,
    integers: BigInt64Array | undefined,
    { count, rows, values }: Samples,
    bucket: Bucket,
  ): void {
    const { ticks, before, after, change } = this.steps;
    const { maxGap } = this.rule;
    const [timeWords, integerWords] = [wordsOf(times), integers && wordsOf(integers)];
    let kept = 0;
    for (let at = 1; at < count; at++) {
      const length = difference(times, timeWords, rows[at - 1]!, rows[at]!);
      if (length > maxGap) continue;
      ticks[kept] = length;
      before[kept] = values[at - 1]!;
      after[kept] = values[at]!;
      change[kept++] = integers
        ? difference(integers, integerWords!, rows[at - 1]!, rows[at]!)
        : values[at]! - values[at - 1]!;
    }
    this.steps.count = kept;
    if (kept > 0) this.emit(bucket, this.steps);
  }

  private addBetweenSegments(
    start: OpenStep<Bucket>,
    end: OpenStep<Bucket>,
    bucket: Bucket | undefined,
  ): void {
    const { maxGap, interpolation } = this.rule;
    const length = Number(end.time - start.time);
    if (length > maxGap) return;
    const before = Number(start.value);
    const after = Number(end.value);
    if (!interpolation) {
      this.steps.change[0] = Number((end.value as number) - (start.value as number));
      if (bucket) this.addOne(bucket, length, before, after);
      return;
    }
    const valueAt = (time: bigint): number => {
      if (interpolation === 'previous' || time === start.time) return before;
      const share = Number(time - start.time) / length;
      return time === end.time ? after : before * (1 - share) + after * share;
    };
    start.timeline(start.time, end.time, (crossed, from, to) =>
      this.addOne(crossed, Number(to - from), valueAt(from), valueAt(to)),
    );
  }

  private addOne(bucket: Bucket, ticks: number, before: number, after: number): void {
    const { steps } = this;
    steps.count = 1;
    steps.ticks[0] = ticks;
    steps.before[0] = before;
    steps.after[0] = after;
    this.emit(bucket, steps);
  }
}
