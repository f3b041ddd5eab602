import type { TableStorage } from '../../model/declare/definition.js';
import type { LocationDialect } from '../contract/location-dialect.js';

export const tableLocations: LocationDialect = {
  prefixed(definition, prefix) {
    const storage = definition.storage as TableStorage;
    return { ...storage, database: prefix + storage.database };
  },

  clash(one, other) {
    const [a, b] = [one.storage as TableStorage, other.storage as TableStorage];
    return a.database === b.database && a.table === b.table ? 'the same table' : undefined;
  },

  identity({ storage, keys }) {
    const { database, table } = storage as TableStorage;
    return { location: [database, table], keys: keys.map(({ name, type }) => `${type} ${name}`) };
  },

  // A table's columns take no encoding, so none is lossy.
  warnings: () => [],
};
