import type { Batch } from '../../dialect/contract/read-dialect.js';
import { fieldsAmong } from '../../dialect/filter/operands.js';
import type { Column } from '../../wire/column.js';
import type { Accumulator } from '../aggregate/accumulators.js';
import type { Group, Groups } from '../aggregate/groups.js';
import type { RowAdder } from '../aggregate/row-adder.js';
import { cellReader } from '../rows/batch-cells.js';
import type { Pacer } from '../rows/pacer.js';
import { SEGMENT_ROWS } from '../series/samples.js';
import type { Timeline } from '../series/step-tracker.js';
import { earlier, later } from '../time/time-range.js';
import { countUpTo } from './clock-windows.js';

function timelineOf(
  groups: Groups,
  group: Group,
  borders: BigInt64Array | undefined,
): Timeline<Accumulator[]> {
  if (!borders) return (start, end, visit) => visit(group.bucket(0), start, end);
  return (start, end, visit) => {
    let at = Math.max(0, countUpTo(borders, start) - 1);
    for (; at < borders.length - 1 && borders[at]! < end && !groups.isFull; at++)
      visit(group.bucket(at), later(start, borders[at]!), earlier(end, borders[at + 1]!));
  };
}

/** The first row of `(from, to]` in which one of the columns differs from row `from`. */
function nextChange(columns: readonly Column[], from: number, to: number): number {
  for (const { values, nulls } of columns) {
    let row = from + 1;
    while (row < to && values[row] === values[from] && nulls?.[row] === nulls?.[from]) row++;
    to = row;
  }
  return to;
}

/** Adds a batch of rows to their groups and buckets, and stops once the groups are full. */
export async function addRows(
  batch: Batch,
  groups: Groups,
  borders: BigInt64Array | undefined,
  adder: RowAdder,
  pacer: Pacer,
): Promise<void> {
  const { times } = batch;
  const readers = groups.groupBy.map(cellReader);
  const groupColumns = fieldsAmong(groups.groupBy).map(({ index }) => batch.columns[index]!);
  for (const { keys, from: first, to: end } of batch.runs) {
    const device = JSON.stringify(keys);
    for (let from = first, at = 0, bucketEnd = borders ? first : end; from < end;) {
      if (from === bucketEnd) {
        at = countUpTo(borders!, times[from]!) - 1;
        const border = borders![at + 1];
        bucketEnd = border === undefined ? end : countUpTo(times, border - 1n, from, end);
      }
      const to = nextChange(groupColumns, from, Math.min(bucketEnd, from + SEGMENT_ROWS));
      const position = { batch, row: from, keys };
      const group = groups.of(readers.map((read) => read(position)));
      // Rows outside the borders are read only for the steps that reach inside.
      const bucket = !borders || (at >= 0 && at < borders.length - 1) ? group.bucket(at) : undefined;
      adder.addSegment(
        { batch, keys, from, to },
        { device, bucket, timeline: timelineOf(groups, group, borders) },
      );
      if (bucket && adder.addRow) {
        for (; position.row < to; position.row++) {
          adder.addRow(bucket, position);
          if (pacer.isDue()) await pacer.pause();
        }
      } else if (pacer.isDue(to - from)) await pacer.pause();
      if (groups.isFull) return;
      from = to;
    }
  }
}
