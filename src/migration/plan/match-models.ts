import { dialectOf } from '../../dialect/dialect.js';
import { placeOf } from '../../dialect/migration/migration-dialects.js';
import type { ModelDefinition } from '../../model/declare/definition.js';

/** The path or table, whatever the keys. */
export function locationOf(definition: ModelDefinition): string {
  return JSON.stringify([
    definition.storage.kind,
    dialectOf(definition).locations.identity(definition).location,
  ]);
}

/** Pairs items that alone share a key on each side, trying each way of making one on those that are left. */
export function pairUp<T>(
  before: readonly T[],
  after: readonly T[],
  keys: readonly ((item: T) => unknown)[],
): Map<T, T> {
  const earlier = new Map<T, T>();
  for (const keyOf of keys) {
    const taken = new Set(earlier.values());
    const open = after.filter((item) => !earlier.has(item));
    for (const item of open) {
      const alike = (other: T): boolean => keyOf(other) === keyOf(item);
      const candidates = before.filter((other) => !taken.has(other) && alike(other));
      if (candidates.length === 1 && open.filter(alike).length === 1) earlier.set(item, candidates[0]!);
    }
  }
  return earlier;
}

/** For each model that is not new, its earlier version: the one at the same place, or else of the same class. */
export function matchModels(
  before: readonly ModelDefinition[],
  after: readonly ModelDefinition[],
): Map<ModelDefinition, ModelDefinition> {
  return pairUp(before, after, [placeOf, locationOf, ({ name }) => name]);
}

/** Whether two models are in each other's way. */
export function collide(one: ModelDefinition, other: ModelDefinition): boolean {
  if (locationOf(one) === locationOf(other)) return true;
  return dialectOf(one) === dialectOf(other) && dialectOf(one).locations.clash(one, other) !== undefined;
}
