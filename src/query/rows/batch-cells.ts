import type { CellReader } from '../../dialect/filter/condition-test.js';
import { keyCell, type Operand } from '../../dialect/filter/condition.js';
import type { Batch } from '../../dialect/contract/read-dialect.js';
import type { KeyValues } from '../../model/declare/definition.js';
import { storedCell } from '../../wire/column.js';
import { withTransforms } from '../input/transformed.js';

/** A row of a batch. It is mutated from row to row, to avoid an allocation per row. */
export interface Position {
  batch: Pick<Batch, 'times' | 'columns'>;
  row: number;
  keys: KeyValues;
}

function storedCellReader({ role, index, type }: Operand): CellReader<Position> {
  if (role === 'key') return ({ keys }) => keyCell(keys, index);
  if (role === 'time') return ({ batch, row }) => batch.times[row]!;
  return ({ batch, row }) => storedCell(type, batch.columns[index]!, row);
}

export const cellReader = withTransforms(storedCellReader);

export function rowCount({ runs }: Batch): number {
  return runs.reduce((sum, { from, to }) => sum + to - from, 0);
}
