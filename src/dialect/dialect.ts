import type { ModelDefinition } from '../model/definition.js';
import type { ReadDialect } from './read-dialect.js';
import type { SchemaDialect } from './schema-dialect.js';
import { tableReads } from './table/reads.js';
import { tableSchema } from './table/schema.js';
import { tableWrites } from './table/writes.js';
import { treeReads } from './tree/reads.js';
import { treeSchema } from './tree/schema.js';
import { treeWrites } from './tree/writes.js';
import type { WriteDialect } from './write-dialect.js';

/** All that differs between IoTDB's tree and table models. */
export interface Dialect {
  readonly kind: 'tree' | 'table';
  readonly reads: ReadDialect;
  readonly writes: WriteDialect;
  readonly schema: SchemaDialect;
}

export const DIALECTS: Readonly<Record<Dialect['kind'], Dialect>> = {
  tree: { kind: 'tree', reads: treeReads, writes: treeWrites, schema: treeSchema },
  table: { kind: 'table', reads: tableReads, writes: tableWrites, schema: tableSchema },
};

export function dialectOf(definition: ModelDefinition): Dialect {
  return DIALECTS[definition.storage.kind];
}
