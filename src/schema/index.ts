export type { SchemaChange, SchemaChangeKind, SchemaNote, SchemaPlan } from './plan.js';
