import type { DataTypeName } from '../../../core/data/data-type.js';
import { quoteIdentifier } from '../../../core/literal.js';
import { StatusCode, tolerating } from '../../../core/server/status-codes.js';
import type { TableStorage } from '../../../model/declare/definition.js';
import type { Executor } from '../../../session/executor.js';
import { listedTtl, listing } from '../../schema/listing.js';
import type { StoredColumn } from '../../contract/schema-dialect.js';

type TableName = Pick<TableStorage, 'database' | 'table'>;

export interface ListedTable {
  readonly ttl: number | null;
  /** A view of tree data can only be read. */
  readonly isView: boolean;
}

export interface TableLayout {
  /** The name of the time column. */
  readonly time: string;
  /** All others. */
  readonly columns: readonly StoredColumn[];
}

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

  /** By name; `undefined` when there is no such database. */
  async tables(database: string): Promise<Map<string, ListedTable> | undefined> {
    const sql = `SHOW TABLES DETAILS FROM ${quoteIdentifier(database)}`;
    const rows = await listing<'TableName' | 'TTL(ms)', 'TableType'>(this.executor, sql).catch(
      tolerating(StatusCode.NoDatabase),
    );
    return (
      rows &&
      new Map(
        rows.map((row) => [
          row.TableName,
          { ttl: listedTtl(row['TTL(ms)']), isView: row.TableType?.includes('VIEW') ?? false },
        ]),
      )
    );
  }

  /** `undefined` when there is no such table. */
  async describe(table: TableName): Promise<TableLayout | undefined> {
    const sql = `DESC ${qualifiedName(table)}`;
    const rows = await listing<'ColumnName' | 'DataType' | 'Category'>(this.executor, sql).catch(
      tolerating(StatusCode.NoDatabase, StatusCode.NoTable),
    );
    if (!rows) return undefined;
    return {
      time: rows.find((row) => row.Category === 'TIME')?.ColumnName ?? 'time',
      columns: rows
        .filter((row) => row.Category in ROLES)
        .map((row) => ({
          name: row.ColumnName,
          type: row.DataType as DataTypeName,
          role: ROLES[row.Category]!,
        })),
    };
  }

  /** All but the time; `undefined` when there is no such table. */
  async columns(table: TableName): Promise<readonly StoredColumn[] | undefined> {
    return (await this.describe(table))?.columns;
  }
}
