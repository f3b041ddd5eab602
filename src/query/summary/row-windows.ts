import type { StoredValue } from '../../core/data/data-type.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import { type Operand, operandsOf, verdictOperands } from '../../dialect/filter/condition.js';

import type {
  Batch,
  CutRequest,
  CuttingRule,
  CompiledQuery,
  WindowBatch,
} from '../../dialect/contract/read-dialect.js';
import { orIfTooLarge } from '../../dialect/reading/server-memory.js';
import { identityOf } from '../../dialect/filter/value-order.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { CallOptions } from '../../session/executor.js';
import { cellReader, type Position } from '../rows/batch-cells.js';
import { Pacer } from '../rows/pacer.js';
import { type PartialMerger, mergersFor, partialAdder } from '../aggregate/partial-aggregates.js';
import { predicateReader, RowAdder } from '../aggregate/row-adder.js';
import { scanRows } from '../rows/scan-rows.js';
import {
  type Accumulator,
  type AnyMeasure,
  bucketBytes,
  isSeries,
  newAccumulators,
  operandsOfMeasures,
} from '../aggregate/accumulators.js';
import { isTransformed } from '../input/transformed.js';
import { MemoryBudget } from '../rows/memory-budget.js';
import { SEGMENT_ROWS } from '../series/samples.js';
import type { Timeline } from '../series/step-tracker.js';
import { earlier, later } from '../time/time-range.js';

/** A window of one device's rows. `start` and `end` are the times of its first and last row. */
export interface RowWindowState {
  readonly keys: KeyValues;
  readonly start: bigint;
  readonly end: bigint;
  readonly accumulators: Accumulator[];
}

interface OpenWindow extends RowWindowState {
  end: bigint;
  rows: number;
}

/** What a row does: join the open window, start a new one, only close the open one, or nothing. */
type Cutter = (position: Position, open: OpenWindow | undefined) => 'join' | 'start' | 'close' | 'skip';

function isNear(value: StoredValue, base: StoredValue, delta: number): boolean {
  if (delta === 0) return identityOf(value) === identityOf(base);
  return Math.abs(Number((value as number) - (base as number))) <= delta;
}

function cutter(rule: CuttingRule): Cutter {
  switch (rule.kind) {
    case 'session':
      return ({ batch, row }, open) => (open && batch.times[row]! - open.end <= rule.gap ? 'join' : 'start');
    case 'count':
      return (_, open) => (open && open.rows < rule.rows ? 'join' : 'start');
    case 'condition': {
      const truthOf = predicateReader(rule);
      return (position, open) => {
        const truth = truthOf(position);
        return truth ? (open ? 'join' : 'start') : truth === null ? 'skip' : 'close';
      };
    }
    case 'variation': {
      const read = cellReader(rule.operand);
      let base: StoredValue;
      return (position, open) => {
        const value = read(position);
        if (value === null) return 'skip';
        if (open && isNear(value, base, rule.delta)) return 'join';
        base = value;
        return 'start';
      };
    }
  }
}

/** What must be read of each row to cut the windows. */
function cuttingOperands(rule: CuttingRule): Operand[] {
  if (rule.kind === 'variation') return [rule.operand];
  return rule.kind === 'condition' ? verdictOperands(rule) : [];
}

