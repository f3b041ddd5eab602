import type { DataTypeName } from '../../core/data/data-type.js';
import type { CompressorName, EncodingName } from '../../core/data/encoding.js';
import type { FieldDefinition, KeyValues, ModelDefinition } from '../../model/declare/definition.js';
import type { Executor } from '../../session/executor.js';

/** A measurement or a table's column, as the server has it. */
export interface StoredColumn {
  readonly name: string;
  readonly role: 'key' | 'field' | 'attribute';
  readonly type: DataTypeName;
  /** Tables have none of what follows. */
  readonly encoding?: EncodingName;
  readonly compressor?: CompressorName;
  readonly alias?: string | undefined;
  /** In the server's own notation. */
  readonly tags?: string | undefined;
  readonly attributes?: string | undefined;
}

/** The type under which the server holds a column; with `device`, in that device only. */
export interface StoredType extends Pick<StoredColumn, 'name' | 'type'> {
  readonly device?: string;
}

/** Columns that the server keeps together: those of a template, of a table, or of one plain device. */
export interface ColumnSet {
  /** For messages, such as `template wind_turbines`. */
  readonly label: string;
  /** How SQL names it. */
  readonly sqlName: string;
  /** Only a plain device has this. It may differ from the model's. */
  readonly aligned?: boolean;
  readonly columns: ReadonlyMap<string, StoredColumn>;
}

/** One piece of work that the server does by running some statements, in any order. */
export interface SchemaStep {
  readonly kind:
    'create-database' | 'create-template' | 'set-template' | 'create-table' | 'add-fields' | 'set-ttl';
  readonly target: string;
  readonly description: string;
  readonly statements: readonly string[];
}

/** What the server has at a model's storage location. */
export interface LiveSchema {
  /** Names the location in messages. */
  readonly label: string;
  /** Why the model cannot live there, each with the way out. */
  readonly obstacles: readonly string[];
  /** What else its owner should know. */
  readonly remarks: readonly string[];
  /** What is still to be created, in order. None of it can touch data. */
  readonly setUp: readonly SchemaStep[];
  /** Whether the location has been in use, so that a TTL could erase something. If not, `setUp` sets the TTL. */
  readonly established: boolean;
  /** The TTL in force, in milliseconds; `null` for none. */
  readonly ttl: number | null;
  readonly columnSets: readonly ColumnSet[];
}

/** Copies the values of a field's earlier name to the rows where the field itself has none. */
export interface HistoryCopy {
  /** Why the dialect cannot do it, with the way out. */
  readonly obstacle?: string | undefined;
  /** The copy as SQL, to show. `run` does it in pieces. */
  readonly statements: readonly string[];
  isPending(executor: Executor): Promise<boolean>;
  /** `copied` hears the number of rows in each piece. */
  run(executor: Executor, copied: (rows: number) => void): Promise<void>;
}

/** The server is set to create no schema, or another client's push has not reached all its nodes yet. */
export type UncreatedReason = 'disabled' | 'too-early';

/** How one of IoTDB's data models keeps a schema. */
export interface SchemaDialect {
  /** `neighbours` are the models of the same program, whose devices are not this model's concern. */
  inspect(
    executor: Executor,
    definition: ModelDefinition,
    neighbours?: readonly ModelDefinition[],
  ): Promise<LiveSchema>;
  addFields(set: ColumnSet, fields: readonly FieldDefinition[]): string[];
  /** The statements that give a column its declared alias, tags and attributes; none if it has them. */
  relabel(set: ColumnSet, stored: StoredColumn, field: FieldDefinition): string[];
  setTtl(definition: ModelDefinition, ttl: number): SchemaStep;
  /** For a field with `renamedFrom`. */
  historyCopy(definition: ModelDefinition, field: FieldDefinition): HistoryCopy;

  /**
   * The model as the server stores it, which may be without its template. `undefined` only when the user's rights
   * show for certain that it is not pushed.
   */
  asPushed(executor: Executor, definition: ModelDefinition): Promise<ModelDefinition | undefined>;
  /** The columns that all the model's devices have: those of its table or template. */
  sharedColumns(executor: Executor, definition: ModelDefinition): Promise<readonly StoredType[]>;
  /** Whether every server version converts some values that are written to a column of another type. */
  readonly takesOtherTypes: boolean;
  /** Whether each device needs `createDevices` before its first write, whatever the server's settings. */
  declaresDevices(definition: ModelDefinition): boolean;
  /** For a failed write that `createDevices` would fix, why the server did not create them itself. */
  whyUncreated(error: unknown): UncreatedReason | undefined;
  /** Gives devices whatever schema they lack. Others may be doing the same. The result is series that they had. */
  createDevices(
    executor: Executor,
    definition: ModelDefinition,
    devices: readonly KeyValues[],
  ): Promise<readonly StoredType[]>;
}
