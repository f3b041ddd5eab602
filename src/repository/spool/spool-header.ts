import type { DataTypeName, StoredValue } from '../../core/data/data-type.js';
import { SpoolError } from '../../core/errors.js';
import type { Precision } from '../../core/data/precision.js';
import { dialectOf } from '../../dialect/dialect.js';
import type { StorageKind } from '../../model/declare/definition.js';
import type { Model } from '../../model/model.js';

/** What a spool file says of its rows. */
export interface SpoolHeader {
  /** The nodes of the model's path, or its database and table. */
  readonly location: readonly string[];
  readonly kind: StorageKind;
  readonly precision: Precision;
  readonly keys: readonly string[];
  readonly fields: readonly { readonly name: string; readonly type: DataTypeName }[];
}

export function headerOf({ definition, precision }: Model): SpoolHeader {
  const { kind, locations } = dialectOf(definition);
  const { location, keys } = locations.identity(definition);
  return {
    kind,
    location,
    precision,
    keys,
    fields: definition.fields.map(({ name, type }) => ({ name, type })),
  };
}

/** Where a field of the file goes in today's model. */
export interface FieldMapping {
  readonly type: DataTypeName;
  readonly index: number;
  readonly convert: (value: StoredValue) => StoredValue;
}

const same = (value: StoredValue): StoredValue => value;

/** The changes of type that keep every value. */
const WIDENINGS: Readonly<Record<string, FieldMapping['convert']>> = {
  'INT32 INT64': (value) => BigInt(value as number),
  'INT32 DOUBLE': same,
  'FLOAT DOUBLE': same,
  'TEXT STRING': same,
  'STRING TEXT': same,
};

/** Matches a file's fields to the model's by stored name. Throws if any spooled value would have no place. */
export function mapFields(header: SpoolHeader, model: Model, file: string): FieldMapping[] {
  const { name: modelName, fields } = model.definition;
  const refuse = (reason: string): never => {
    throw new SpoolError(
      'SPOOL_MISMATCH',
      `The spool file ${file} does not fit ${modelName}: ${reason}. It was left as it is. ` +
        'Deliver it with the model that wrote it, or give this writer another directory.',
    );
  };
  const own = headerOf(model);
  const differs = (part: keyof SpoolHeader): boolean =>
    JSON.stringify(header[part]) !== JSON.stringify(own[part]);
  if (differs('kind') || differs('location')) refuse(`its rows belong to ${header.location.join('.')}`);
  if (differs('keys')) refuse('its rows have other keys');
  if (differs('precision')) refuse(`its times are for a server with precision ${header.precision}`);

  return header.fields.map(({ name, type }) => {
    const field =
      fields.find((each) => each.name === name) ?? fields.find((each) => each.renamedFrom === name);
    if (!field) return refuse(`the model no longer has the field '${name}'`);
    const convert = field.type === type ? same : WIDENINGS[`${type} ${field.type}`];
    if (!convert) return refuse(`its '${name}' is ${type}, and the model's is ${field.type}`);
    return { type, index: fields.indexOf(field), convert };
  });
}
