import { expect } from 'chai';
import fc from 'fast-check';
import { TSDataType } from '../../src/core/data/data-type.js';
import { ColumnCategory } from '../../src/wire/encoded-tablet.js';
import { encodeTablet } from '../../src/wire/tablet-encoder.js';
import { deviceKeys, selectRows } from '../../src/wire/tablet-rows.js';
import { i32, i64 } from '../session/support/stand-in.js';

type Row = [time: number, tag: string | null, value: number | null];

const SCHEMA = {
  measurements: ['k', 'v'],
  types: [TSDataType.STRING, TSDataType.INT32],
  aligned: false,
  table: { database: 'db', categories: [ColumnCategory.TAG, ColumnCategory.FIELD] },
};
const time = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.maxSafeInteger());
const tag = fc.option(fc.constantFrom('', 'a', 'é', 'x'.repeat(5000)));
const ROWS = fc.array(fc.tuple(time, tag, fc.option(fc.integer())), { minLength: 1, maxLength: 20 });

const sorted = (rows: Row[]) => rows.toSorted(([a], [b]) => Math.sign(a - b));

function encoded(rows: Row[]) {
  const columns = [1, 2].map((at) => ({ cells: rows.map((row) => row[at]) }));
  return encodeTablet(
    't',
    SCHEMA,
    rows.length,
    rows.map(([at]) => at),
    columns,
  );
}

/** The format, spelt out cell by cell. */
function spelt(rows: Row[]): string[] {
  const bitmaps = [1, 2].map((at) => {
    const mask = rows.reduce((bits, row, place) => bits | (row[at] === null ? 1 << place : 0), 0);
    return mask === 0
      ? Buffer.of(0)
      : Buffer.of(
          1,
          ...i32(mask)
            .reverse()
            .subarray(0, Math.floor(rows.length / 8) + 1),
        );
  });
  const values = [
    ...rows.flatMap(([, text]) => [i32(Buffer.byteLength(text ?? '')), Buffer.from(text ?? '')]),
    ...rows.map(([, , value]) => i32(value ?? 0)),
    ...(rows.flat().includes(null) ? bitmaps : []),
  ];
  return [rows.map(([at]) => i64(BigInt(at))), values].map((parts) => Buffer.concat(parts).toString('hex'));
}

const hexOf = ({ timestamps, values }: ReturnType<typeof encoded>) =>
  [timestamps, values].map((bytes) => Buffer.from(bytes).toString('hex'));

describe('an encoded tablet', () => {
  it('holds its rows stably sorted by time', () => {
    fc.assert(
      fc.property(ROWS, (rows) => void expect(hexOf(encoded(rows))).to.deep.equal(spelt(sorted(rows)))),
      { seed: 3 },
    );
  });

  it('can be parted by any choice of rows', () => {
    const property = fc.property(ROWS.map(sorted), fc.nat(), (rows, mask) => {
      const chosen = [...rows.keys()].filter((row) => row === 0 || (mask >> row) & 1);
      const [part] = selectRows(encoded(rows), [chosen]);
      expect([part!.rowCount, hexOf(part!)]).to.deep.equal([
        chosen.length,
        spelt(chosen.map((row) => rows[row]!)),
      ]);
    });
    fc.assert(property, { seed: 3 });
  });

  it('tells which rows belong to one device', () => {
    const property = fc.property(ROWS.map(sorted), (rows) => {
      const [keys, tags] = [deviceKeys(encoded(rows), rows.length), rows.map((row) => row[1])];
      expect(keys.map((key) => keys.indexOf(key))).to.deep.equal(tags.map((it) => tags.indexOf(it)));
    });
    fc.assert(property, { seed: 3 });
  });
});
