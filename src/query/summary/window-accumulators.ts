import type { Measure } from '../../dialect/contract/read-dialect.js';
import { type ClockWindows, countUpTo } from './clock-windows.js';
import type { Group } from '../aggregate/groups.js';
import { mergeTally, newTallies, type Accumulator } from '../aggregate/accumulators.js';

/** A group's windows that have rows, in time order, each as its start and its tallies. */
export function* windowTallies(
  group: Group,
  { starts, firstPane, endPane }: ClockWindows,
  tracked: readonly Measure[],
): Generator<[bigint, readonly Accumulator[]]> {
  const panes = Int32Array.from(group.panes.keys()).sort();
  for (let window = 0; window < starts.length; window++) {
    const [from, to] = [countUpTo(panes, firstPane[window]! - 1), countUpTo(panes, endPane[window]! - 1)];
    if (to - from === 1) yield [starts[window]!, group.pane(panes[from]!)];
    else if (to > from) {
      const merged = newTallies(tracked);
      for (const pane of panes.subarray(from, to)) {
        group.pane(pane).forEach((tally, at) => mergeTally(tracked[at]!.kind, merged[at]!, tally));
      }
      yield [starts[window]!, merged];
    } else if (from === panes.length) return;
    // On to the first window that reaches the next pane with rows.
    else window = Math.max(window, countUpTo(endPane, panes[from]!) - 1);
  }
}
