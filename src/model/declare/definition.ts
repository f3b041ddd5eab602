import type { DataTypeName } from '../../core/data/data-type.js';
import type { CompressorName, EncodingName } from '../../core/data/encoding.js';

/** Devices at `path`, one node further down for each key. All nodes are unquoted, and start with `root`. */
export interface TreeStorage {
  readonly kind: 'tree';
  readonly path: readonly string[];
  readonly database: readonly string[];
  /** `null` for plain timeseries. */
  readonly template: string | null;
  readonly aligned: boolean;
}

/** One table. Its names, like those of its columns, are in lower case, as the server keeps them. */
export interface TableStorage {
  readonly kind: 'table';
  readonly database: string;
  readonly table: string;
}

/** One of IoTDB's two data models. */
export type StorageKind = (TreeStorage | TableStorage)['kind'];

export interface KeyDefinition {
  readonly property: string;
  /** The tag's name in a table. */
  readonly name: string;
  /** A number is a safe integer, stored as its decimal text. */
  readonly type: 'string' | 'number';
  /** What the migration that adds the key gives to old rows. */
  readonly default?: string | number;
}

/** `'ms'` is an epoch number; `'us'` and `'ns'` are epoch bigints. */
export type TimeUnit = 'date' | 'ms' | 'us' | 'ns';

export interface TimeDefinition {
  readonly property: string;
  readonly unit: TimeUnit;
}

export interface FieldDefinition {
  readonly property: string;
  /** The measurement or column, unquoted. */
  readonly name: string;
  /** An attribute has one value for the whole device; only tables have them. */
  readonly role: 'field' | 'attribute';
  readonly type: DataTypeName;
  /** `required` must be written, and reads as `null` where stored data lacks it; `optional` reads as `undefined`. */
  readonly presence: 'required' | 'nullable' | 'optional';
  /** An INT64 held in a `number`. */
  readonly asNumber: boolean;
  /** A FLOAT that reads as its shortest decimal. */
  readonly asDecimal: boolean;
  readonly transformed: boolean;
  /** The only values that the property may have; `null` for any of its type. */
  readonly values: readonly (string | number)[] | null;
  /** `null` when left to the default of the type. */
  readonly encoding: EncodingName | null;
  readonly compressor: CompressorName | null;
  readonly alias: string | null;
  readonly tags: Readonly<Record<string, string>>;
  readonly attributes: Readonly<Record<string, string>>;
  /** The stored name whose history `push` copies into this field. */
  readonly renamedFrom: string | null;
}

/** All that is known of a model, as plain data, however it was declared. */
export interface ModelDefinition {
  /** The class's name, for messages only. */
  readonly name: string;
  readonly storage: TreeStorage | TableStorage;
  /** In milliseconds; `null` when the model says nothing about it. */
  readonly ttl: number | null;
  readonly keys: readonly KeyDefinition[];
  readonly time: TimeDefinition;
  /** Fields and attributes, in declaration order. */
  readonly fields: readonly FieldDefinition[];
}

/** The values of a model's keys, in their order: they name one device. */
export type KeyValues = readonly (string | number)[];
