import { describeValue } from '../core/describe-value.js';
import { isRecord } from '../core/options.js';
import type { FieldDefinition, TimeUnit } from '../model/definition.js';
import type { RowList } from './list-reading.js';
import type { WriteTarget } from './write-target.js';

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

export function readColumnInput(target: WriteTarget, given: unknown): ColumnInput {
  const { keys, time, fields } = target.model.definition;
  const refuse = (property: string, message: string): never => {
    throw target.invalid([{ row: 0, property, message }]);
  };
  if (!isRecord(given))
    return refuse('', `expected an object of keys and columns, got ${describeValue(given)}`);
  const cellsOf = (property: string): Cells => {
    const cells = given[property];
    return isCells(cells)
      ? cells
      : refuse(property, `expected an array or a typed array, got ${describeValue(cells)}`);
  };

  const constants = [...keys, ...fields.filter(({ role }) => role === 'attribute')].map(
    ({ property }) => property,
  );
  const known = new Set([...keys, time, ...fields].map(({ property }) => property));
  const stranger = Object.keys(given).find((property) => !known.has(property) && property !== 'nulls');
  if (stranger !== undefined) refuse(stranger, 'the model stores no such property');

  const times = cellsOf(time.property);
  const marks = known.has('nulls') ? {} : (given.nulls ?? {});
  if (!isRecord(marks)) return refuse('nulls', `expected an object of marks, got ${describeValue(marks)}`);
  for (const [property, cells] of Object.entries(marks)) {
    if (cells == null) continue;
    if (!fields.some((field) => field.property === property)) refuse('nulls', `${property} is no field`);
    if (!isCells(cells) || cells.length !== times.length) refuse('nulls', `${property} needs one mark a row`);
  }
  return {
    nulls: fields.map(({ property }) =>
      Object.hasOwn(marks, property) ? (marks[property] as Cells) : undefined,
    ),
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
