import type { StoredValue } from '../../core/data/data-type.js';
import { storedCell } from '../../wire/column.js';
import { PagedCursor } from './cursor.js';
import type { Cursor, ResultRows } from '../executor.js';
import type { NodeConnection } from './node-connection.js';

/** Enough for a listing to arrive in one page. */
const LISTING_ROWS = 10_000;

/** Reads a cursor to its end. */
export async function readRows(cursor: Cursor): Promise<ResultRows> {
  const { columns } = cursor;
  const rows: (StoredValue | null)[][] = [];
  for (let block = await cursor.next(); block; block = await cursor.next()) {
    for (let row = 0; row < block.length; row++) {
      rows.push(block.columns.map((column, at) => storedCell(columns[at]!.type, column, row)));
    }
  }
  return { columns, rows };
}

/** Each row as an object keyed by column name. */
export function recordsOf({ columns, rows }: ResultRows): Record<string, StoredValue | null | undefined>[] {
  return rows.map((row) => Object.fromEntries(columns.map(({ name }, at) => [name, row[at]])));
}

/** One of the client's own statements, on that very connection and without retries. */
export async function queryOn(connection: NodeConnection, sql: string): Promise<ResultRows> {
  const reply = await connection.execute(sql, LISTING_ROWS);
  connection.check(reply.status);
  return readRows(new PagedCursor(connection, reply, { fetchSize: LISTING_ROWS }));
}
