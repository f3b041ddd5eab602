import type { StoredValue } from '../core/data-type.js';
import type { Operand } from '../dialect/condition.js';
import type { Batch } from '../dialect/read-dialect.js';
import { compareKeys, identityOf } from '../dialect/value-order.js';
import type { KeyValues } from '../model/definition.js';
import { cellReader, type Position } from './batch-cells.js';
import { rowAdder, verdictOperands, verdictReader } from './row-folds.js';
import { newTallies, type Tally, type Tracked } from './tally.js';
import type { RowWindowSpec } from './window-spec.js';

/** A window that a device's rows have cut. `start` and `end` are the times of its first and last row. */
export interface CutWindow {
  readonly keys: KeyValues;
  readonly start: bigint;
  end: bigint;
  rows: number;
  readonly tallies: Tally[];
}

/** What a row does: join the open window, start a new one, only close the open one, or nothing. */
type Cutter = (position: Position, open: CutWindow | undefined) => 'join' | 'start' | 'close' | 'pass';

function isNear(value: StoredValue, base: StoredValue, delta: number): boolean {
  if (delta === 0) return identityOf(value) === identityOf(base);
  return Math.abs(Number((value as number) - (base as number))) <= delta;
}

function cutter(spec: RowWindowSpec): Cutter {
  switch (spec.kind) {
    case 'session':
      return ({ batch, row }, open) => (open && batch.times[row]! - open.end <= spec.gap ? 'join' : 'start');
    case 'count':
      return (_, open) => (open && open.rows < spec.rows ? 'join' : 'start');
    case 'condition': {
      const verdictOf = verdictReader(spec);
      return (position, open) => {
        const verdict = verdictOf(position);
        return verdict ? (open ? 'join' : 'start') : verdict === null ? 'pass' : 'close';
      };
    }
    case 'variation': {
      const read = cellReader(spec.operand);
      let base: StoredValue;
      return (position, open) => {
        const value = read(position);
        if (value === null) return 'pass';
        if (open && isNear(value, base, spec.delta)) return 'join';
        base = value;
        return 'start';
      };
    }
  }
}

/** What must be read of each row to cut the windows. */
export function cuttingOperands(spec: RowWindowSpec): Operand[] {
  if (spec.kind === 'variation') return [spec.operand];
  return spec.kind === 'condition' ? verdictOperands(spec) : [];
}

/** Cuts rows that come device by device, in time order. Only the open window is held. */
export async function* cutWindows(
  batches: AsyncIterable<Batch>,
  spec: RowWindowSpec,
  tracked: readonly Tracked[],
): AsyncGenerator<CutWindow[]> {
  const [cut, add] = [cutter(spec), rowAdder(tracked)];
  const minRows = 'minRows' in spec ? spec.minRows : 1;
  let open: CutWindow | undefined;
  const closed: CutWindow[] = [];
  const close = (): void => {
    if (open && open.rows >= minRows) closed.push(open);
    open = undefined;
  };

  for await (const batch of batches) {
    for (const { keys, from, to } of batch.runs) {
      if (open && compareKeys(open.keys, keys) !== 0) close();
      for (const position: Position = { batch, row: from, keys }; position.row < to; position.row++) {
        const step = cut(position, open);
        if (step === 'start' || step === 'close') close();
        if (step === 'pass' || step === 'close') continue;
        const time = batch.times[position.row]!;
        open ??= { keys, start: time, end: time, rows: 0, tallies: newTallies(tracked) };
        open.end = time;
        open.rows++;
        add(open.tallies, position);
      }
    }
    yield closed.splice(0);
  }
  close();
  yield closed;
}
