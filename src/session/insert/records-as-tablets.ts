import type { TSDataType } from '../../core/data/data-type.js';
import type { EncodedTablet } from '../../wire/encoded-tablet.js';
import { encodeTablet } from '../../wire/tablet-encoder.js';
import type { CheckedRecord } from '../input/record-input.js';

/** Below these, tablets save nothing worth the regrouping. */
const MIN_RECORDS = 32;
const MIN_ROWS_A_DEVICE = 4;
/** A tablet sends a filler for each null, so it may be at most this many times larger than its values. */
const MAX_SPARSENESS = 3;

interface DeviceColumns {
  readonly times: bigint[];
  readonly columns: Map<string, { readonly type: TSDataType; readonly cells: unknown[] }>;
}

/**
 * The same rows as one tablet a device, which the server stores much faster. `undefined` when that would not
 * pay, or would not mean the same: a measurement with two types, or twice in a record.
 */
export function recordsAsTablets(
  records: readonly CheckedRecord[],
  aligned: boolean,
): EncodedTablet[] | undefined {
  if (records.length < MIN_RECORDS) return undefined;
  const devices = new Map<string, DeviceColumns>();
  let valueCount = 0;
  for (const { device, time, measurements, types, values } of records) {
    if (!devices.has(device)) devices.set(device, { times: [], columns: new Map() });
    const { times, columns } = devices.get(device)!;
    const row = times.push(time) - 1;
    for (let at = 0; at < values.length; at++) {
      let column = columns.get(measurements[at]!);
      if (!column) columns.set(measurements[at]!, (column = { type: types[at]!, cells: [] }));
      if (column.type !== types[at] || column.cells.length > row) return undefined;
      column.cells[row] = values[at];
    }
    valueCount += values.length;
  }

  let cellCount = 0;
  for (const { times, columns } of devices.values()) cellCount += times.length * columns.size;
  if (records.length < devices.size * MIN_ROWS_A_DEVICE || cellCount > valueCount * MAX_SPARSENESS)
    return undefined;
  return [...devices].map(([device, { times, columns }]) => {
    const cells = [...columns.values()];
    const schema = { measurements: [...columns.keys()], types: cells.map(({ type }) => type), aligned };
    return encodeTablet(device, schema, times.length, times, cells);
  });
}
