// A table's time column can have any name, and another column can then be named `time`. Models do not declare the
// name, so each client looks it up once.
import { untilAborted } from '../../../core/async/abort.js';
import { quoteIdentifier } from '../../../core/literal.js';
import { StatusCode, tolerating } from '../../../core/server/status-codes.js';
import type { TableStorage } from '../../../model/declare/definition.js';
import type { CallOptions, Executor } from '../../../session/executor.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { qualifiedName, TableCatalog } from './catalog.js';

type Table = Pick<ConnectedModel, 'executor' | 'definition'>;

/** As SQL, by client and table. */
const TIME_COLUMNS = new WeakMap<Executor, Map<string, string>>();

function entryOf({ executor, definition }: Table): [known: Map<string, string>, table: string] {
  if (!TIME_COLUMNS.has(executor)) TIME_COLUMNS.set(executor, new Map());
  return [TIME_COLUMNS.get(executor)!, qualifiedName(definition.storage as TableStorage)];
}

export function isTimeColumnKnown(table: Table): boolean {
  const [known, name] = entryOf(table);
  return known.has(name);
}

/** As SQL. It is `time` until `learnTimeColumn` has found otherwise. */
export function timeColumn(table: Table): string {
  const [known, name] = entryOf(table);
  return known.get(name) ?? 'time';
}

/** Learns nothing of a table that is missing or forbidden; the statement that follows reports that. */
export async function learnTimeColumn(table: Table, { signal }: CallOptions = {}): Promise<void> {
  const [known, name] = entryOf(table);
  if (known.has(name)) return;
  const layout = await untilAborted(
    new TableCatalog(table.executor).describe(table.definition.storage as TableStorage),
    signal,
  ).catch(tolerating(StatusCode.NoPermission));
  if (layout) known.set(name, layout.time === 'time' ? 'time' : quoteIdentifier(layout.time));
}

/** For a table that may have been dropped and made anew. */
export function forgetTimeColumn(table: Table): void {
  const [known, name] = entryOf(table);
  known.delete(name);
}
