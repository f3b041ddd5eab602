export type { SchemaChange, SchemaChangeKind, SchemaNote, SchemaPlan } from './plan.js';
export type { PushOptions, Schema } from './schema.js';
