import { type DataTypeName, STORED_AS, type StoredValue } from '../../core/data/data-type.js';
import { describeValue } from '../../core/input/describe-value.js';
import { QueryError } from '../../core/errors.js';
import type { Precision } from '../../core/data/precision.js';
import { didYouMean } from '../../core/input/similar-name.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { Operand } from '../../dialect/filter/condition.js';
import { fieldOperands, keyOperands, TIME } from '../../dialect/filter/operands.js';
import type { FieldDefinition, TimeUnit } from '../../model/declare/definition.js';
import { readField, readInstant } from '../../model/record/property-value.js';

/** The names of a row type's properties, without its methods. */
export type PropertyName<T> = {
  [K in keyof T]-?: T[K] extends (...args: never[]) => unknown ? never : K;
}[keyof T] &
  string;

/** The names of the properties whose values, null aside, are of type `V`. */
export type PropertyHolding<T, V> = {
  [K in keyof T]-?: NonNullable<T[K]> extends V ? K : never;
}[keyof T] &
  string;

/** The JavaScript type of a value. With `custom`, a transform decides. */
export type JsType = 'boolean' | 'number' | 'bigint' | 'string' | 'Date' | 'bytes' | 'custom';

/** How the values of one column reach the user. */
export interface Reader {
  readonly type: DataTypeName;
  readonly jsType: JsType;
  /** Set for instants. */
  readonly time?: { readonly unit: TimeUnit; readonly precision: Precision };
  /** Set for the values of a field. */
  readonly field?: FieldDefinition;
  read(stored: StoredValue | null): unknown;
}

/** A named column of a result. */
export interface Output extends Reader {
  readonly property: string;
}

/** A property of a model or of a summary. */
export interface Property extends Output {
  readonly operand: Operand;
  /** Such as `Turbine.power`, for messages. */
  readonly label: string;
}

const JS_TYPES: Readonly<Record<DataTypeName, JsType>> = { ...STORED_AS, BLOB: 'bytes' };

/** Values just as the server has them. */
export function storedReader(type: DataTypeName): Reader {
  return { type, jsType: JS_TYPES[type], read: (stored) => stored };
}

/** Counts and number keys. */
export const WHOLE_NUMBER: Reader = {
  type: 'INT64',
  jsType: 'number',
  read: (stored) => (stored === null ? null : Number(stored)),
};

export function instantReader(precision: Precision, unit: TimeUnit, label: string): Reader {
  return {
    type: 'TIMESTAMP',
    jsType: unit === 'date' ? 'Date' : unit === 'ms' ? 'number' : 'bigint',
    time: { unit, precision },
    read: (stored) => (stored === null ? null : readInstant(stored as bigint, precision, unit, label)),
  };
}

function fieldReader(model: BoundModel, field: FieldDefinition): Reader {
  const { type, asNumber, transformed } = field;
  const plain = type === 'TIMESTAMP' ? instantReader(model.precision, 'date', '') : storedReader(type);
  const jsType = transformed ? 'custom' : asNumber ? 'number' : plain.jsType;
  return { ...plain, jsType, field, read: (stored) => readField(model, field, stored) };
}

/** The properties that a call may name. */
export class Properties {
  private readonly byName: ReadonlyMap<string, Property>;

  constructor(
    private readonly owner: string,
    readonly all: readonly Property[],
  ) {
    this.byName = new Map(all.map((property) => [property.property, property]));
  }

  named(name: unknown, call: string): Property {
    if (typeof name !== 'string') {
      throw new QueryError(`${this.owner}, ${call}: expected a property's name, got ${describeValue(name)}.`);
    }
    const property = this.byName.get(name);
    if (property) return property;
    const names = [...this.byName.keys()];
    const shown = `${names.slice(0, 20).join(', ')}${names.length > 20 ? ' and more' : ''}`;
    throw new QueryError(
      `${this.owner}, ${call}: there is no property '${name}'${didYouMean(name, names)}. It has ${shown || 'none'}.`,
    );
  }

  withRole(...roles: Operand['role'][]): Property[] {
    return this.all.filter(({ operand }) => roles.includes(operand.role));
  }
}

const known = new WeakMap<BoundModel, Properties>();

/** Keys, time, then fields. */
export function propertiesOf(model: BoundModel): Properties {
  let properties = known.get(model);
  if (properties) return properties;
  const { definition, precision } = model;
  const { name, keys, time, fields } = definition;
  const make = (property: string, operand: Operand, reader: Reader): Property => ({
    ...reader,
    property,
    operand,
    label: `${name}.${property}`,
  });
  properties = new Properties(name, [
    ...keyOperands(definition).map((key, at) =>
      make(keys[at]!.property, key, key.type === 'INT64' ? WHOLE_NUMBER : storedReader('STRING')),
    ),
    make(time.property, TIME, instantReader(precision, time.unit, `${name}.${time.property}`)),
    ...fieldOperands(definition).map((field, at) =>
      make(fields[at]!.property, field, fieldReader(model, fields[at]!)),
    ),
  ]);
  known.set(model, properties);
  return properties;
}

/** In a summary a missing value is `null`, also for an optional field. */
export function nullingReader({ type, jsType, time, field, read }: Reader): Reader {
  return { type, jsType, time, field, read: (stored) => (stored === null ? null : read(stored)) };
}
