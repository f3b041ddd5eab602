/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- includeCalls provides what the interface declares. */
import { includeCalls } from './call-group.js';
import { InsertCalls } from './insert-calls.js';
import { QueryCalls } from './query-calls.js';
import { SchemaCalls } from './schema-calls.js';
import { SqlCalls } from './sql-calls.js';
import { TemplateCalls } from './template-calls.js';

/** Every call of the tree model. `Session` and `SessionPool` differ only in how they get a connection. */
export abstract class TreeCalls extends SqlCalls {}
export interface TreeCalls extends SchemaCalls, TemplateCalls, InsertCalls, QueryCalls {}

includeCalls(TreeCalls, [SchemaCalls, TemplateCalls, InsertCalls, QueryCalls]);
