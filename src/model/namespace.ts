import { ArgumentError } from '../core/errors.js';
import type { ModelDefinition } from './definition.js';

/** Has no `_`, so that no namespace's names can be taken for another's. */
const NAMESPACE = /^[a-z][a-z0-9]{0,23}$/;

export function checkNamespace(namespace: unknown): string {
  if (typeof namespace === 'string' && NAMESPACE.test(namespace)) return namespace;
  throw new ArgumentError('namespace must be 1 to 24 lower-case letters and digits, starting with a letter.');
}

/** The same model with `<namespace>_` before the names of its database and its template. */
export function inNamespace(definition: ModelDefinition, namespace: string | undefined): ModelDefinition {
  if (namespace === undefined) return definition;
  const prefix = `${checkNamespace(namespace)}_`;
  const { storage } = definition;
  if (storage.kind === 'table')
    return { ...definition, storage: { ...storage, database: prefix + storage.database } };
  const move = (nodes: readonly string[]): string[] =>
    nodes.map((node, at) => (at === 1 ? prefix + node : node));
  const template = storage.template === null ? null : prefix + storage.template;
  return {
    ...definition,
    storage: { ...storage, path: move(storage.path), database: move(storage.database), template },
  };
}
