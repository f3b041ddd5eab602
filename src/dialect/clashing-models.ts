import { ModelError } from '../core/errors.js';
import type { ModelDefinition } from '../model/declare/definition.js';
import { dialectOf } from './dialect.js';

/** Refuses models that would read or change each other's data. */
export function refuseClashingModels(definitions: readonly ModelDefinition[]): void {
  definitions.forEach((one, at) => {
    const dialect = dialectOf(one);
    for (const other of definitions.slice(at + 1)) {
      const shared = dialectOf(other) === dialect && dialect.locations.clash(one, other);
      if (shared)
        throw new ModelError(`${one.name} and ${other.name} have ${shared}. Give each a place of its own.`);
    }
  });
}
