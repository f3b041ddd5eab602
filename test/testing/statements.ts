import { Session } from '../../src/session/index.js';

/** Runs statements on a new session that never retries, and gives the rows of the last. */
export async function runOnce(server, ...statements: string[]) {
  const session = new Session({ retry: { attempts: 1 }, ...server });
  await session.open();
  try {
    for (const sql of statements.slice(0, -1)) await session.executeNonQueryStatement(sql);
    return (await session.queryRows(statements.at(-1)!)).rows;
  } finally {
    await session.close();
  }
}
