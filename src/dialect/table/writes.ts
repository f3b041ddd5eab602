import { TSDataType } from '../../core/data/data-type.js';
import type { TableStorage } from '../../model/declare/definition.js';
import { ColumnCategory } from '../../wire/encoded-tablet.js';
import type { WriteDialect } from '../contract/write-dialect.js';

export const tableWrites: WriteDialect = {
  keysAreColumns: true,
  tabletSchema: ({ storage, keys }, fields, attributes) => ({
    measurements: [...fields, ...keys, ...attributes].map(({ name }) => name),
    types: [
      ...fields.map(({ type }) => TSDataType[type]),
      ...[...keys, ...attributes].map(() => TSDataType.STRING),
    ],
    aligned: true,
    table: {
      database: (storage as TableStorage).database,
      categories: [
        ...fields.map(() => ColumnCategory.FIELD),
        ...keys.map(() => ColumnCategory.TAG),
        ...attributes.map(() => ColumnCategory.ATTRIBUTE),
      ],
    },
  }),
  deviceNamer({ storage }) {
    const { database, table } = storage as TableStorage;
    return (keys) => `${database}.${table}${JSON.stringify(keys)}`;
  },
  address: ({ storage }, device) => ({ target: (storage as TableStorage).table, device }),
};
