import { conditionTest } from '../../dialect/filter/condition-test.js';
import type { ThreeValuedPredicate } from '../../dialect/filter/condition.js';
import type { Measure } from '../../dialect/contract/read-dialect.js';
import { cellReader, type Position } from '../rows/batch-cells.js';
import { FOLDS, type Accumulator } from './accumulators.js';

/** Whether a row passes, or `null` when that is unknown. */
export function verdictReader({
  holds,
  fails,
}: ThreeValuedPredicate): (position: Position) => boolean | null {
  const [isTrue, isFalse] = [conditionTest(holds, cellReader), conditionTest(fails, cellReader)];
  return (position) => isTrue(position) || (isFalse(position) ? false : null);
}

function rowFold(tracked: Measure): (tally: Accumulator, position: Position) => void {
  const fold = FOLDS[tracked.kind];
  if (tracked.kind === 'rows') return (tally) => tally.count++;
  if (tracked.kind === 'passing') {
    const passes = conditionTest(tracked.condition, cellReader);
    return (tally, position) => passes(position) && tally.count++;
  }
  if (tracked.kind === 'runs') {
    const verdictOf = verdictReader(tracked);
    return (tally, position) => {
      const verdict = verdictOf(position);
      if (verdict === null) return;
      const [streaks, device] = [
        (tally.streaks ??= new Map<string, number>()),
        JSON.stringify(position.keys),
      ];
      const length = verdict ? (streaks.get(device) ?? 0) + 1 : 0;
      streaks.set(device, length);
      if (length === tracked.minRows) tally.count++;
    };
  }
  const { kind } = tracked;
  const read = cellReader(tracked.operand);
  const readCompanion = 'companion' in tracked ? cellReader(tracked.companion) : undefined;
  return (tally, position) => {
    const value = read(position);
    if (value === null) return;
    const { batch, row, keys } = position;
    if (kind === 'count' || kind === 'moments') fold(tally, 1, value, 0, keys);
    else if (kind === 'first' || kind === 'last') fold(tally, value, batch.times[row]!, null, keys);
    else if (kind === 'frequencies') fold(tally, value, 1, null, keys);
    else fold(tally, value, readCompanion?.(position) ?? null, null, keys);
  };
}

/** Adds one row to a tally of each tracked measure. */
export function rowAdder(
  tracked: readonly Measure[],
): (tallies: readonly Accumulator[], position: Position) => void {
  const folds = tracked.map(rowFold);
  return (tallies, position) => {
    for (let at = 0; at < folds.length; at++) folds[at]!(tallies[at]!, position);
  };
}
