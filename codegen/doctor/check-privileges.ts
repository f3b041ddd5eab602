import { groupedBy } from '../../src/core/batches.js';
import { quoteIdentifier } from '../../src/core/literal.js';
import { joinPath, parsePath, quoteNode, startsWithNodes } from '../../src/core/path.js';
import { hasFeature } from '../../src/core/server/versions.js';
import type { ModelDefinition, StorageKind } from '../../src/model/declare/definition.js';
import type { Executor } from '../../src/session/executor.js';
import type { Finding } from './finding.js';

interface Grant {
  readonly kind: StorageKind;
  /** A path pattern, `database.table`, or empty for the whole server. */
  readonly scope: string;
  readonly privilege: string;
}

/** What reading and writing need. */
const NEEDED = {
  tree: ['READ_DATA', 'WRITE_DATA', 'READ_SCHEMA', 'WRITE_SCHEMA'],
  table: ['SELECT', 'INSERT'],
};

async function grantsOf(executor: Executor, kind: StorageKind, quotedUser: string): Promise<Grant[]> {
  const { rows } = await executor.queryRows(`LIST PRIVILEGES OF USER ${quotedUser}`);
  return rows.map(([, scope, privilege]) => ({
    kind,
    scope: String(scope ?? ''),
    privilege: String(privilege),
  }));
}

function covers({ kind, scope, privilege }: Grant, needed: string, { storage }: ModelDefinition): boolean {
  // The right to write a path includes the right to read it.
  if (kind !== storage.kind || scope === '' || ![needed, needed.replace('READ', 'WRITE')].includes(privilege))
    return false;
  if (storage.kind === 'table') {
    return ['*.*', `${storage.database}.*`, `${storage.database}.${storage.table}`].includes(scope);
  }
  return scope.endsWith('.**') && startsWithNodes(storage.path, parsePath(scope).slice(0, -1));
}

function grantStatement(privileges: readonly string[], { storage }: ModelDefinition, user: string): string {
  return storage.kind === 'tree'
    ? `GRANT ${privileges.join(', ')} ON ${joinPath(storage.path)}.** TO USER ${quoteNode(user)}`
    : `GRANT ${privileges.join(', ')} ON TABLE ${quoteIdentifier(storage.database)}.${quoteIdentifier(storage.table)} TO USER ${quoteIdentifier(user)}`;
}

/** Lists the user's privileges, and those that are missing for reading and writing the models. */
export async function checkPrivileges(
  executorFor: (kind: StorageKind) => Executor,
  user: string,
  models: readonly ModelDefinition[],
): Promise<Finding[]> {
  const topic = 'privileges';
  if (user === 'root') return [{ topic, level: 'ok', text: 'root has all' }];
  const { version } = await executorFor('tree').serverInfo();
  const hasTableGrants = hasFeature(version, 'tablePrivileges');
  const grants = [
    ...(await grantsOf(executorFor('tree'), 'tree', quoteNode(user))),
    ...(hasTableGrants ? await grantsOf(executorFor('table'), 'table', quoteIdentifier(user)) : []),
  ];
  const findings = [...groupedBy(grants, ({ scope }) => scope)].map(([scope, held]): Finding => {
    const names = [...new Set(held.map(({ privilege }) => privilege))].sort();
    return { topic, level: 'ok', text: `${user} has ${names.join(', ')}${scope && ` on ${scope}`}` };
  });
  if (grants.length === 0) {
    findings.push({
      topic,
      level: 'warning',
      text: `${user} has none`,
      cure: 'Have root grant the privileges that your models need.',
    });
  }
  for (const model of models) {
    const { kind } = model.storage;
    const missing = NEEDED[kind].filter((needed) => !grants.some((grant) => covers(grant, needed, model)));
    if (missing.length === 0) continue;
    findings.push(
      kind === 'table' && !hasTableGrants
        ? {
            topic,
            level: 'problem',
            text: `on this version only root can write ${model.name}`,
            cure: 'Connect as root, or upgrade the server.',
          }
        : {
            topic,
            level: 'problem',
            text: `${model.name} needs ${missing.join(', ')}`,
            cure: `As root, in a ${kind} session: ${grantStatement(missing, model, user)}`,
          },
    );
  }
  return findings;
}
