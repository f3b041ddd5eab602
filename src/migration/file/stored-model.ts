// A model as format 1 stores it: all that the server holds of it, and nothing else.
import type { DataTypeName } from '../../core/data/data-type.js';
import { formatDuration } from '../../core/data/duration.js';
import type { CompressorName, EncodingName } from '../../core/data/encoding.js';
import { migrationDialectOf } from '../../dialect/migration/migration-dialects.js';
import { defineStorage, hasTemplate, storageRules } from '../../model/declare/define-storage.js';
import type { FieldDefinition, ModelDefinition } from '../../model/declare/definition.js';

type Labels = Readonly<Record<string, string>>;

interface StoredKey {
  readonly property: string;
  /** The tag's name in a table. */
  readonly name?: string;
  readonly type: 'string' | 'number';
}

interface StoredField {
  readonly name: string;
  readonly type: DataTypeName;
  readonly attribute?: true;
  readonly optional?: true;
  readonly encoding?: EncodingName;
  readonly compressor?: CompressorName;
  readonly alias?: string;
  readonly tags?: Labels;
  readonly attributes?: Labels;
}

export interface StoredModel {
  readonly name: string;
  /** The arguments of `@Device`. */
  readonly device: Readonly<Record<string, string | boolean>>;
  readonly keys: readonly StoredKey[];
  readonly fields: readonly StoredField[];
}

function storedField({ storage }: ModelDefinition, field: FieldDefinition): StoredField {
  const { name, type, role, presence, encoding, compressor, alias, tags, attributes } = field;
  if (storageRules(storage).hasAttributes)
    return { name, type, ...(role === 'attribute' && { attribute: true }) };
  return {
    name,
    type,
    // It decides which plain devices get the series.
    ...(presence === 'optional' && !hasTemplate(storage) && { optional: true }),
    ...(encoding !== null && { encoding }),
    ...(compressor !== null && { compressor }),
    ...(alias !== null && { alias }),
    ...(Object.keys(tags).length > 0 && { tags }),
    ...(Object.keys(attributes).length > 0 && { attributes }),
  };
}

export function storedModel(definition: ModelDefinition): StoredModel {
  const { name, storage, ttl, keys, fields } = definition;
  const { namesKeys } = storageRules(storage);
  return {
    name,
    device: {
      ...migrationDialectOf(definition).deviceArguments(definition),
      ...(ttl !== null && { ttl: formatDuration(ttl) }),
    },
    keys: keys.map(({ property, name, type }) => ({ property, ...(namesKeys && { name }), type })),
    fields: fields.map((field) => storedField(definition, field)),
  };
}

export function restoredField(stored: StoredField): FieldDefinition {
  const { name, type, encoding = null, compressor = null, alias = null, tags = {}, attributes = {} } = stored;
  return {
    ...{ property: name, name, type, encoding, compressor, alias, tags, attributes },
    role: stored.attribute ? 'attribute' : 'field',
    presence: stored.optional ? 'optional' : 'nullable',
    asNumber: false,
    asDecimal: false,
    transformed: false,
    values: null,
    renamedFrom: null,
  };
}

export function restoredModel({ name, device, keys, fields }: StoredModel): ModelDefinition {
  const { path, ...options } = device;
  const location = path === undefined ? { location: options } : { location: path, options };
  return {
    name,
    ...defineStorage({ name, ...location, properties: [] }),
    keys: keys.map(({ property, name = property, type }) => ({ property, name, type })),
    time: { property: 'time', unit: 'date' },
    fields: fields.map(restoredField),
  };
}
