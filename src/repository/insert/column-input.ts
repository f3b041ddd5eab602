import { describeValue } from '../../core/input/describe-value.js';
import { dataEntries } from '../../core/input/options.js';
import { didYouMean } from '../../core/input/similar-name.js';
import type { FieldDefinition, TimeUnit } from '../../model/declare/definition.js';
import type { RowList } from './insert-array.js';
import type { WriteTarget } from '../queue/write-target.js';

type Cells = ArrayLike<unknown>;

/** The argument of `insertColumns`, checked for its form but not yet for its values. */
export interface ColumnInput {
  readonly length: number;
  /** The keys, and the attributes that were given: one value for all rows. */
  readonly constants: Readonly<Record<string, unknown>>;
  readonly times: Cells;
  /** By the field's position; `undefined` where it was left out. */
  readonly fields: readonly (Cells | undefined)[];
  /** Likewise; a row is null where its mark is not 0. */
  readonly nulls: readonly (Cells | undefined)[];
}

function isCells(value: unknown): value is Cells {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

const isMark = (mark: unknown): boolean => mark == null || ['number', 'boolean'].includes(typeof mark);

export function readColumnInput(target: WriteTarget, columns: unknown): ColumnInput {
  const { keys, time, fields } = target.model.definition;
  const refuse = (property: string, message: string): never => {
    throw target.invalid([{ row: 0, property, message }]);
  };
  const known = [...keys, time, ...fields].map(({ property }) => property);
  const entries =
    dataEntries(columns, known) ??
    refuse('', `expected an object of keys and columns, got ${describeValue(columns)}`);
  const given = columns as Readonly<Record<string, unknown>>;
  const cellsOf = (property: string): Cells => {
    const cells = given[property];
    return isCells(cells)
      ? cells
      : refuse(property, `expected an array or a typed array, got ${describeValue(cells)}`);
  };

  const constants = [...keys, ...fields.filter(({ role }) => role === 'attribute')].map(
    ({ property }) => property,
  );
  for (const [property] of entries) {
    if (!known.includes(property) && property !== 'nulls')
      refuse(property, `the model stores no such property${didYouMean(property, [...known, 'nulls'])}`);
  }

  const times = cellsOf(time.property);
  const properties = fields.map(({ property }) => property);
  const marks = new Map(
    dataEntries(known.includes('nulls') ? {} : (given.nulls ?? {}), properties) ??
      refuse('nulls', `expected an object of marks, got ${describeValue(given.nulls)}`),
  );
  for (const [property, cells] of marks) {
    if (cells == null) continue;
    if (!properties.includes(property))
      refuse('nulls', `${property} is no field${didYouMean(property, properties)}`);
    if (!isCells(cells) || cells.length !== times.length)
      return refuse('nulls', `${property} needs one mark a row`);
    if (Array.isArray(cells) && !cells.every(isMark))
      refuse('nulls', `the marks of ${property} must be 0 or 1`);
    if (constants.includes(property) && given[property] != null && Array.from(cells).some(Boolean))
      refuse('nulls', `${property} has one value for all rows, so none can be marked; leave it out instead`);
  }
  return {
    nulls: properties.map((property) => (marks.get(property) ?? undefined) as Cells | undefined),
    length: times.length,
    constants: Object.fromEntries(constants.map((property) => [property, given[property]])),
    times,
    fields: fields.map(({ property, role, presence }) => {
      if (role === 'attribute' || (given[property] == null && presence !== 'required')) return undefined;
      const cells = cellsOf(property);
      if (cells.length === times.length) return cells;
      return refuse(
        property,
        `the column has ${cells.length} values, but ${time.property} has ${times.length}`,
      );
    }),
  };
}

/** Typed arrays hold a time as epoch milliseconds, where a row would hold a `Date`. */
function instantFromCell(cell: unknown, unit: TimeUnit): unknown {
  if (unit === 'us' || unit === 'ns') return cell;
  const millis = typeof cell === 'bigint' ? Number(cell) : cell;
  return unit === 'date' && Number.isInteger(millis) ? new Date(millis as number) : millis;
}

function valueFromCell(cells: Cells, row: number, { type, transformed, asNumber }: FieldDefinition): unknown {
  const cell = cells[row];
  if (transformed || Array.isArray(cells)) return cell;
  if (type === 'BOOLEAN' && (cell === 0 || cell === 1)) return cell === 1;
  if (asNumber) return Number(cell);
  return type === 'TIMESTAMP' ? instantFromCell(cell, 'date') : cell;
}

/** The columns seen as rows, for the input that cannot be copied to the wire as it is. */
export function columnsAsRows({ model }: WriteTarget, input: ColumnInput): RowList {
  const { time, fields } = model.definition;
  const row: Record<string, unknown> = { ...input.constants };
  return {
    length: input.length,
    // The encoder keeps nothing of a row, so one object serves for all.
    at(position) {
      row[time.property] = instantFromCell(input.times[position], time.unit);
      for (let at = 0; at < fields.length; at++) {
        const cells = input.fields[at];
        if (!cells) continue;
        row[fields[at]!.property] = input.nulls[at]?.[position]
          ? null
          : valueFromCell(cells, position, fields[at]!);
      }
      return row;
    },
  };
}
