import { conditionTest } from '../../dialect/filter/condition-test.js';
import { type Condition, type Operand, operandsOf } from '../../dialect/filter/condition.js';
import { integerAt } from '../../model/record/row-layout.js';
import { isTransformed, storedOperand } from '../input/transformed.js';
import { cellReader, type Position } from '../rows/batch-cells.js';
import type { Cell } from '../../wire/column.js';

/** The most rows in a segment. */
export const SEGMENT_ROWS = 4096;

/** Rows `[from, to)` of a batch that share a device, a group and a bucket, in time order. */
export interface Segment extends Omit<Position, 'row'> {
  readonly from: number;
  readonly to: number;
}

/** The non-null values of a segment. The arrays are reused for the next segment. */
export class Samples {
  count = 0;
  readonly values = new Float64Array(SEGMENT_ROWS);
  /** Each value's row in the batch. */
  readonly rows = new Int32Array(SEGMENT_ROWS);
}

/** Where a measure's numbers come from. */
export interface SampleSource {
  readonly operands: readonly Operand[];
  /** Set if the samples are this operand's values. */
  readonly operand?: Operand;
  /** The stored field behind `operand`, if it is one. */
  readonly field?: Operand;
  /** Set for an INT64 column, whose samples are rounded beyond 2^53. */
  readonly int64Column?: number;
  read(segment: Segment, samples: Samples): void;
}

/** A view for `integerAt`, which reads a value without allocating a `bigint`. */
export function wordsOf(array: BigInt64Array): Int32Array {
  return new Int32Array(array.buffer, array.byteOffset, 2 * array.length);
}

function columnReader(index: number): SampleSource['read'] {
  return ({ batch, from, to }, samples) => {
    const { values: column, nulls } = batch.columns[index]!;
    const words = column instanceof BigInt64Array ? wordsOf(column) : undefined;
    const { values, rows } = samples;
    let count = 0;
    for (let row = from; row < to; row++) {
      if (nulls !== null && nulls[row] === 1) continue;
      values[count] = words ? integerAt(words, 2 * row) : (column[row] as number);
      rows[count++] = row;
    }
    samples.count = count;
  };
}

function computedReader(compute: (position: Position) => Cell): SampleSource['read'] {
  return ({ batch, keys, from, to }, samples) => {
    samples.count = 0;
    for (const position: Position = { batch, row: from, keys }; position.row < to; position.row++) {
      const value = compute(position);
      if (value === null) continue;
      samples.values[samples.count] = Number(value);
      samples.rows[samples.count++] = position.row;
    }
  };
}

/** The values of a numeric operand. */
export function operandSamples(operand: Operand): SampleSource {
  const stored = storedOperand(operand);
  const source = { operands: [operand], operand, field: stored.role === 'field' ? stored : undefined };
  if (operand.role === 'key' || isTransformed(operand))
    return { ...source, read: computedReader(cellReader(operand)) };
  const int64Column = operand.type === 'INT64' ? operand.index : undefined;
  return { ...source, int64Column, read: columnReader(operand.index) };
}

/** 1 for each row that passes, and 0 for every other. */
export function conditionSamples(condition: Condition): SampleSource {
  return { operands: operandsOf(condition), read: computedReader(conditionTest(condition, cellReader)) };
}
