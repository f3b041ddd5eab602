import { quoteIdentifier } from '../core/literal.js';
import { quoteNode } from '../core/path.js';
import type { ModelDefinition, StorageKind } from '../model/declare/definition.js';
import type { LocationDialect } from './contract/location-dialect.js';
import type { ReadDialect } from './contract/read-dialect.js';
import type { SchemaDialect } from './contract/schema-dialect.js';
import { tableLocations } from './table/locations.js';
import { tableReads } from './table/reads.js';
import { tableSchema } from './table/schema/schema.js';
import { tableWrites } from './table/writes.js';
import { treeLocations } from './tree/locations.js';
import { treeReads } from './tree/reads.js';
import { treeSchema } from './tree/schema/schema.js';
import { treeWrites } from './tree/writes.js';
import type { WriteDialect } from './contract/write-dialect.js';

/** All that differs between IoTDB's tree and table models. */
export interface Dialect {
  readonly kind: StorageKind;
  /** A name as one identifier of the dialect's SQL. */
  quoteName(name: string): string;
  readonly locations: LocationDialect;
  readonly reads: ReadDialect;
  readonly writes: WriteDialect;
  readonly schema: SchemaDialect;
}

export const DIALECTS: Readonly<Record<StorageKind, Dialect>> = {
  tree: {
    kind: 'tree',
    quoteName: quoteNode,
    locations: treeLocations,
    reads: treeReads,
    writes: treeWrites,
    schema: treeSchema,
  },
  table: {
    kind: 'table',
    quoteName: quoteIdentifier,
    locations: tableLocations,
    reads: tableReads,
    writes: tableWrites,
    schema: tableSchema,
  },
};

export function dialectOf(definition: ModelDefinition): Dialect {
  return DIALECTS[definition.storage.kind];
}

/** The dialect to log in with. A table session fails on a server without that model, which is best said at once. */
export function loginDialect(definitions: readonly ModelDefinition[]): Dialect {
  return definitions.map(dialectOf).includes(DIALECTS.table) ? DIALECTS.table : DIALECTS.tree;
}
