import type { KeyValues, ModelDefinition } from '../../model/declare/definition.js';
import type { Executor } from '../../session/executor.js';
import type { LiveSchema, StoredColumn } from './schema-dialect.js';

/** What the server keeps of a device apart from its rows. Both maps are by the stored name of a field. */
export interface DeviceState {
  readonly keys: KeyValues;
  /** In a table. Null ones are left out. */
  readonly attributes: ReadonlyMap<string, string>;
  /** The plain series that have an alias, tags or attributes. */
  readonly labels: ReadonlyMap<string, StoredColumn>;
}

/** What migrations need of a data model beyond what `push` does. */
export interface MigrationDialect {
  /** Tells a model from every other of a program. Migration files hold it, so it never changes. */
  placeOf(definition: ModelDefinition): string;
  /** The storage as the arguments of `@Device`, with every default written out. Migration files hold it. */
  deviceArguments(definition: ModelDefinition): Readonly<Record<string, string | boolean>>;
  /** The first node or name of the model's database, which is where a namespace's prefix goes. */
  databaseName(definition: ModelDefinition): string;
  /** Places called `name` that could hold the model's rows for a while, the best first. */
  stagingPlaces(definition: ModelDefinition, name: string): ModelDefinition['storage'][];
  /** What `inspect` would find for `definition` on a server that has just `before`, or nothing. */
  assumedSchema(definition: ModelDefinition, before: ModelDefinition | undefined): LiveSchema;
  /** Why the rows of one model cannot move to another, which is of this dialect. */
  moveProblem(from: ModelDefinition, to: ModelDefinition): string | undefined;

  /** The SQL that erases one field; `undefined` where only moving the rows can do that. */
  dropFieldSql(definition: ModelDefinition, name: string): string | undefined;
  /** The SQL of `remove`, to show. */
  removalSql(definition: ModelDefinition): string[];
  /** Erases a model's data and schema, or what an interrupted call left of them. The database stays. */
  remove(executor: Executor, definition: ModelDefinition): Promise<void>;
  /** What `remove` would erase although a scan of the model does not show it, each with the way out. */
  removalObstacles(executor: Executor, definition: ModelDefinition): Promise<string[]>;
  /** What keeps `to` from being created after all of `leaving`, which include `from`, are removed. */
  reuseObstacles(
    executor: Executor,
    from: ModelDefinition,
    to: ModelDefinition,
    leaving: readonly ModelDefinition[],
  ): Promise<string[]>;

  /** The model's devices, also those without rows. Keys are given as text. */
  readDevices(executor: Executor, definition: ModelDefinition): Promise<DeviceState[]>;
  /** Gives the model these devices, and resolves to the number whose stored values had to change. */
  writeDevices(
    executor: Executor,
    definition: ModelDefinition,
    devices: readonly DeviceState[],
  ): Promise<number>;
}
