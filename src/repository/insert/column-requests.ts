import { isBigInt64Array, isFloat32Array, isFloat64Array, isInt32Array, isUint8Array } from 'node:util/types';
import type { DataTypeName } from '../../core/data/data-type.js';
import { LATEST_TICK } from '../../core/data/precision.js';
import { validateRow } from '../../model/codec/generic-codec.js';
import { putSafeInteger, type Slot } from '../../model/record/row-layout.js';
import { type ColumnInput, columnsAsRows } from './column-input.js';
import { RequestMemory } from '../tablets/request-memory.js';
import { textCell } from '../tablets/tablet-shape.js';
import { isAscending } from '../tablets/time-order.js';
import type { WriteJob, WriteRequest } from '../tablets/write-job.js';
import type { WriteTarget } from '../queue/write-target.js';

type Numbers = Uint8Array | Int32Array | Float32Array | Float64Array;
type TypedColumn = Numbers | BigInt64Array;

const IS_COLUMN_OF: Readonly<Partial<Record<DataTypeName, (cells: unknown) => cells is TypedColumn>>> = {
  BOOLEAN: isUint8Array,
  INT32: isInt32Array,
  INT64: isBigInt64Array,
  FLOAT: isFloat32Array,
  DOUBLE: isFloat64Array,
};

function allWithin(values: Numbers, min: number, max: number): boolean {
  for (let row = 0; row < values.length; row++) {
    const value = values[row]!;
    if (!(value >= min && value <= max)) return false;
  }
  return true;
}

function allFlags(values: Uint8Array): boolean {
  let bits = 0;
  for (let row = 0; row < values.length; row++) bits |= values[row]!;
  return bits <= 1;
}

function areWholeAndAscending(times: Float64Array): boolean {
  for (let row = 1; row < times.length; row++) {
    const time = times[row]!;
    if (!(time >= times[row - 1]!) || Math.floor(time) !== time) return false;
  }
  return true;
}

function canCopyColumn({ model }: WriteTarget, { field, index }: Slot, cells: unknown): boolean {
  const isColumn = IS_COLUMN_OF[field.type];
  if (!isColumn || !isColumn(cells) || field.transformed || field.asNumber) return false;
  if (isBigInt64Array(cells)) return true;
  if (field.type === 'BOOLEAN') return allFlags(cells as Uint8Array);
  const { min, max } = model.rules.ranges[index]!;
  return !model.rules.checks.has(field.property) || allWithin(cells, min, max);
}

/** Whether the times are in the server's own unit, whole, in order and within its limits. */
function areServerTimes({ model }: WriteTarget, times: unknown): times is Float64Array | BigInt64Array {
  const { unit } = model.definition.time;
  if ((unit === 'date' ? 'ms' : unit) !== model.precision) return false;
  if (isBigInt64Array(times)) {
    const words = new Int32Array(times.buffer, times.byteOffset, times.length * 2);
    return isAscending(words, 0, times.length) && times.at(-1)! < LATEST_TICK[model.precision];
  }
  if (!isFloat64Array(times) || model.precision !== 'ms') return false;
  return areWholeAndAscending(times) && times.at(-1)! < LATEST_TICK.ms;
}

function putTimes(millis: Float64Array, from: number, rows: number, words: Int32Array): void {
  for (let row = 0; row < rows; row++) putSafeInteger(words, row * 2, millis[from + row]!);
}

const bytesOf = (column: TypedColumn, from: number, to: number): Uint8Array =>
  new Uint8Array(
    column.buffer,
    column.byteOffset + from * column.BYTES_PER_ELEMENT,
    (to - from) * column.BYTES_PER_ELEMENT,
  );

/**
 * The job of copying typed arrays straight into tablets. It is `undefined` unless they are valid and
 * already in the server's types and order; other input is written as rows, which also names each fault.
 */
export function columnsJob(target: WriteTarget, input: ColumnInput): WriteJob | undefined {
  const { model, shape } = target;
  const { times, length } = input;
  const given = shape.columns.filter(({ index }) => input.fields[index]);
  if (length === 0 || given.length === 0 || model.rules.others || !areServerTimes(target, times))
    return undefined;
  if (input.nulls.some(Boolean)) return undefined;
  if (!given.every((slot) => canCopyColumn(target, slot, input.fields[slot.index]))) return undefined;

  // Validating the first row covers the keys, the attributes and the earliest time.
  // It bypasses the compiled encoder, which V8 would deoptimise for an object of a new shape.
  const first = target.newBuffer(1);
  if (validateRow(model, columnsAsRows(target, input).at(0), first)) return undefined;
  const keys = first.deviceKeys[0]!;
  const deviceName = shape.deviceName(keys);
  const attributes = model.layout.attributes.filter((slot) => !first.isNull(0, slot));
  const cells = [...shape.keyCells(keys), ...attributes.map((slot) => textCell(first.bytesOf(0, slot)))];
  const rowBytes = shape.rowBytesWith(cells);
  const columns = given.map(({ index }) => input.fields[index] as TypedColumn);
  const countOf = (width: number): number =>
    columns.filter((column) => column.BYTES_PER_ELEMENT === width).length;
  const address = model.dialect.writes.address(model.definition, deviceName);
  const schema = shape.schema(attributes, given);

  function fill(
    memory: RequestMemory,
    ticks: Float64Array | BigInt64Array,
    from: number,
    to: number,
  ): number {
    const rows = to - from;
    if (isBigInt64Array(ticks)) memory.bytes.set(bytesOf(ticks, from, to));
    else putTimes(ticks, from, rows, memory.words);
    let at = rows * 8;
    for (const column of columns) {
      memory.bytes.set(bytesOf(column, from, to), at);
      at += rows * column.BYTES_PER_ELEMENT;
    }
    memory.swapNumbers(rows, countOf(8), countOf(4));
    return cells.reduce((position, cell) => memory.repeat(cell, rows, position), at);
  }

  return {
    deviceNames: [deviceName],
    *requests({ requestBytes }): Iterable<WriteRequest> {
      const step = Math.max(1, Math.floor(requestBytes / rowBytes));
      for (let from = 0; from < length; from += step) {
        const rows = Math.min(step, length - from);
        yield {
          lane: 0,
          devices: [keys],
          bytes: rows * rowBytes,
          build() {
            const memory = new RequestMemory(this.bytes);
            return {
              tablets: [memory.finish(address, schema, rows, fill(memory, times, from, from + rows))],
              memory,
            };
          },
        };
      }
    },
  };
}
