import type { KeyValues } from '../model/definition.js';
import type { RowBuffer } from '../model/row-buffer.js';
import type { Slot } from '../model/row-layout.js';
import { RequestMemory } from './request-memory.js';
import { buildTablet, type Span } from './tablet-builder.js';
import { type TabletShape, textCell } from './tablet-shape.js';
import type { WriteJob, WriteRequest } from './write-queue.js';

/** From this many rows on, a device gets a table tablet of its own, which can then go to its leader. */
const OWN_TABLET_ROWS = 2000;

interface DeviceRows {
  readonly keys: KeyValues;
  readonly name: string;
  readonly rows: Int32Array;
}

/** A table would keep a row without any value, and the tree would not; so none is sent. */
function isEmpty(buffer: RowBuffer, row: number): boolean {
  return buffer.model.layout.slots.every((slot) => buffer.isNull(row, slot));
}

/** The chosen rows by device, each device's in the order given. */
function byDevice(shape: TabletShape, buffer: RowBuffer, chosen: Int32Array | undefined): DeviceRows[] {
  const { deviceOf, deviceKeys, hasNulls } = buffer;
  const count = chosen?.length ?? buffer.length;
  const next = new Int32Array(deviceKeys.length + 1);
  for (let at = 0; at < count; at++) next[deviceOf[chosen ? chosen[at]! : at]! + 1]!++;
  for (let device = 1; device < next.length; device++) next[device]! += next[device - 1]!;
  const starts = next.slice();
  const order = new Int32Array(count);
  for (let at = 0; at < count; at++) {
    const row = chosen ? chosen[at]! : at;
    if (!hasNulls || !isEmpty(buffer, row)) order[next[deviceOf[row]!]!++] = row;
  }
  const devices: DeviceRows[] = [];
  deviceKeys.forEach((keys, device) => {
    const [start, end] = [starts[device]!, next[device]!];
    if (end > start) devices.push({ keys, name: shape.deviceName(keys), rows: order.subarray(start, end) });
  });
  return devices;
}

/** A null in an attribute's column would erase it. So each row carries the last value given, or the column is left out. */
function deviceColumns(
  shape: TabletShape,
  buffer: RowBuffer,
  { keys, rows }: DeviceRows,
): Pick<Span, 'attributes' | 'cells'> {
  const attributes: Slot[] = [];
  const cells = shape.keyCells(keys);
  for (const slot of shape.model.layout.attributes) {
    const row = rows.findLast((each) => !buffer.isNull(each, slot));
    if (row === undefined) continue;
    attributes.push(slot);
    cells.push(textCell(buffer.bytesOf(row, slot)));
  }
  return { attributes, cells };
}

/** How many of `rows` fit in `room` bytes, and what they take. */
function fitting(
  buffer: RowBuffer,
  rows: Int32Array,
  rowBytes: number,
  room: number,
): [count: number, bytes: number] {
  const { texts, words } = buffer.model.layout;
  if (texts.length === 0) {
    const count = Math.max(0, Math.min(rows.length, Math.floor(room / rowBytes)));
    return [count, count * rowBytes];
  }
  let bytes = 0;
  for (let at = 0; at < rows.length; at++) {
    let size = rowBytes;
    for (const { offset } of texts) size += buffer.i32[rows[at]! * words + (offset >> 2) + 1]!;
    if (bytes + size > room) return [at, bytes];
    bytes += size;
  }
  return [rows.length, bytes];
}

function tabletGroups(shape: TabletShape, spans: readonly Span[]): Span[][] {
  if (!shape.model.dialect.writes.keysAreColumns) return spans.map((span) => [span]);
  const groups = new Map<unknown, Span[]>();
  for (const span of spans) {
    const key = span.rows.length >= OWN_TABLET_ROWS ? span : shape.schema(span.attributes);
    if (!groups.get(key)?.push(span)) groups.set(key, [span]);
  }
  return [...groups.values()];
}

/** Takes devices from `waiting`, which lanes share, and sends each whole before the next. */
function* lane(
  shape: TabletShape,
  buffer: RowBuffer,
  waiting: Iterator<DeviceRows>,
  room: number,
): Iterator<WriteRequest> {
  // One request is built while the one before it is on its way.
  let [memory, inFlight]: (RequestMemory | undefined)[] = [];
  let spans: Span[] = [];
  let devices: KeyValues[] = [];
  let used = 0;
  const request = (): WriteRequest => {
    [memory, inFlight] = [inFlight, memory];
    const built = (memory = RequestMemory.reusing(memory, used));
    const tablets = tabletGroups(shape, spans).map((group) => buildTablet(shape, buffer, group, built));
    const whole = { devices, tablets };
    [spans, devices, used] = [[], [], 0];
    return whole;
  };

  for (let step = waiting.next(); !step.done; step = waiting.next()) {
    const device = step.value;
    const columns = deviceColumns(shape, buffer, device);
    const rowBytes = columns.cells.reduce((sum, cell) => sum + cell.length, shape.rowBytes);
    for (let { rows } = device; rows.length > 0;) {
      let [count, bytes] = fitting(buffer, rows, rowBytes, room - used);
      // A device is cut only where it fills a request alone.
      if (count < rows.length && spans.length > 0) {
        yield request();
        continue;
      }
      if (count === 0) [count, bytes] = fitting(buffer, rows.subarray(0, 1), rowBytes, Infinity);
      spans.push({ deviceName: device.name, rows: rows.subarray(0, count), ...columns });
      devices.push(device.keys);
      used += bytes + shape.tabletBytes;
      rows = rows.subarray(count);
      if (rows.length > 0) yield request();
    }
  }
  if (spans.length > 0) yield request();
}

/** The job of sending a buffer's rows, or only the `chosen` ones. */
export function rowsJob(shape: TabletShape, buffer: RowBuffer, chosen?: Int32Array): WriteJob {
  const devices = byDevice(shape, buffer, chosen);
  return {
    deviceNames: devices.map(({ name }) => name),
    lanes({ requestBytes: room, lanes: maxLanes }) {
      const requests = Math.ceil(((chosen?.length ?? buffer.length) * shape.rowBytes) / room);
      const waiting = devices.values();
      const lanes: Iterator<WriteRequest>[] = [];
      while (lanes.length < Math.min(maxLanes, requests, devices.length))
        lanes.push(lane(shape, buffer, waiting, room));
      return lanes;
    },
  };
}
