import type { DataTypeName } from '../../core/data/data-type.js';
import { type SERVER_TEXT, serverSays } from '../../core/server/server-text.js';
import type { ModelDefinition } from '../../model/declare/definition.js';
import { type Operand, operandsOf, verdictOperands } from '../filter/condition.js';
import { keepRows } from './device-runs.js';
import { isFloat } from '../filter/operands.js';
import type {
  Batch,
  ColumnMeasure,
  Measure,
  MeasureColumns,
  PartialBatch,
} from '../contract/read-dialect.js';
import { checkStoredType } from './result-blocks.js';

/** An aggregate call in a select list. */
export interface AggregateCall {
  readonly sql: string;
  readonly type: DataTypeName;
  /** The field whose values it gives back unchanged. */
  readonly field?: Operand;
  /** Gives 0 for no rows, where others give null. */
  readonly counts?: true;
}

/** What a dialect calls the functions behind the measures. */
export interface AggregateNames {
  column(operand: Operand): string;
  valueAt(end: 'min' | 'max' | 'first' | 'last', operand: Operand): string;
  /** The time of a column's first or last value. */
  timeOf(end: 'first' | 'last', column: string): string;
}

/** Replaces a result that the server cannot compute correctly. */
export const UNRELIABLE: PartialBatch = {
  runs: [],
  times: new BigInt64Array(0),
  columns: [],
  parts: [],
  unreliable: true,
};

/** These batches, ended by `UNRELIABLE` if the server fails with that text. */
export async function* orUnreliable(
  batches: AsyncIterable<PartialBatch>,
  fault: keyof typeof SERVER_TEXT,
): AsyncGenerator<PartialBatch> {
  try {
    yield* batches;
  } catch (error) {
    if (!serverSays(error, fault)) throw error;
    yield UNRELIABLE;
  }
}

/** A call that gives back values of an operand. */
export function valueCall(operand: Operand, sql: string): AggregateCall {
  return { sql, type: operand.type, field: operand.role === 'time' ? undefined : operand };
}

/** What a measure reads of each row. */
export function measuredOperands(measure: Measure): Operand[] {
  if (measure.kind === 'rows') return [];
  if (measure.kind === 'passing') return operandsOf(measure.condition);
  if (measure.kind === 'runs') return verdictOperands(measure);
  return 'companion' in measure ? [measure.operand, measure.companion] : [measure.operand];
}

/** The select list of one summary statement, and where in it each measure's cells are. */
export class MeasureSelection {
  readonly calls: AggregateCall[] = [];
  readonly parts: MeasureColumns[] = [];
  private readonly positions = new Map<string, number>();
  private readonly nanSums: number[] = [];

  constructor(private readonly names: AggregateNames) {}

  /** The call's position, which it shares with any equal call. */
  select(call: AggregateCall): number {
    if (!this.positions.has(call.sql)) this.positions.set(call.sql, this.calls.push(call) - 1);
    return this.positions.get(call.sql)!;
  }

  count(operand: Operand): AggregateCall {
    return { sql: `count(${this.names.column(operand)})`, type: 'INT64', counts: true };
  }

  addPart(measure: number, ...calls: AggregateCall[]): void {
    this.parts.push({ measure, columns: calls.map((call) => this.select(call)) });
  }

  /** `companion` takes the place of the server's `min_by` or `max_by`. */
  addMeasure(at: number, measure: ColumnMeasure, companion?: AggregateCall): void {
    const { kind, operand } = measure;
    const { column, valueAt, timeOf } = this.names;
    const name = column(operand);
    const double = (call: string): AggregateCall => ({ sql: `${call}(${name})`, type: 'DOUBLE' });

    if (kind === 'count') return this.addPart(at, this.count(operand));
    if (kind === 'sum') return this.addPart(at, double('sum'));
    if (kind === 'moments') return this.addPart(at, this.count(operand), double('avg'), double('var_pop'));
    if (kind === 'first' || kind === 'last') {
      const time: AggregateCall = { sql: timeOf(kind, name), type: 'INT64' };
      return this.addPart(at, valueCall(operand, valueAt(kind, operand)), time);
    }
    const end = kind === 'min' || kind === 'minBy' ? 'min' : 'max';
    const calls = [valueCall(operand, valueAt(end, operand))];
    if ('companion' in measure) {
      calls.push(
        companion ?? valueCall(measure.companion, `${end}_by(${column(measure.companion)}, ${name})`),
      );
    }
    this.addPart(at, ...calls);
    // The sum reveals a NaN (quirk:nan-extremes).
    if (isFloat(operand)) this.nanSums.push(this.select(double('sum')));
  }

  checkType(definition: ModelDefinition, position: number, stored: DataTypeName): void {
    const { field } = this.calls[position]!;
    if (field) checkStoredType(definition, field, stored);
  }

  /** A block whose `columns` follow `calls`, without the rows that the server sends for empty windows and devices. */
  partialBatch({ runs, times, columns }: Batch): PartialBatch {
    const hasRows = (row: number): boolean =>
      columns.some(
        ({ values, nulls }, at) => nulls?.[row] !== 1 && !(this.calls[at]!.counts && values[row] === 0n),
      );
    const unreliable = this.nanSums.some((at) => (columns[at]!.values as Float64Array).includes(NaN));
    return { runs: keepRows(runs, hasRows), times, columns, parts: this.parts, unreliable };
  }
}
