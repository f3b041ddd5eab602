import { ArgumentError } from '../../src/core/errors.js';
import { parsePath } from '../../src/core/path.js';
import { isHistoryDatabase } from '../../src/dialect/migration/history-store.js';
import { explainingDenial } from '../../src/schema/denial.js';
import type { Executor } from '../../src/session/executor.js';
import type { FoundModel, Warn } from './found-model.js';
import { surveyTables } from './survey-tables.js';
import { surveyTree } from './survey-tree.js';

/** A server, and the namespace whose prefix its names have but the classes' do not. */
export interface PullSource {
  executor(kind: 'tree' | 'table'): Executor;
  readonly namespace: string | undefined;
}

function parseScope(scope: string): string[] {
  const literal = scope.replace(/(?:\.\*\*?)+$/, '');
  const nodes = parsePath(literal);
  if (literal.replace(/`[^`]*`/g, '').includes('*') || (nodes[0] !== 'root' && nodes.length > 2)) {
    throw new ArgumentError(
      `Cannot pull '${scope}'. Name a path without wildcards, such as root.wind, a table database, or database.table.`,
    );
  }
  return nodes;
}

function withoutPrefix(model: FoundModel, prefix: string): FoundModel {
  const { storage } = model;
  const strip = (name: string): string => (name.startsWith(prefix) ? name.slice(prefix.length) : name);
  if (storage.kind === 'table')
    return { ...model, storage: { ...storage, database: strip(storage.database) } };
  const move = (nodes: readonly string[]): string[] => nodes.with(1, strip(nodes[1]!));
  const template = storage.template && strip(storage.template);
  return {
    ...model,
    storage: { ...storage, path: move(storage.path), database: move(storage.database), template },
  };
}

async function findAll(source: PullSource, scope: string[] | undefined, warn: Warn): Promise<FoundModel[]> {
  const prefix = source.namespace === undefined ? '' : `${source.namespace}_`;
  const inTree = (path: string[]): Promise<FoundModel[]> =>
    surveyTree(
      source.executor('tree'),
      path.map((node, at) => (at === 1 ? prefix + node : node)),
      // The server keeps its own metrics in root.__system.
      ([, name]) =>
        name!.startsWith(prefix) && !isHistoryDatabase(name!) && (name !== '__system' || path.length > 1),
      warn,
    );

  let found: FoundModel[];
  if (scope === undefined) {
    found = await inTree(['root']);
    const { version } = await source.executor('tree').serverInfo();
    if (!/^[01]\./.test(version)) {
      found.push(...(await surveyTables(source.executor('table'), (name) => name.startsWith(prefix), warn)));
    }
  } else if (scope[0] === 'root') {
    found = await inTree(scope);
  } else {
    const [database, table] = scope.map((name) => name.toLowerCase());
    found = await surveyTables(source.executor('table'), (name) => name === prefix + database, warn, table);
  }
  return found.map((model) => withoutPrefix(model, prefix));
}

/** What the server has in `scope`: a tree path, a table database, `database.table`, or everything. */
export async function survey(
  source: PullSource,
  scope: string | undefined,
  warn: Warn,
): Promise<FoundModel[]> {
  const nodes = scope === undefined ? undefined : parseScope(scope);
  const found = await findAll(source, nodes, warn).catch(explainingDenial('Cannot read the schema'));
  if (found.length > 0) return found;
  throw new ArgumentError(
    `There is nothing to pull ${scope === undefined ? 'on this server' : `at ${scope}`}: no template, series or table. ` +
      "Tree paths start with 'root.', and seeing them takes the privilege READ_SCHEMA.",
  );
}
