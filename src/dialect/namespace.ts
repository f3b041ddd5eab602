import { ArgumentError } from '../core/errors.js';
import type { ModelDefinition } from '../model/declare/definition.js';
import { dialectOf } from './dialect.js';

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
  return { ...definition, storage: dialectOf(definition).locations.prefixed(definition, prefix) };
}
