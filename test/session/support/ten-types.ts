import { type CellValue, TSDataType } from '../../../src/session/index.js';

export const TYPE_NAMES = [
  'BOOLEAN',
  'INT32',
  'INT64',
  'FLOAT',
  'DOUBLE',
  'TEXT',
  'TIMESTAMP',
  'DATE',
  'BLOB',
  'STRING',
] as const;
export const TYPES = TYPE_NAMES.map((name) => TSDataType[name]);
export const NAMES = TYPE_NAMES.map((_, at) => `c${at}`);
export const SCHEMAS = NAMES.map((name, at) => ({ name, type: TYPES[at]! }));

export const FULL_ROW: CellValue[] = [
  true,
  -2147483648,
  9007199254740993n,
  1.5,
  -0.1,
  '温度🙂',
  1709164800123n,
  '2024-02-29',
  Buffer.of(0x61, 0, 0xff, 0x80),
  "it's",
];
export const EMPTY_ROW: CellValue[] = [
  false,
  0,
  -(2n ** 63n),
  0,
  0,
  '',
  0n,
  '1000-01-01',
  Buffer.alloc(0),
  '',
];

/** The full row, the empty one, and then the full row with each cell null in turn. */
export const ROWS: CellValue[][] = [
  FULL_ROW,
  EMPTY_ROW,
  ...FULL_ROW.map((_, gap) => FULL_ROW.map((cell, at) => (at === gap ? null : cell))),
];
