import { DATA_TYPES, type DataTypeName } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { isRecord } from '../../core/input/options.js';
import { isDate } from '../../core/input/value-kind.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import { checkQueryOptions } from '../input/arguments.js';
import { operandValue } from '../filter/operand-value.js';
import { type JsType, type Property } from '../input/properties.js';
import type { Cell } from '../../wire/column.js';
import type { Duration } from '../../core/data/duration.js';
import { isDeepStrictEqual } from 'node:util';
import { storedField, ValueError } from '../../model/record/property-value.js';
import { isNumeric } from '../input/transformed.js';
import { ticksOf } from './window-spec.js';

/** What `fill({ value })` takes. */
export type FillValue = number | bigint | string | boolean | Date;

/** Options of `fill('previous')`. */
export interface FillOptions {
  /** How far before the range to look for the value of leading gaps. That span is read too. @default not at all */
  readonly lookBack?: Duration;
}

export type FillSpec = 'previous' | 'linear' | 'null' | { readonly value: FillValue };

/** One group's non-empty windows, in time order. */
export interface FoundWindows {
  readonly starts: bigint[];
  readonly rows: Cell[][];
  /** The last values that `lookBack` found before the range. */
  readonly previous?: readonly Cell[];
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

export function parseLookBack(
  model: BoundModel,
  fill: FillSpec,
  options: unknown,
  where: string,
): bigint | undefined {
  const { lookBack } = checkQueryOptions(options === undefined ? {} : options, ['lookBack'], where);
  if (lookBack === undefined) return undefined;
  if (fill !== 'previous') throw new QueryError(`${where}: only 'previous' takes lookBack.`);
  return ticksOf(model, lookBack, `${where}: lookBack`);
}

const carryForward: ColumnFiller = (found, column) => {
  let previous = found.previous?.[column] ?? null;
  return (cell) => (previous = cell ?? previous);
};

function between(type: DataTypeName, a: Cell, b: Cell, share: number): Cell {
  if (type === 'INT64')
    return (a as bigint) + BigInt(Math.round(Number((b as bigint) - (a as bigint)) * share));
  const value = (a as number) + ((b as number) - (a as number)) * share;
  return type === 'INT32' ? Math.round(value) | 0 : type === 'FLOAT' ? Math.fround(value) : value;
}

/** Interpolates the transformed values if they are numbers, and gives the result as a stored value. */
function betweenTransformed(
  model: BoundModel,
  { read, field, label }: Property,
  a: Cell,
  b: Cell,
  share: number,
): Cell {
  const [first, second] = [read(a), read(b)];
  if (!isNumeric(first) || typeof second !== typeof first) return null;
  const value = between(typeof first === 'bigint' ? 'INT64' : 'DOUBLE', first, second as Cell, share);
  const stored = storedField(model, field!, value);
  if (!(stored instanceof ValueError)) return stored;
  throw new QueryError(
    `${label}: fill('linear') gave a value that the field cannot hold: ${stored.problem}.`,
  );
}

function interpolate(pointBetween: (a: Cell, b: Cell, share: number) => Cell): ColumnFiller {
  return ({ starts, rows }, column) => {
    let [before, after] = [-1, 0];
    return (cell, start) => {
      for (; after < rows.length && (starts[after]! <= start || rows[after]![column] === null); after++) {
        if (rows[after]![column] !== null) before = after;
      }
      if (cell !== null || before < 0 || after === rows.length) return cell;
      const share = Number(start - starts[before]!) / Number(starts[after]! - starts[before]!);
      return pointBetween(rows[before]![column]!, rows[after]![column]!, share);
    };
  };
}

/** A constant suits a transformed column if it survives the transform, and has the type of the column's values. */
function transformedConstant(
  model: BoundModel,
  { read, field, label, type }: Property,
  given: FillValue,
): ColumnFiller | undefined {
  const stored = storedField(model, field!, given);
  if (stored instanceof ValueError) return undefined;
  const restored = read(stored);
  const hasSameType = (value: unknown): boolean =>
    typeof value === typeof given && isDate(value) === isDate(given);
  if (!hasSameType(restored)) return undefined;
  if (!isDeepStrictEqual(restored, given))
    throw new QueryError(`${label}: the fill value does not fit ${type}.`);
  return ({ rows }, column) => {
    // A transform such as JSON.stringify takes any constant.
    const sample = rows.find((row) => row[column] !== null)?.[column];
    const filler = sample === undefined || hasSameType(read(sample)) ? stored : null;
    return (cell) => cell ?? filler;
  };
}

function constant(model: BoundModel, property: Property, given: FillValue): ColumnFiller | undefined {
  if (property.jsType === 'custom') return transformedConstant(model, property, given);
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
    if (property.jsType === 'custom') return interpolate(betweenTransformed.bind(null, model, property));
    return DATA_TYPES[property.type].numeric ? interpolate(between.bind(null, property.type)) : undefined;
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
