import { TSDataType } from '../../core/data/data-type.js';
import { quoteNode } from '../../core/path.js';
import type { TreeStorage } from '../../model/declare/definition.js';
import type { WriteDialect } from '../contract/write-dialect.js';

/** Every tablet repeats its names, so the plain ones go as they are. */
const NEEDS_NO_QUOTES = /^[A-Za-z_]\w*$/;

const node = (name: string): string => (NEEDS_NO_QUOTES.test(name) ? name : quoteNode(name));

export const treeWrites: WriteDialect = {
  keysAreColumns: false,
  tabletSchema: ({ storage }, fields) => ({
    measurements: fields.map(({ name }) => node(name)),
    types: fields.map(({ type }) => TSDataType[type]),
    aligned: (storage as TreeStorage).aligned,
  }),
  deviceNamer({ storage }) {
    const path = (storage as TreeStorage).path.map(node).join('.');
    return (keys) => keys.reduce<string>((device, key) => `${device}.${node(String(key))}`, path);
  },
  address: (_, device) => ({ target: device! }),
};
