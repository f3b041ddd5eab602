import { TableCatalog } from '../../src/dialect/table/schema/catalog.js';
import type { Executor } from '../../src/session/executor.js';
import type { FoundModel, Warn } from './found-model.js';

/** The tables of the databases that are `wanted`; with `only`, just those of that name. */
export async function surveyTables(
  executor: Executor,
  wanted: (database: string) => boolean,
  warn: Warn,
  only?: string,
): Promise<FoundModel[]> {
  const catalog = new TableCatalog(executor);
  const found: FoundModel[] = [];
  for (const database of (await catalog.databases()).filter(wanted)) {
    for (const [table, { ttl, isView }] of (await catalog.tables(database)) ?? []) {
      if (only !== undefined && table !== only) continue;
      if (isView) warn(`${database}.${table} is a view of tree data, so its class can only be read.`);
      const columns = (await catalog.columns({ database, table })) ?? [];
      found.push({
        storage: { kind: 'table', database, table },
        ttl,
        keys: columns.filter(({ role }) => role === 'key').map(({ name }) => name),
        columns: columns.filter(({ role }) => role !== 'key'),
      });
    }
  }
  return found;
}
