import { DATA_TYPES } from '../../core/data/data-type.js';
import { startsWithNodes } from '../../core/path.js';
import type { ModelDefinition, TreeStorage } from '../../model/declare/definition.js';
import type { LocationDialect } from '../contract/location-dialect.js';

function nested(a: readonly string[], b: readonly string[]): boolean {
  return startsWithNodes(a, b) || startsWithNodes(b, a);
}

function shape({ fields }: ModelDefinition): string {
  return JSON.stringify(fields.map((field) => [field.name, field.type]).sort());
}

export const treeLocations: LocationDialect = {
  prefixed(definition, prefix) {
    const storage = definition.storage as TreeStorage;
    const move = (nodes: readonly string[]): string[] =>
      nodes.map((node, at) => (at === 1 ? prefix + node : node));
    const template = storage.template === null ? null : prefix + storage.template;
    return { ...storage, path: move(storage.path), database: move(storage.database), template };
  },

  clash(one, other) {
    const [a, b] = [one.storage as TreeStorage, other.storage as TreeStorage];
    if (nested(a.path, b.path)) {
      // A template covers every depth below its path; plain series clash only where devices can coincide.
      const apart = a.path.length + one.keys.length !== b.path.length + other.keys.length;
      if (a.template !== null || b.template !== null || !apart) return 'overlapping paths';
    }
    if (a.database.length !== b.database.length && nested(a.database, b.database)) return 'nested databases';
    const sharesTemplate = a.template !== null && a.template === b.template;
    const differs = sharesTemplate && (a.aligned !== b.aligned || shape(one) !== shape(other));
    return differs ? `different fields in the template '${a.template}'` : undefined;
  },

  // A path's nodes go by position, so renaming a key changes nothing.
  identity: ({ storage, keys }) => ({
    location: (storage as TreeStorage).path,
    keys: keys.map(({ type }) => type),
  }),

  warnings: ({ name, fields }) =>
    fields
      .filter(({ type, encoding }) => encoding !== null && DATA_TYPES[type].lossyEncodings.includes(encoding))
      .map(
        ({ property, type, encoding }) =>
          `${name}.${property}: the encoding ${encoding} is lossy for ${type}, so values can come back changed. GORILLA is exact.`,
      ),
};
