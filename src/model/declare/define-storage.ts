// The one file of src/model/ that knows the tree from tables: a declaration is checked before it has a dialect.
import { createHash } from 'node:crypto';
import { durationInNanos } from '../../core/data/duration.js';
import { ModelError } from '../../core/errors.js';
import { isRecord, optionsProblem } from '../../core/input/options.js';
import { nodeProblem, parsePath, quoteNode, startsWithNodes } from '../../core/path.js';
import type { ModelDeclaration } from './declaration.js';
import type { ModelDefinition, StorageKind, TableStorage, TreeStorage } from './definition.js';

type Refuse = (problem: string) => never;

const TREE_DATABASE_NODE = /^[\w`.\u2e80-\u9fff-]+$/;
/** A node that the server keeps without backticks. */
const BARE_NODE = /^(?!\d+$)[\w\u2e80-\u9fff]+$/;
const TABLE_DATABASE = /^[\w`\u2e80-\u9fff-]+$/;
const MAX_DATABASE_LENGTH = 64;

/** What a kind of storage makes of a model's properties. */
interface StorageRules {
  /** Whether keys are stored by name, among the fields. Otherwise they go by position. */
  readonly namesKeys: boolean;
  readonly hasAttributes: boolean;
  readonly hasAliases: boolean;
  /** Ends the message about two properties with one stored name. */
  readonly clashReason: string;
  storedName(name: string): string;
  nameProblem(name: string): string | undefined;
  keyProblem(value: string): string | undefined;
}

const RULES: Readonly<Record<StorageKind, StorageRules>> = {
  tree: {
    namesKeys: false,
    hasAttributes: false,
    hasAliases: true,
    clashReason: '',
    storedName: (name) => name,
    nameProblem: nodeProblem,
    keyProblem: nodeProblem,
  },
  table: {
    namesKeys: true,
    hasAttributes: true,
    hasAliases: false,
    clashReason: ', since tables keep names in lower case',
    storedName: (name) => name.toLowerCase(),
    nameProblem: (name) => (/^(?:root|timestamp)$/i.test(name) ? undefined : nodeProblem(name)),
    keyProblem: () => undefined,
  },
};

export function storageRules({ kind }: ModelDefinition['storage']): StorageRules {
  return RULES[kind];
}

export function hasTemplate(storage: ModelDefinition['storage']): boolean {
  return storage.kind === 'tree' && storage.template !== null;
}

/** Checks the arguments of `@Device`. */
export function defineStorage(declaration: ModelDeclaration): Pick<ModelDefinition, 'storage' | 'ttl'> {
  const { name, location, options = {} } = declaration;
  const refuse: Refuse = (problem) => {
    throw new ModelError(`${name}, @Device: ${problem}.`);
  };
  if (isRecord(location)) {
    if (declaration.options !== undefined) refuse('a table takes all its options in the first argument');
    return { storage: tableStorage(location, refuse), ttl: ttlMillis(location.ttl, refuse) };
  }
  if (typeof location !== 'string')
    return refuse("give a path such as 'root.db.things', or { database, table }");
  if (!isRecord(options)) return refuse('the options must be an object');
  return { storage: treeStorage(location, options, refuse), ttl: ttlMillis(options.ttl, refuse) };
}

/**
 * Users' servers hold templates by these names, so the rule never changes. Names are global to a server:
 * where joining with `_` could give two paths the same one, a hash tells them apart.
 */
export function defaultTemplateName(path: readonly string[]): string {
  const nodes = path.slice(1);
  const joined = nodes.join('_');
  if (nodes.every((node) => /^[A-Za-z0-9]+$/.test(node))) return joined;
  const hash = createHash('sha256').update(JSON.stringify(nodes)).digest('hex').slice(0, 8);
  return `${joined.replace(/\W/g, '_')}_${hash}`;
}

function treeStorage(location: string, options: Record<string, unknown>, refuse: Refuse): TreeStorage {
  const problem = optionsProblem(options, ['database', 'template', 'aligned', 'ttl']);
  if (problem) refuse(problem);

  const path = literalPath(location, 'path', refuse);
  const database =
    options.database === undefined ? path.slice(0, 2) : literalPath(options.database, 'database', refuse);
  if (!startsWithNodes(path, database)) refuse('the database must be the path or one of its ancestors');
  const stored = database.map((node) => (BARE_NODE.test(node) ? node : quoteNode(node))).join('.');
  if (!database.every((node) => TREE_DATABASE_NODE.test(node)) || stored.length > MAX_DATABASE_LENGTH) {
    refuse(
      `the database '${stored}' may have only letters, digits and _, or hyphens and dots, 64 characters at most`,
    );
  }

  const { template = defaultTemplateName(path), aligned = true } = options;
  if (typeof aligned !== 'boolean') return refuse('aligned must be true or false');
  if (template === false) return { kind: 'tree', path, database, template: null, aligned };
  if (typeof template !== 'string' || template === '') return refuse('template must be a name, or false');
  const nameProblem = nodeProblem(template);
  if (nameProblem) refuse(`the template needs another name: ${nameProblem}`);
  return { kind: 'tree', path, database, template, aligned };
}

function literalPath(text: unknown, what: string, refuse: Refuse): string[] {
  let nodes: string[];
  try {
    nodes = parsePath(text as string);
  } catch (error) {
    return refuse(`the ${what} is malformed. ${(error as Error).message.slice(0, -1)}`);
  }
  if (nodes[0] !== 'root' || nodes.length < 2) refuse(`the ${what} must start with 'root.' and a database`);
  if ((text as string).replace(/`[^`]*`/g, '').includes('*')) {
    refuse(`the ${what} holds a wildcard; declare a @Key for each node that varies`);
  }
  const problem = nodes.slice(1).map(nodeProblem).find(Boolean);
  return problem ? refuse(`the ${what} cannot be used: ${problem}`) : nodes;
}

function tableStorage(options: Record<string, unknown>, refuse: Refuse): TableStorage {
  const problem = optionsProblem(options, ['database', 'table', 'ttl']);
  if (problem) refuse(problem);
  const lowerCased = (option: 'database' | 'table', allowed: RegExp, rule: string): string => {
    const name = options[option];
    if (typeof name === 'string' && allowed.test(name)) return name.toLowerCase();
    return refuse(`${option} must be a name ${rule}`);
  };
  const database = lowerCased('database', TABLE_DATABASE, 'of letters, digits, _ and hyphens');
  // The server keeps the name behind 'root.', and counts that too.
  if (`root.${database}`.length > MAX_DATABASE_LENGTH) refuse('database may have 59 characters at most');
  // SQL takes any table name, but a tablet's is parsed as a node of a path.
  const table = lowerCased('table', BARE_NODE, 'of letters, digits and _, and not digits alone');
  return { kind: 'table', database, table };
}

function ttlMillis(ttl: unknown, refuse: Refuse): number | null {
  if (ttl === undefined) return null;
  const nanos = durationInNanos(ttl);
  if (!nanos || nanos % 1_000_000n !== 0n || !Number.isSafeInteger(Number(nanos / 1_000_000n))) {
    return refuse("ttl must be a whole number of milliseconds above 0, or text such as '90d'");
  }
  return Number(nanos / 1_000_000n);
}