/** Splits rows into windows. They must come device by device, in time order. */
async function* cutWindows(
  batches: AsyncIterable<Batch>,
  rule: CuttingRule,
  measures: readonly AnyMeasure[],
  pacer: Pacer,
): AsyncGenerator<RowWindowState[]> {
  const [cut, adder] = [cutter(rule), await RowAdder.create(measures)];
  const minRows = 'minRows' in rule ? rule.minRows : 1;
  let device = '';
  let open: OpenWindow | undefined;
  /** The device's windows that are open, or that a step may still cross. */
  const pending: OpenWindow[] = [];
  const complete: RowWindowState[] = [];
  const release = (count: number): void => {
    for (const window of pending.splice(0, count)) if (window.rows >= minRows) complete.push(window);
  };
  const timeline: Timeline<Accumulator[]> = (start, end, visit) => {
    for (let at = pending.length - 1; at >= 0 && pending[at]!.end > start; at--) {
      const window = pending[at]!;
      const [from, to] = [later(start, window.start), earlier(end, window.end)];
      if (from < to) visit(window.accumulators, from, to);
    }
  };

  for await (const batch of batches) {
    for (const { keys, from, to } of batch.runs) {
      if (device !== JSON.stringify(keys)) {
        release(pending.length);
        [device, open] = [JSON.stringify(keys), undefined];
      }
      let segmentStart = from;
      const endSegment = (end: number): void => {
        if (end > segmentStart)
          adder.addSegment(
            { batch, keys, from: segmentStart, to: end },
            { device, bucket: open?.accumulators, timeline },
          );
        segmentStart = end;
      };
      for (const position: Position = { batch, row: from, keys }; position.row < to; position.row++) {
        if (pacer.isDue()) await pacer.pause();
        const { row } = position;
        const action = cut(position, open);
        const continues = action === (open ? 'join' : 'close');
        if (!continues || row - segmentStart === SEGMENT_ROWS) endSegment(row);
        if (action === 'skip') segmentStart++;
        if (action === 'close') open = undefined;
        if (action === 'skip' || action === 'close') continue;
        const time = batch.times[row]!;
        if (action === 'start')
          pending.push(
            (open = { keys, start: time, end: time, rows: 0, accumulators: newAccumulators(measures) }),
          );
        open!.end = time;
        open!.rows++;
        adder.addRow?.(open!.accumulators, position);
      }
      endSegment(to);
    }
    batch.release?.();
    const waiting = pending.findIndex(
      (window) => window === open || !adder.isCompleteUpTo(device, window.end),
    );
    release(waiting < 0 ? pending.length : waiting);
    new MemoryBudget().charge(
      pending.length * bucketBytes(measures),
      'A step across many windows',
      'Leave out the rows without a value, with where',
    );
    yield complete.splice(0);
  }
  release(pending.length);
  yield complete;
}

function windowsIn(
  batch: WindowBatch,
  mergers: readonly PartialMerger[],
  measures: readonly AnyMeasure[],
): RowWindowState[] {
  const add = partialAdder(batch, mergers);
  const windows: RowWindowState[] = [];
  for (const { keys, from, to } of batch.runs) {
    for (let row = from; row < to; row++) {
      const accumulators = newAccumulators(measures);
      add(accumulators, { batch, row, keys });
      windows.push({ keys, start: batch.times[row]!, end: batch.ends[row]!, accumulators });
    }
  }
  return windows;
}

/** Each device's windows in time order: from the server where its answer is correct, otherwise from the rows. */
export function rowWindows(
  model: BoundModel,
  request: Omit<CutRequest, 'measures'> & { measures: readonly AnyMeasure[] },
): CompiledQuery<RowWindowState[]> {
  const { filter, rule, measures } = request;
  const operands = [...cuttingOperands(rule), ...operandsOfMeasures(measures)];
  const rows = scanRows(model, { filter, operands, order: [], offset: 0, limit: Infinity });
  const fromRows = (options: CallOptions): AsyncIterable<RowWindowState[]> =>
    cutWindows(rows.batches(options), rule, measures, new Pacer(options.signal));

  const mergers = mergersFor(measures);
  const requested = mergers.map(({ measure }) => measure);
  const needsRows = measures.some(isSeries) || [...operands, ...operandsOf(filter)].some(isTransformed);
  const cut =
    filter === false || needsRows
      ? undefined
      : model.dialect.reads.cut(model, { filter, rule, measures: requested });
  if (!cut) return { statements: rows.statements, batches: fromRows };

  async function* fromServer(options: CallOptions): AsyncGenerator<RowWindowState[]> {
    let unreliable = false;
    for await (const batch of cut!.batches(options)) {
      if ((unreliable = batch.unreliable)) break;
      yield windowsIn(batch, mergers, measures);
    }
    if (unreliable) yield* fromRows(options);
  }
  return {
    statements: cut.statements,
    batches: (options) => orIfTooLarge(fromServer(options), () => fromRows(options)),
  };
}
