import fc from 'fast-check';

export const VALUES = {
  BOOLEAN: fc.boolean(),
  INT32: fc.integer(),
  INT64: fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  FLOAT: fc.float(),
  DOUBLE: fc.double(),
  TEXT: fc.string({ unit: 'binary', maxLength: 60, size: 'max' }),
  STRING: fc.string(),
  TIMESTAMP: fc.integer({ min: -9e12, max: 9e12 }).map((millis) => new Date(millis)),
  DATE: fc
    .date({ min: new Date('1000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
    .map((day) => day.toISOString().slice(0, 10)),
  BLOB: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
};
const MILLIS = fc.integer({ min: -9e12, max: 9e12 });
export const TIMES = {
  date: MILLIS.map((millis) => new Date(millis)),
  ms: MILLIS,
  us: MILLIS.map((millis) => BigInt(millis) * 1000n),
  ns: MILLIS.map((millis) => BigInt(millis) * 1_000_000n),
};
