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

/** Where each device's rows start once the first `count` rows, or the `chosen` ones, are grouped by device. */
function groupStarts({ deviceOf, deviceKeys }: RowBuffer, count: number, chosen?: Int32Array): Int32Array {
  const starts = new Int32Array(deviceKeys.length + 1);
  for (let at = 0; at < count; at++) starts[deviceOf[chosen ? chosen[at]! : at]! + 1]!++;
  for (let device = 1; device < starts.length; device++) starts[device]! += starts[device - 1]!;
  return starts;
}

function fillGroups(
  buffer: RowBuffer,
  chosen: Int32Array | undefined,
  next: Int32Array,
  order: Int32Array,
): void {
  const { deviceOf } = buffer;
  for (let at = 0; at < order.length; at++) {
    const row = chosen ? chosen[at]! : at;
    // A table would keep a row without any value, and the tree would not; so none is sent.
    if (!buffer.isEmpty(row)) order[next[deviceOf[row]!]!++] = row;
  }
}

/** The buffer's rows, or the `chosen` ones, by device, each device's in the order given. `names` is a cache. */
export function byDevice(
  shape: TabletShape,
  buffer: RowBuffer,
  names: string[],
  chosen?: Int32Array,
): DeviceRows[] {
  const order = new Int32Array(chosen?.length ?? buffer.length);
  const starts = groupStarts(buffer, order.length, chosen);
  const ends = starts.slice();
  fillGroups(buffer, chosen, ends, order);
  const devices: DeviceRows[] = [];
  buffer.deviceKeys.forEach((keys, number) => {
    if (ends[number] === starts[number]) return;
    const name = (names[number] ??= shape.deviceName(keys));
    devices.push({ number, keys, name, rows: order.subarray(starts[number], ends[number]) });
  });
  return devices;
}
