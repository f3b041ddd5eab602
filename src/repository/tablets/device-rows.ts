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

/** Where each device's rows start, were the first `count` rows, or `chosen` ones, in the order of their devices. */
function groupStarts(deviceOf: Int32Array, devices: number, count: number, chosen?: Int32Array): Int32Array {
  const starts = new Int32Array(devices + 1);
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

function deviceRows(
  shape: TabletShape,
  { deviceKeys }: RowBuffer,
  names: string[],
  order: Int32Array,
  starts: Int32Array,
  ends: Int32Array,
): DeviceRows[] {
  const devices: DeviceRows[] = [];
  deviceKeys.forEach((keys, device) => {
    const [start, end] = [starts[device]!, ends[device]!];
    if (end === start) return;
    const name = (names[device] ??= shape.deviceName(keys));
    devices.push({ number: device, keys, name, rows: order.subarray(start, end) });
  });
  return devices;
}

/** The buffer's rows, or the `chosen` ones, by device, each device's in the order given. `names` is a cache. */
export function byDevice(
  shape: TabletShape,
  buffer: RowBuffer,
  names: string[],
  chosen?: Int32Array,
): DeviceRows[] {
  const order = new Int32Array(chosen?.length ?? buffer.length);
  const starts = groupStarts(buffer.deviceOf, buffer.deviceKeys.length, order.length, chosen);
  const next = starts.slice();
  fillGroups(buffer, chosen, next, order);
  return deviceRows(shape, buffer, names, order, starts, next);
}

/** The same for rows that are in no buffer, given their devices' numbers. Only the lengths of `rows` mean anything. */
export function countedByDevice(
  shape: TabletShape,
  buffer: RowBuffer,
  names: string[],
  deviceOf: Int32Array,
): DeviceRows[] {
  const starts = groupStarts(deviceOf, buffer.deviceKeys.length, deviceOf.length);
  return deviceRows(shape, buffer, names, deviceOf, starts, starts.subarray(1));
}
