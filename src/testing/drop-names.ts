import { quoteIdentifier } from '../core/literal.js';
import { joinPath, parsePath, quoteNode } from '../core/path.js';
import type { Executor } from '../session/executor.js';
import { SessionPool, type SessionOptions, TableSessionPool } from '../session/index.js';

async function listed(pool: Executor, sql: string): Promise<string[]> {
  return (await pool.queryRows(sql)).rows.map(([name]) => String(name));
}

/** Drops the databases, of both data models, and the templates that `isOurs` picks. It is given the node after `root`. */
export async function dropNames(login: SessionOptions, isOurs: (name: string) => boolean): Promise<void> {
  const tree = new SessionPool(login);
  const tables = new TableSessionPool(login);
  try {
    for (const nodes of (await listed(tree, 'SHOW DATABASES')).map(parsePath)) {
      if (isOurs(nodes[1] ?? '')) await tree.executeNonQueryStatement(`DELETE DATABASE ${joinPath(nodes)}`);
    }
    // Deleting a database has unset its templates, which only now can go.
    for (const name of (await listed(tree, 'SHOW DEVICE TEMPLATES')).filter(isOurs)) {
      await tree.executeNonQueryStatement(`DROP DEVICE TEMPLATE ${quoteNode(name)}`);
    }
    if (parseInt((await tree.serverInfo()).version) < 2) return;
    for (const name of (await listed(tables, 'SHOW DATABASES')).filter(isOurs)) {
      await tables.executeNonQueryStatement(`DROP DATABASE IF EXISTS ${quoteIdentifier(name)}`);
    }
  } finally {
    await Promise.all([tree.close(), tables.close()]);
  }
}
