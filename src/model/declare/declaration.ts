import type { DataTypeName } from '../../core/data/data-type.js';
import type { Duration } from '../../core/data/duration.js';
import type { CompressorName, EncodingName } from '../../core/data/encoding.js';

/** A class decorated with `@Device`, or made by `defineDevice`. */
export type ModelClass<T extends object = object> = new (...args: never[]) => T;

/** Options of a model in IoTDB's tree. */
export interface TreeOptions {
  /** The database, an ancestor of the path or the path itself. @default the path's first two nodes */
  database?: string;
  /** The template's name, or `false` for plain timeseries, which cost the server more memory. @default from the path */
  template?: string | false;
  /** Whether a device's fields share one time column. Best when they are written together. @default true */
  aligned?: boolean;
  /** How long the server keeps points, such as `'90d'`. @default for ever */
  ttl?: Duration;
}

/** Where a model of IoTDB's table model lives. */
export interface TableOptions {
  /** Letters, digits, `_` and `-`. The server keeps it in lower case. */
  database: string;
  /** Letters, digits and `_`. The server keeps it in lower case. */
  table: string;
  /** How long the server keeps rows, such as `'90d'`. @default for ever */
  ttl?: Duration;
}

/** A class-validator decorator, given as a value. */
export type Rule = (target: object, property: string) => void;

/** Converts between a property's values and those of its IoTDB type. Neither function is called with null. */
export interface Transform {
  /** From the property's value to the stored one. */
  to(value: never): unknown;
  /** And back. */
  from(stored: never): unknown;
}

/** Options of `@Key`. */
export interface KeyOptions {
  /** The tag's name in a table. @default the property's name */
  name?: string;
  /** The value that the migration which adds this key gives to old rows. New rows must name their own. @default none */
  default?: string | number;
  /** class-validator rules, in a form that both decorator flavours take. */
  rules?: readonly Rule[];
}

/** Options of `@Attribute`. */
export interface AttributeOptions {
  /** The stored name. @default the property's name */
  name?: string;
  /** Reads as `undefined`, not `null`, where there is no value. @default false */
  optional?: boolean;
  /** class-validator rules, in a form that both decorator flavours take. */
  rules?: readonly Rule[];
  /** Stores another kind of value, such as an object as JSON. */
  transform?: Transform;
}

/** Options of `@Field`. */
export interface FieldOptions extends AttributeOptions {
  /** May be left out of a row, and reads as `null` there. @default false, or as `generate` infers */
  nullable?: boolean;
  /** Tree model only. Some encodings round floats; choosing one gives a warning. @default a lossless one */
  encoding?: EncodingName;
  /** Tree model only. @default 'LZ4' */
  compressor?: CompressorName;
  /**
   * `'number'` holds an INT64 in a `number`; a value beyond 2^53 is then an error. `'decimal'` reads a FLOAT as the
   * shortest decimal that gives the same float, 8.6 for 8.600000381, which is slower. @default a bigint; the exact float
   */
  as?: 'number' | 'decimal';
  /** The only values that the property may have; a row with another is refused. @default any of its type */
  values?: readonly (string | number)[];
  /** Plain timeseries only: a second name for the series. */
  alias?: string;
  /** Plain timeseries only: labels that the server indexes. */
  tags?: Readonly<Record<string, string>>;
  /** Plain timeseries only: labels that the server does not index. */
  attributes?: Readonly<Record<string, string>>;
  /** The field's earlier stored name. `push` copies its history here and leaves the old series in place. */
  renamedFrom?: string;
}

/** What a property's TypeScript type says, for where its decorator is silent. */
export interface InferredType {
  /** For a field. */
  readonly type?: DataTypeName;
  /** For a key, for the time, and for an INT64 field. */
  readonly held?: 'string' | 'number' | 'bigint' | 'Date';
  readonly nullable?: boolean;
  readonly optional?: boolean;
}

/** One decorated property, with its decorator's arguments still unchecked. */
export interface PropertyDeclaration {
  readonly property: string;
  readonly role: 'key' | 'time' | 'field' | 'attribute';
  /** The data type of a field, `'number'` for a key, the unit of the time. */
  readonly type?: string;
  /** Of `rules` and `transform`, only their presence matters here. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly inferred?: InferredType;
}

/** A class as its decorators describe it, whether they were run or read from source. */
export interface ModelDeclaration {
  readonly name: string;
  /** The first argument of `@Device`: a path, or `TableOptions`. */
  readonly location: unknown;
  readonly options?: unknown;
  /** Inherited properties first. A subclass's redeclaration takes the place of the one it overrides. */
  readonly properties: readonly PropertyDeclaration[];
}
