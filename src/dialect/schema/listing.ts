import type { Executor } from '../../session/executor.js';

/** The result of a `SHOW` or `DESC`, each row as text by column name. A null cell is left out. */
export async function listing<Required extends string, Nullable extends string = never>(
  executor: Executor,
  sql: string,
): Promise<(Record<Required, string> & Partial<Record<Nullable, string>>)[]> {
  const { columns, rows } = await executor.queryRows(sql);
  return rows.map((row) => {
    const cells: Record<string, string> = {};
    columns.forEach(({ name }, at) => {
      if (row[at] !== null) cells[name] = String(row[at]);
    });
    return cells as Record<Required, string> & Partial<Record<Nullable, string>>;
  });
}

/** A listing's TTL cell in milliseconds; `null` for none. */
export function listedTtl(cell: string): number | null {
  const millis = Number(cell);
  return Number.isSafeInteger(millis) ? millis : null;
}
