import type { KeyValues } from '../../model/declare/definition.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import type { Slot } from '../../model/record/row-layout.js';
import { byDevice, type DeviceRows } from './device-rows.js';
import { RequestMemory } from './request-memory.js';
import type { BatchLimits } from './batch-limits.js';
import { buildTablet, type RowRange } from './tablet-builder.js';
import { type TabletShape, textCell } from './tablet-shape.js';
import type { WriteJob, WriteRequest } from './write-job.js';

/** From this many rows on, a device gets a table tablet of its own, which can then go to its leader. */
const OWN_TABLET_ROWS = 5000;

/** A null in an attribute's column would erase it. So each row carries the last value given, or the column is left out. */
function deviceColumns(
  shape: TabletShape,
  buffer: RowBuffer,
  keys: KeyValues,
  rows: Int32Array,
): Pick<RowRange, 'attributes' | 'cells'> {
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
): { count: number; bytes: number } {
  const { texts, words } = buffer.model.layout;
  if (texts.length === 0) {
    const count = Math.max(0, Math.min(rows.length, Math.floor(room / rowBytes)));
    return { count, bytes: count * rowBytes };
  }
  let bytes = 0;
  for (let at = 0; at < rows.length; at++) {
    let size = rowBytes;
    for (const { offset } of texts) size += buffer.i32[rows[at]! * words + (offset >> 2) + 1]!;
    if (bytes + size > room) return { count: at, bytes };
    bytes += size;
  }
  return { count: rows.length, bytes };
}

function oldestRow(times: BigInt64Array, stride: number, rows: Int32Array): number {
  let oldest = rows[0]!;
  for (let at = 1; at < rows.length; at++)
    if (times[rows[at]! * stride]! < times[oldest * stride]!) oldest = rows[at]!;
  return oldest;
}

/** Moves the span with the oldest row to the front, where the server tests it (quirk:ttl-first-rows). */
function oldestFirst({ i64, model }: RowBuffer, spans: RowRange[]): RowRange[] {
  if (spans.length === 1) return spans;
  const stride = model.layout.words >> 1;
  let [oldest, oldestAt] = [spans[0]!.rows[0]!, 0];
  for (let at = 0; at < spans.length; at++) {
    const row = oldestRow(i64, stride, spans[at]!.rows);
    if (i64[row * stride]! < i64[oldest * stride]!) [oldest, oldestAt] = [row, at];
  }
  return [...spans.splice(oldestAt, 1), ...spans];
}

function tabletGroups(shape: TabletShape, buffer: RowBuffer, spans: readonly RowRange[]): RowRange[][] {
  if (!shape.model.dialect.writes.keysAreColumns) return spans.map((span) => [span]);
  const groups = new Map<unknown, RowRange[]>();
  for (const span of spans) {
    const key = span.rows.length >= OWN_TABLET_ROWS ? span : shape.schema(span.attributes);
    if (!groups.get(key)?.push(span)) groups.set(key, [span]);
  }
  return [...groups.values()].map((group) => oldestFirst(buffer, group));
}

/** Packs devices into requests of at most `room` bytes, each device whole before the next. */
function* laneRequests(
  shape: TabletShape,
  buffer: RowBuffer,
  lane: number,
  members: readonly DeviceRows[],
  room: number,
): Generator<WriteRequest, void> {
  let spans: RowRange[] = [];
  let devices: KeyValues[] = [];
  let used = 0;
  const request = (): WriteRequest => {
    const groups = tabletGroups(shape, buffer, spans);
    const whole: WriteRequest = {
      lane,
      devices,
      bytes: used,
      build() {
        const memory = new RequestMemory(this.bytes);
        return { tablets: groups.map((group) => buildTablet(shape, buffer, group, memory)), memory };
      },
    };
    spans = [];
    devices = [];
    used = 0;
    return whole;
  };

  for (const device of members) {
    const { attributes, cells } = deviceColumns(shape, buffer, device.keys, device.allRows ?? device.rows);
    const rowBytes = shape.rowBytesWith(cells);
    for (let { rows } = device; ;) {
      let { count, bytes } = fitting(buffer, rows, rowBytes, room - used);
      // A device is cut only where it fills a request alone.
      if (count < rows.length && spans.length > 0) {
        yield request();
        continue;
      }
      if (count === 0) ({ count, bytes } = fitting(buffer, rows.subarray(0, 1), rowBytes, Infinity));
      const isRest = count === rows.length;
      spans.push({
        deviceName: device.name,
        rows: isRest ? rows : rows.subarray(0, count),
        attributes,
        cells,
      });
      devices.push(device.keys);
      used += bytes + shape.tabletBytes;
      if (isRest) break;
      rows = rows.subarray(count);
      yield request();
    }
  }
  if (spans.length > 0) yield request();
}

/** The requests for these rows, from each lane in turn. A device's lane follows from its number alone. */
export function* rowRequests(
  shape: TabletShape,
  buffer: RowBuffer,
  devices: readonly DeviceRows[],
  { requestBytes, lanes }: BatchLimits,
): Generator<WriteRequest, void> {
  let running = Array.from({ length: lanes }, (_, lane) =>
    laneRequests(
      shape,
      buffer,
      lane,
      devices.filter(({ number }) => number % lanes === lane),
      requestBytes,
    ),
  );
  while (running.length > 0) {
    const round = running;
    running = [];
    for (const lane of round) {
      const step = lane.next();
      if (step.done) continue;
      running.push(lane);
      yield step.value;
    }
  }
}

/** The job of sending a buffer's rows, or only the `chosen` ones. */
export function rowsJob(shape: TabletShape, buffer: RowBuffer, chosen?: Int32Array): WriteJob {
  const names: string[] = [];
  const devices = byDevice(shape, buffer, names, chosen);
  if (chosen && shape.model.layout.attributes.length > 0) {
    const whole = new Map(byDevice(shape, buffer, names).map(({ number, rows }) => [number, rows]));
    for (const device of devices) device.allRows = whole.get(device.number);
  }
  return devicesJob(shape, buffer, devices);
}

export function devicesJob(shape: TabletShape, buffer: RowBuffer, devices: readonly DeviceRows[]): WriteJob {
  return {
    deviceNames: devices.map(({ name }) => name),
    requests: (limits) =>
      buffer.byteLength <= limits.requestBytes
        ? laneRequests(shape, buffer, 0, devices, limits.requestBytes)
        : rowRequests(shape, buffer, devices, limits),
  };
}
