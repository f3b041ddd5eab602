// The generic codec's way through a long array. The numbers of a block of rows go into their records a field at a
// time, in a loop so short that the processor fetches many rows at once. The rest of each row follows.
import type { UncheckedRows } from '../record/codec-runtime.js';
import { type FieldPlan, planOf, store, StoreKind } from './field-plan.js';
import type { CodecContext } from './codec-context.js';
import type { RowCodec } from '../model.js';
import { findDevice } from './plain-encoder.js';
import { readAt, siteOf } from './read-sites.js';
import type { RowBuffer } from '../record/row-buffer.js';
import { rowLayout } from '../record/row-layout.js';
import { timeWriter } from './value-writers.js';

const isNumber = ({ way }: FieldPlan): boolean =>
  way === StoreKind.Double || way === StoreKind.Float || way === StoreKind.Int32;

/** Fills one field of the records behind the buffer's last. Stops at a value that is not plainly right. */
function storeNumbers(
  plan: FieldPlan,
  rows: UncheckedRows,
  from: number,
  to: number,
  buffer: RowBuffer,
): number {
  const { property, index, way, mayLack, offset, min, max } = plan;
  const { i32, f32, f64 } = buffer;
  const { words, nullWord } = buffer.model.layout;
  const site = siteOf(property);
  for (let row = from, at = buffer.length * words; row < to; row++, at += words) {
    const value = readAt(site, rows[row]!, property);
    if (typeof value === 'number') {
      if (!(value >= min && value <= max)) return row;
      const word = at + (offset >> 2);
      if (way === StoreKind.Double) f64[word >> 1] = value;
      else if (way === StoreKind.Float) f32[word] = value;
      else if ((value | 0) === value) i32[word] = value;
      else return row;
    } else if (mayLack && value == null) i32[at + nullWord]! |= 1 << index;
    else return row;
  }
  return to;
}

/** None for a wide model, whose rows are hash tables and are best read one at a time. */
export function blockEncoder(model: CodecContext): RowCodec<object>['encodeBlock'] {
  const { keys, time } = model.definition;
  const { slots, nullWord, nullWords } = rowLayout(model.definition);
  if (nullWords > 1) return undefined;
  const { others } = model.rules;
  const putTime = timeWriter(model);
  const plans = slots.map((slot) => planOf(model, slot));
  const numbers = plans.filter(isNumber);
  const rest = plans.filter((plan) => !isNumber(plan));

  const finishRow = (row: Readonly<Record<string, unknown>>, buffer: RowBuffer): boolean => {
    const device = findDevice(keys, row, buffer);
    const at = buffer.begin();
    if (device < 0 || !putTime(buffer, at, row[time.property])) return false;
    let nulls = buffer.i32[at + nullWord]!;
    for (let next = 0; next < rest.length; next++) {
      const plan = rest[next]!;
      const value = row[plan.property];
      if (plan.mayLack && value == null) nulls |= 1 << plan.index;
      else if (!store(plan, buffer, at, value)) return false;
    }
    if (others !== null && !others(row)) return false;
    buffer.i32[at + nullWord] = nulls;
    buffer.commit(device, nulls !== 0);
    return true;
  };

  return (rows, from, to, buffer, maxBytes) => {
    let end = from;
    while (end < to && typeof rows[end] === 'object' && rows[end] !== null) end++;
    buffer.clearAhead(end - from);
    for (const plan of numbers) end = storeNumbers(plan, rows, from, end, buffer);
    let row = from;
    while (row < end && buffer.byteLength < maxBytes && finishRow(rows[row]!, buffer)) row++;
    return row;
  };
}
