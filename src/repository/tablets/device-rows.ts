import type { KeyValues } from '../../model/declare/definition.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import type { TabletShape } from './tablet-shape.js';

export interface DeviceRows {
  /** Its position in the buffer's `deviceKeys`. */
  readonly number: number;
  readonly keys: KeyValues;
  readonly name: string;
  readonly rows: Int32Array;
  /** When `rows` are only some of the device's: all of them, which decide its attributes. */
  allRows?: Int32Array;
}

/** Some rows of a buffer: a range, or a list of positions. */
type Selection = { readonly from: number; readonly to: number } | ArrayLike<number>;

/** Where each device's rows start once they are sorted by device. */
function deviceStarts(
  { deviceOf, deviceKeys }: RowBuffer,
  list: ArrayLike<number> | undefined,
  from: number,
  to: number,
): Int32Array {
  const starts = new Int32Array(deviceKeys.length + 1);
  for (let at = from; at < to; at++) starts[deviceOf[list ? list[at]! : at]! + 1]!++;
  for (let device = 1; device < starts.length; device++) starts[device]! += starts[device - 1]!;
  return starts;
}

/** A counting sort by device. Each device's rows lie in `order` from its start to its end. */
function sortByDevice(buffer: RowBuffer, rows: Selection): Record<'order' | 'starts' | 'ends', Int32Array> {
  const { deviceOf } = buffer;
  const [list, from, to] = 'from' in rows ? [undefined, rows.from, rows.to] : [rows, 0, rows.length];
  const starts = deviceStarts(buffer, list, from, to);
  const [order, ends] = [new Int32Array(to - from), starts.slice()];
  for (let at = from; at < to; at++) {
    const row = list ? list[at]! : at;
    // A table would keep a row without any value, and the tree would not; so none is sent.
    if (!buffer.isEmpty(row)) order[ends[deviceOf[row]!]!++] = row;
  }
  return { order, starts, ends };
}

/** The `chosen` rows by device, each device's in the order given. `names` is a cache. */
export function byDevice(
  shape: TabletShape,
  buffer: RowBuffer,
  names: string[],
  chosen: Selection = { from: 0, to: buffer.length },
): DeviceRows[] {
  const { order, starts, ends } = sortByDevice(buffer, chosen);
  const devices: DeviceRows[] = [];
  buffer.deviceKeys.forEach((keys, number) => {
    if (ends[number] === starts[number]) return;
    const name = (names[number] ??= shape.deviceName(keys));
    devices.push({ number, keys, name, rows: order.subarray(starts[number], ends[number]) });
  });
  return devices;
}
