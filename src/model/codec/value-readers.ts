import { unpackDate } from '../../core/data/calendar-date.js';
import type { StoredValue } from '../../core/data/data-type.js';
import type { CodecRuntime } from '../record/codec-runtime.js';
import type { FieldDefinition } from '../declare/definition.js';
import { LATEST_DATE, readField, readTime, type ValueContext } from '../record/property-value.js';
import { integerAt } from '../record/row-layout.js';
import { SAFE_TICKS_PER_MILLI } from './value-writers.js';

/** Reads a row's time, without a `bigint` where that can be done. */
export function timeReader(model: ValueContext): CodecRuntime['timeAt'] {
  const { unit } = model.definition.time;
  const exact: CodecRuntime['timeAt'] = (times, row) => readTime(model, times[row]!);
  if (unit === model.precision && unit !== 'ms') return (times, row) => times[row];
  const scale = SAFE_TICKS_PER_MILLI[model.precision];
  if (scale === undefined || unit === 'us' || unit === 'ns') return exact;
  const isDate = unit === 'date';
  let viewed: BigInt64Array | undefined;
  let words: Int32Array = new Int32Array(0);
  return (times, row) => {
    if (times !== viewed) {
      words = new Int32Array(times.buffer, times.byteOffset, times.length * 2);
      viewed = times;
    }
    const ticks = integerAt(words, row * 2);
    if (Math.abs(ticks) > LATEST_DATE || (scale !== 1 && ticks % scale !== 0)) return exact(times, row);
    return isDate ? new Date(ticks / scale) : ticks / scale;
  };
}

/** Converts a cell that is not null to its property's value. */
export function fieldReader(model: ValueContext, field: FieldDefinition): (cell: unknown) => unknown {
  if (field.type === 'DATE') return (cell) => readField(model, field, unpackDate(cell as number));
  if (field.type === 'BOOLEAN') return (cell) => readField(model, field, cell === 1);
  return (cell) => readField(model, field, cell as StoredValue);
}
