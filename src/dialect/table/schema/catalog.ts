import type { DataTypeName } from '../../../core/data/data-type.js';
import { quoteIdentifier } from '../../../core/literal.js';
import { StatusCode, tolerating } from '../../../core/server/status-codes.js';
import type { TableStorage } from '../../../model/declare/definition.js';
import type { Executor } from '../../../session/executor.js';
import { listedTtl, listing } from '../../schema/listing.js';
import type { StoredColumn } from '../../contract/schema-dialect.js';

type TableName = Pick<TableStorage, 'database' | 'table'>;

const ROLES: Readonly<Record<string, StoredColumn['role']>> = {
  TAG: 'key',
  FIELD: 'field',
  ATTRIBUTE: 'attribute',
};

export function qualifiedName({ database, table }: TableName): string {
  return `${quoteIdentifier(database)}.${quoteIdentifier(table)}`;
}

/** Reads the schema of the table model. */
export class TableCatalog {
  constructor(private readonly executor: Executor) {}

  /** Without the server's own. */
  async databases(): Promise<string[]> {
    const rows = await listing<'Database'>(this.executor, 'SHOW DATABASES');
    return rows.map((row) => row.Database).filter((name) => name !== 'information_schema');
  }

  /** The TTL of each table, by name; `undefined` when there is no such database. */
  async tables(database: string): Promise<Map<string, number | null> | undefined> {
    const sql = `SHOW TABLES FROM ${quoteIdentifier(database)}`;
    const rows = await listing<'TableName' | 'TTL(ms)'>(this.executor, sql).catch(
      tolerating(StatusCode.NoDatabase),
    );
    return rows && new Map(rows.map((row) => [row.TableName, listedTtl(row['TTL(ms)'])]));
  }

  /** All but the time; `undefined` when there is no such table. */
  async columns(table: TableName): Promise<StoredColumn[] | undefined> {
    const sql = `DESC ${qualifiedName(table)}`;
    const rows = await listing<'ColumnName' | 'DataType' | 'Category'>(this.executor, sql).catch(
      tolerating(StatusCode.NoDatabase, StatusCode.NoTable),
    );
    return rows
      ?.filter((row) => row.Category in ROLES)
      .map((row) => ({
        name: row.ColumnName,
        type: row.DataType as DataTypeName,
        role: ROLES[row.Category]!,
      }));
  }
}
