import type { DataTypeName } from '../core/data-type.js';
import { LATEST_TICK } from '../core/precision.js';
import { putSafeInteger, type Slot } from '../model/row-layout.js';
import type { Range } from '../model/rules.js';
import { type ColumnInput, columnsAsRows } from './column-input.js';
import { RequestMemory } from './request-memory.js';
import { textCell } from './tablet-shape.js';
import { isAscending } from './time-order.js';
import type { WriteJob, WriteRequest } from './write-queue.js';
import type { WriteTarget } from './write-target.js';

type Numbers = Uint8Array | Int32Array | Float32Array | Float64Array;
type TypedColumn = Numbers | BigInt64Array;

const ARRAY_OF: Readonly<Partial<Record<DataTypeName, new (length: number) => TypedColumn>>> = {
  BOOLEAN: Uint8Array,
  INT32: Int32Array,
  INT64: BigInt64Array,
  FLOAT: Float32Array,
  DOUBLE: Float64Array,
};

function allWithin(values: Numbers, { min, max }: Range): boolean {
  for (let row = 0; row < values.length; row++)
    if (!(values[row]! >= min && values[row]! <= max)) return false;
  return true;
}

function isPlainlyRight({ model }: WriteTarget, { field, index }: Slot, cells: unknown): boolean {
  const arrayClass = ARRAY_OF[field.type];
  if (!arrayClass || !(cells instanceof arrayClass) || field.transformed || field.asNumber) return false;
  if (cells instanceof BigInt64Array) return true;
  if (field.type === 'BOOLEAN') return allWithin(cells, { min: 0, max: 1 });
  return !model.rules.checks.has(field.property) || allWithin(cells, model.rules.ranges[index]!);
}

/** Whether the times are in the server's own unit, whole, in order and within its limits. */
function areServerTimes({ model }: WriteTarget, times: unknown): times is Float64Array | BigInt64Array {
  const { unit } = model.definition.time;
  if ((unit === 'date' ? 'ms' : unit) !== model.precision) return false;
  if (times instanceof BigInt64Array) {
    const words = new Int32Array(times.buffer, times.byteOffset, times.length * 2);
    return isAscending(words, 0, times.length) && times.at(-1)! < LATEST_TICK[model.precision];
  }
  if (!(times instanceof Float64Array) || model.precision !== 'ms') return false;
  for (let row = 1; row < times.length; row++) {
    if (!(times[row]! >= times[row - 1]!) || !Number.isInteger(times[row])) return false;
  }
  return times.at(-1)! < LATEST_TICK.ms;
}

const bytesOf = (column: TypedColumn, from: number, to: number): Uint8Array =>
  new Uint8Array(
    column.buffer,
    column.byteOffset + from * column.BYTES_PER_ELEMENT,
    (to - from) * column.BYTES_PER_ELEMENT,
  );

/**
 * The job of copying typed arrays straight into tablets. It is `undefined` unless they are plainly right and
 * already in the server's types and order; all else goes the way of rows, which also names each fault.
 */
export function columnsJob(target: WriteTarget, input: ColumnInput): WriteJob | undefined {
  const { model, shape } = target;
  const { times, length } = input;
  const given = shape.columns.filter(({ index }) => input.fields[index]);
  if (length === 0 || given.length === 0 || model.rules.others || !areServerTimes(target, times))
    return undefined;
  if (input.nulls.some(Boolean)) return undefined;
  if (!given.every((slot) => isPlainlyRight(target, slot, input.fields[slot.index]))) return undefined;

  // The first row stands for all in what they share: keys, attributes, and the earliest time.
  const first = target.newBuffer(1);
  if (model.codec.encode(columnsAsRows(target, input).at(0), first)) return undefined;
  const keys = first.deviceKeys[0]!;
  const deviceName = shape.deviceName(keys);
  const attributes = model.layout.attributes.filter((slot) => !first.isNull(0, slot));
  const cells = [...shape.keyCells(keys), ...attributes.map((slot) => textCell(first.bytesOf(0, slot)))];
  const rowBytes = cells.reduce((sum, cell) => sum + cell.length, shape.rowBytes);
  const columns = given.map(({ index }) => input.fields[index] as TypedColumn);
  const countOf = (width: number): number =>
    columns.filter((column) => column.BYTES_PER_ELEMENT === width).length;
  const heading = {
    ...model.dialect.writes.address(model.definition, deviceName),
    schema: shape.schema(attributes, given),
  };

  function fill(
    memory: RequestMemory,
    ticks: Float64Array | BigInt64Array,
    from: number,
    to: number,
  ): number {
    const rows = to - from;
    if (ticks instanceof BigInt64Array) memory.bytes.set(bytesOf(ticks, from, to));
    else for (let row = 0; row < rows; row++) putSafeInteger(memory.words, row * 2, ticks[from + row]!);
    let at = rows * 8;
    for (const column of columns) {
      memory.bytes.set(bytesOf(column, from, to), at);
      at += rows * column.BYTES_PER_ELEMENT;
    }
    memory.swapNumbers(rows, countOf(8), countOf(4));
    return cells.reduce((position, cell) => memory.repeat(cell, rows, position), at);
  }

  function* lane(ticks: Float64Array | BigInt64Array, room: number): Iterator<WriteRequest> {
    const step = Math.max(1, Math.floor(room / rowBytes));
    const memories: RequestMemory[] = [];
    for (let from = 0, turn = 0; from < length; from += step, turn ^= 1) {
      const to = Math.min(from + step, length);
      const memory = (memories[turn] = RequestMemory.reusing(memories[turn], (to - from) * rowBytes));
      yield {
        devices: [keys],
        tablets: [{ ...heading, ...memory.finish(to - from, fill(memory, ticks, from, to)) }],
      };
    }
  }

  return {
    deviceNames: [deviceName],
    lanes: ({ requestBytes }) => [lane(times, requestBytes)],
  };
}
