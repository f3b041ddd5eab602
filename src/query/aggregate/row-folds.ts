import { conditionTest } from '../../dialect/filter/condition-test.js';
import type { ThreeValuedPredicate } from '../../dialect/filter/condition.js';
import type { Measure } from '../../dialect/contract/read-dialect.js';
import { cellReader, type Position } from '../rows/batch-cells.js';
import { FOLDS, type Accumulator } from './accumulators.js';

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

/** Adds one row to an accumulator of each measure. */
export function rowAdder(
  measures: readonly Measure[],
): (accumulators: readonly Accumulator[], position: Position) => void {
  const folds = measures.map(rowFold);
  return (accumulators, position) => {
    for (let at = 0; at < folds.length; at++) folds[at]!(accumulators[at]!, position);
  };
}
