import { conditionTest } from '../../dialect/filter/condition-test.js';
import type { ThreeValuedPredicate } from '../../dialect/filter/condition.js';
import type { Measure } from '../../dialect/contract/read-dialect.js';
import { cellReader, type Position } from '../rows/batch-cells.js';
import { type Accumulator, type AnyMeasure, FOLDS, isSeries } from './accumulators.js';
import { Samples, type Segment } from '../series/samples.js';
import type { SeriesMeasure, Steps } from '../series/series-measure.js';
import { type Placement, StepTracker } from '../series/step-tracker.js';

/** Whether a row passes, or `null` when that is unknown. */
export function predicateReader({
  holds,
  fails,
}: ThreeValuedPredicate): (position: Position) => boolean | null {
  const [isTrue, isFalse] = [conditionTest(holds, cellReader), conditionTest(fails, cellReader)];
  return (position) => isTrue(position) || (isFalse(position) ? false : null);
}

function rowFold(measure: Measure): (accumulator: Accumulator, position: Position) => void {
  const fold = FOLDS[measure.kind];
  if (measure.kind === 'rows') return (accumulator) => accumulator.count++;
  if (measure.kind === 'passing') {
    const passes = conditionTest(measure.condition, cellReader);
    return (accumulator, position) => passes(position) && accumulator.count++;
  }
  if (measure.kind === 'runs') {
    const truthOf = predicateReader(measure);
    return (accumulator, position) => {
      const truth = truthOf(position);
      if (truth === null) return;
      const [streaks, device] = [
        (accumulator.streaks ??= new Map<string, number>()),
        JSON.stringify(position.keys),
      ];
      const length = truth ? (streaks.get(device) ?? 0) + 1 : 0;
      streaks.set(device, length);
      if (length === measure.minRows) accumulator.count++;
    };
  }
  const { kind } = measure;
  const read = cellReader(measure.operand);
  const readCompanion = 'companion' in measure ? cellReader(measure.companion) : undefined;
  return (accumulator, position) => {
    const value = read(position);
    if (value === null) return;
    const { batch, row, keys } = position;
    if (kind === 'count' || kind === 'moments') fold(accumulator, 1, value, 0, keys);
    else if (kind === 'first' || kind === 'last') fold(accumulator, value, batch.times[row]!, null, keys);
    else if (kind === 'frequencies') fold(accumulator, value, 1, null, keys);
    else fold(accumulator, value, readCompanion?.(position) ?? null, null, keys);
  };
}

/** Adds a segment's samples, or the steps between them, to the accumulators at one position of each bucket. */
class SeriesAdder {
  private readonly samples = new Samples();
  readonly tracker: StepTracker<Accumulator[]> | undefined;

  constructor(
    private readonly measure: SeriesMeasure,
    private readonly position: number,
  ) {
    const { steps, source } = measure;
    this.tracker =
      steps && new StepTracker(steps, source.int64Column, (bucket, input) => this.addTo(bucket, input));
  }

  add(segment: Segment, placement: Placement<Accumulator[]>): void {
    const { samples, tracker } = this;
    this.measure.source.read(segment, samples);
    if (samples.count === 0) return;
    if (tracker) tracker.add(segment, samples, placement);
    else if (placement.bucket) this.addTo(placement.bucket, samples);
  }

  private addTo(bucket: readonly Accumulator[], input: Samples | Steps): void {
    const accumulator = bucket[this.position]!;
    (accumulator.series ??= this.measure.create(accumulator.budget)).add(input as never);
  }
}

/** Adds rows to buckets. Each row must be passed to `addRow`, and each device's segments in time order to `addSegment`. */
export class RowAdder {
  /** For the measures that take one row at a time, if there are any. */
  readonly addRow: ((bucket: readonly Accumulator[], position: Position) => void) | undefined;
  private readonly series: SeriesAdder[];

  private constructor(measures: readonly AnyMeasure[], chosen: readonly AnyMeasure[]) {
    const entries = chosen.map((measure) => ({ measure, at: measures.indexOf(measure) }));
    this.series = entries.flatMap(({ measure, at }) =>
      isSeries(measure) ? [new SeriesAdder(measure, at)] : [],
    );
    const folds = entries.flatMap(({ measure, at }) =>
      isSeries(measure) ? [] : [{ fold: rowFold(measure), at }],
    );
    this.addRow =
      folds.length === 0
        ? undefined
        : (bucket, position) => {
            for (const { fold, at } of folds) fold(bucket[at]!, position);
          };
  }

  /** Buckets have an accumulator for each of `measures`. Only those of `chosen` are added to. */
  static async create(measures: readonly AnyMeasure[], chosen = measures): Promise<RowAdder> {
    for (const measure of chosen.filter(isSeries)) await measure.load?.();
    return new RowAdder(measures, chosen);
  }

  addSegment(segment: Segment, placement: Placement<Accumulator[]>): void {
    for (const adder of this.series) adder.add(segment, placement);
  }

  /** Whether no later row of the device can add to a window that ends at `time`. */
  isCompleteUpTo(device: string, time: bigint): boolean {
    return this.series.every(({ tracker }) => time <= (tracker?.openSince(device) ?? time));
  }
}
