import { DATA_TYPES, type DataTypeName } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { isRecord } from '../../core/input/options.js';
import { isDate } from '../../core/input/value-kind.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import { checkQueryOptions } from '../input/arguments.js';
import { operandValue } from '../filter/operand-value.js';
import { type JsType, type Property, refuseTransformed } from '../input/properties.js';
import type { Cell } from '../../wire/column.js';

/** What `fill({ value })` takes. */
export type FillValue = number | bigint | string | boolean | Date;

export type FillSpec = 'previous' | 'linear' | 'null' | { readonly value: FillValue };

/** One group's non-empty windows, in time order. */
export interface FoundWindows {
  readonly starts: bigint[];
  readonly rows: Cell[][];
}

/** Creates the fill function for one column of one group. It must be called for the windows in time order. */
export type ColumnFiller = (found: FoundWindows, column: number) => (cell: Cell, start: bigint) => Cell;

export function parseFill(given: unknown, where: string): FillSpec {
  if (given === 'previous' || given === 'linear' || given === 'null') return given;
  const { value } = isRecord(given) ? checkQueryOptions(given, ['value'], where) : { value: undefined };
  if (isDate(value)) return { value: new Date(value) };
  if (['number', 'bigint', 'string', 'boolean'].includes(typeof value)) return { value: value as FillValue };
  throw new QueryError(`${where} takes 'previous', 'linear', 'null' or a constant such as { value: 0 }.`);
}

const carryForward: ColumnFiller = () => {
  let previous: Cell = null;
  return (cell) => (previous = cell ?? previous);
};

function between(type: DataTypeName, a: Cell, b: Cell, share: number): Cell {
  if (type === 'INT64')
    return (a as bigint) + BigInt(Math.round(Number((b as bigint) - (a as bigint)) * share));
  const value = (a as number) + ((b as number) - (a as number)) * share;
  return type === 'INT32' ? Math.round(value) | 0 : type === 'FLOAT' ? Math.fround(value) : value;
}

function interpolate(type: DataTypeName): ColumnFiller {
  return ({ starts, rows }, column) => {
    let [before, after] = [-1, 0];
    return (cell, start) => {
      for (; after < rows.length && (starts[after]! <= start || rows[after]![column] === null); after++) {
        if (rows[after]![column] !== null) before = after;
      }
      if (cell !== null || before < 0 || after === rows.length) return cell;
      const share = Number(start - starts[before]!) / Number(starts[after]! - starts[before]!);
      return between(type, rows[before]![column]!, rows[after]![column]!, share);
    };
  };
}

function constant(model: BoundModel, property: Property, given: FillValue): ColumnFiller | undefined {
  refuseTransformed(property, 'fill');
  const jsType = isDate(given) ? 'Date' : (typeof given as JsType);
  if (jsType !== property.jsType && !(jsType === 'number' && property.jsType === 'bigint')) return undefined;
  const isFloatNaN = Number.isNaN(given) && (property.type === 'DOUBLE' || property.type === 'FLOAT');
  const { value, side } = isFloatNaN ? { value: NaN, side: 'on' } : operandValue(model, property, given);
  if (side !== 'on') throw new QueryError(`${property.label}: the fill value does not fit ${property.type}.`);
  return () => (cell) => cell ?? value;
}

/** One filler for each column, or `undefined` where its nulls stay. */
export function fillersFor(
  model: BoundModel,
  fill: FillSpec,
  columns: readonly Property[],
): (ColumnFiller | undefined)[] {
  const fillers = columns.map((property) => {
    if (property.operand.role !== 'aggregate' || fill === 'null') return undefined;
    if (fill === 'previous') return carryForward;
    if (fill !== 'linear') return constant(model, property, fill.value);
    return DATA_TYPES[property.type].numeric && property.jsType !== 'custom'
      ? interpolate(property.type)
      : undefined;
  });
  if (typeof fill === 'object' && !fillers.some(Boolean)) {
    throw new QueryError(`${model.definition.name}, fill: no aggregate has the type of the value.`);
  }
  return fillers;
}

/** A filled row for each of a group's windows, made only as it is read. */
export function* filledRows(
  found: FoundWindows,
  starts: BigInt64Array,
  emptyRow: (start: bigint) => Cell[],
  fillers: readonly (ColumnFiller | undefined)[],
): Generator<Cell[]> {
  const fills = fillers.map((filler, column) => filler?.(found, column));
  let next = 0;
  for (const start of starts) {
    const row = found.starts[next] === start ? found.rows[next++]! : emptyRow(start);
    yield row.map((cell, column) => (fills[column] ? fills[column](cell, start) : cell));
  }
}
