import { DATA_TYPES, type DataTypeName } from '../core/data-type.js';
import { QueryError } from '../core/errors.js';
import { isRecord } from '../core/options.js';
import type { BoundModel } from '../dialect/bound-model.js';
import { checkQueryOptions } from './arguments.js';
import { boundOf } from './bound.js';
import { type Held, type Property, refuseTransformed } from './properties.js';
import type { Cell } from './tally.js';

/** What `fill({ value })` takes. */
export type FillValue = number | bigint | string | boolean | Date;

export type FillSpec = 'previous' | 'linear' | 'null' | { readonly value: FillValue };

/** Fills the nulls of one column in the rows of one group, whose windows start at `times`. */
export type ColumnFiller = (rows: readonly Cell[][], column: number, times: BigInt64Array) => void;

export function parseFill(given: unknown, where: string): FillSpec {
  if (given === 'previous' || given === 'linear' || given === 'null') return given;
  const { value } = isRecord(given) ? checkQueryOptions(given, ['value'], where) : { value: undefined };
  if (value instanceof Date) return { value: new Date(value) };
  if (['number', 'bigint', 'string', 'boolean'].includes(typeof value)) return { value: value as FillValue };
  throw new QueryError(`${where} takes 'previous', 'linear', 'null' or a constant such as { value: 0 }.`);
}

const carryForward: ColumnFiller = (rows, column) => {
  for (let at = 1; at < rows.length; at++) rows[at]![column] ??= rows[at - 1]![column]!;
};

function between(type: DataTypeName, a: Cell, b: Cell, share: number): Cell {
  if (type === 'INT64')
    return (a as bigint) + BigInt(Math.round(Number((b as bigint) - (a as bigint)) * share));
  const value = (a as number) + ((b as number) - (a as number)) * share;
  return type === 'INT32' ? Math.round(value) | 0 : type === 'FLOAT' ? Math.fround(value) : value;
}

function interpolate(type: DataTypeName): ColumnFiller {
  return (rows, column, times) => {
    let before = -1;
    rows.forEach((row, after) => {
      if (row[column] === null) return;
      for (let at = before + 1; before >= 0 && at < after; at++) {
        const share = Number(times[at]! - times[before]!) / Number(times[after]! - times[before]!);
        rows[at]![column] = between(type, rows[before]![column]!, row[column]!, share);
      }
      before = after;
    });
  };
}

function constant(model: BoundModel, property: Property, given: FillValue): ColumnFiller | undefined {
  refuseTransformed(property, 'fill');
  const held = given instanceof Date ? 'Date' : (typeof given as Held);
  if (held !== property.held && !(held === 'number' && property.held === 'bigint')) return undefined;
  const isFloatNaN = Number.isNaN(given) && (property.type === 'DOUBLE' || property.type === 'FLOAT');
  const { value, side } = isFloatNaN ? { value: NaN, side: 'on' } : boundOf(model, property, given);
  if (side !== 'on') throw new QueryError(`${property.label}: the fill value does not fit ${property.type}.`);
  return (rows, column) => rows.forEach((row) => (row[column] ??= value));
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
    return DATA_TYPES[property.type].numeric && property.held !== 'custom'
      ? interpolate(property.type)
      : undefined;
  });
  if (typeof fill === 'object' && !fillers.some(Boolean)) {
    throw new QueryError(`${model.definition.name}, fill: no aggregate has the type of the value.`);
  }
  return fillers;
}
