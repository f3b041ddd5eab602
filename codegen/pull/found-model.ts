import type { StoredColumn } from '../../src/dialect/contract/schema-dialect.js';
import type { TableStorage, TreeStorage } from '../../src/model/declare/definition.js';

export interface FoundColumn extends StoredColumn {
  /** Only some of the model's devices have it. */
  readonly sparse?: boolean;
}

/** A place on the server that one class can describe. */
export interface FoundModel {
  readonly storage: TreeStorage | TableStorage;
  readonly ttl: number | null;
  /** A table's tags; in the tree, `null` for each node below the path. */
  readonly keys: readonly (string | null)[];
  readonly columns: readonly FoundColumn[];
}

/** Hears of what could not be pulled, and why. */
export type Warn = (message: string) => void;
