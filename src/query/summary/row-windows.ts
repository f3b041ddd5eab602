import type { StoredValue } from '../../core/data/data-type.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import { type Operand, verdictOperands } from '../../dialect/filter/condition.js';
import { measuredOperands } from '../../dialect/reading/measure-selection.js';
import type {
  Batch,
  CutRequest,
  CuttingRule,
  Measure,
  CompiledQuery,
  WindowBatch,
} from '../../dialect/contract/read-dialect.js';
import { orIfTooLarge } from '../../dialect/reading/server-memory.js';
import { compareKeys, identityOf } from '../../dialect/filter/value-order.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { CallOptions } from '../../session/executor.js';
import { cellReader, type Position } from '../rows/batch-cells.js';
import { Pacer } from '../rows/pacer.js';
import { type PartialMerger, mergersFor, partialAdder } from '../aggregate/partial-aggregates.js';
import { rowAdder, predicateReader } from '../aggregate/row-folds.js';
import { scanRows } from '../rows/scan-rows.js';
import { newAccumulators, type Accumulator } from '../aggregate/accumulators.js';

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

/** Splits rows into windows. They must come device by device, in time order. Only the open window is kept in memory. */
async function* cutWindows(
  batches: AsyncIterable<Batch>,
  rule: CuttingRule,
  measures: readonly Measure[],
  pacer: Pacer,
): AsyncGenerator<RowWindowState[]> {
  const [cut, add] = [cutter(rule), rowAdder(measures)];
  const minRows = 'minRows' in rule ? rule.minRows : 1;
  let open: OpenWindow | undefined;
  const closed: RowWindowState[] = [];
  const close = (): void => {
    if (open && open.rows >= minRows) closed.push(open);
    open = undefined;
  };

  for await (const batch of batches) {
    for (const { keys, from, to } of batch.runs) {
      if (open && compareKeys(open.keys, keys) !== 0) close();
      for (const position: Position = { batch, row: from, keys }; position.row < to; position.row++) {
        if (pacer.isDue()) await pacer.pause();
        const step = cut(position, open);
        if (step === 'start' || step === 'close') close();
        if (step === 'skip' || step === 'close') continue;
        const time = batch.times[position.row]!;
        open ??= { keys, start: time, end: time, rows: 0, accumulators: newAccumulators(measures) };
        open.end = time;
        open.rows++;
        add(open.accumulators, position);
      }
    }
    yield closed.splice(0);
  }
  close();
  yield closed;
}

function windowsIn(
  batch: WindowBatch,
  mergers: readonly PartialMerger[],
  measures: readonly Measure[],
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
export function rowWindows(model: BoundModel, request: CutRequest): CompiledQuery<RowWindowState[]> {
  const { filter, rule, measures } = request;
  const operands = [...cuttingOperands(rule), ...measures.flatMap(measuredOperands)];
  const rows = scanRows(model, { filter, operands, order: [], offset: 0, limit: Infinity });
  const fromRows = (options: CallOptions): AsyncIterable<RowWindowState[]> =>
    cutWindows(rows.batches(options), rule, measures, new Pacer(options.signal));

  const mergers = mergersFor(measures);
  const requested = mergers.map(({ measure }) => measure);
  const cut =
    filter === false ? undefined : model.dialect.reads.cut(model, { filter, rule, measures: requested });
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
