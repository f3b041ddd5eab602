import { expect } from 'chai';
import fc from 'fast-check';
import type { DataTypeName } from '../../src/core/data/data-type.js';
import { type ResultBlock, storedCell } from '../../src/wire/column.js';
import { decodeBlock } from '../../src/wire/result-block.js';
import { i32, i64 } from '../session/support/stand-in.js';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

function cellsOf(block: ResultBlock, at: number, type: DataTypeName) {
  return Array.from({ length: block.length }, (_, row) => storedCell(type, block.columns[at]!, row));
}

function bits(flags: boolean[]): Buffer {
  const digits = flags
    .map(Number)
    .join('')
    .padEnd(Math.ceil(flags.length / 8) * 8, '0');
  return Buffer.from((digits.match(/.{8}/g) ?? []).map((byte) => parseInt(byte, 2)));
}

const sized = (bytes: Uint8Array) => Buffer.concat([i32(bytes.length), bytes]);
const viewed = (width: number, set: (view: DataView) => void) => {
  const bytes = Buffer.alloc(width);
  set(new DataView(bytes.buffer));
  return bytes;
};

/** Type, its physical id, its encoding, its values, and the bytes of one. */
const KINDS: [DataTypeName, number, number, fc.Arbitrary<unknown>, (value: never) => Buffer][] = [
  ['BOOLEAN', 0, 0, fc.boolean(), () => Buffer.alloc(0)],
  ['INT32', 1, 1, fc.integer(), i32],
  ['TIMESTAMP', 2, 2, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), i64],
  ['FLOAT', 3, 1, fc.float(), (value) => viewed(4, (view) => view.setFloat32(0, value))],
  ['DOUBLE', 4, 2, fc.double(), (value) => viewed(8, (view) => view.setFloat64(0, value))],
  [
    'STRING',
    5,
    3,
    fc.constantFrom('', 'ab', 'ac', 'bb', '温🙂'),
    (value: string) => sized(Buffer.from(value)),
  ],
  ['BLOB', 5, 3, fc.uint8Array().map((bytes) => Buffer.from(bytes)), sized],
];

describe('a result block', () => {
  it('is read as a server sent it, in the order that is asked for', () => {
    const bytes = Buffer.concat([
      hex('00000003 01 05 00 00000003 02 01 03 00 00'),
      ...[1n, 2n, 3n].map(i64),
      hex('01 40 00000007 00000009  01 20 00000001 61 00000001 62  01 40 a0'),
    ]);
    const sources = [
      { index: 2, type: 'BOOLEAN' },
      { index: 0, type: 'INT32' },
      { index: 1, type: 'TEXT' },
      { index: -1, type: 'TIMESTAMP' },
    ] as const;
    const block = decodeBlock(bytes, sources);
    expect(sources.map(({ type }, at) => cellsOf(block, at, type))).to.deep.equal([
      [true, null, true],
      [7, null, 9],
      ['a', 'b', null],
      [1n, 2n, 3n],
    ]);
    expect([...(block.columns[1]!.values as Int32Array)]).to.deep.equal([7, 0, 9]);
  });

  for (const [type, physical, encoding, values, bytesOf] of KINDS) {
    it(`gives back any ${type} column, plain or as a run, in memory of its own`, () => {
      const column = fc.array(fc.option(values), { minLength: 1, maxLength: 40 });
      const property = fc.property(column, fc.boolean(), (cells, run) => {
        const sent = run ? cells.slice(0, 1) : cells;
        const bytes = Buffer.concat([
          i32(1),
          Buffer.of(physical),
          i32(cells.length),
          Buffer.of(4, run ? 4 : encoding),
          hex('02 00'),
          i64(5n),
          run ? Buffer.of(encoding) : Buffer.of(),
          sent.includes(null) ? Buffer.of(1, ...bits(sent.map((cell) => cell === null))) : Buffer.of(0),
          ...(type === 'BOOLEAN'
            ? [bits(sent.map(Boolean))]
            : sent.filter((cell) => cell !== null).map((cell) => bytesOf(cell as never))),
        ]);
        const block = decodeBlock(bytes, [{ index: 0, type }]);
        bytes.fill(0xee);
        expect(cellsOf(block, 0, type)).to.deep.equal(run ? cells.map(() => cells[0]) : cells);
        expect([[...block.times], block.columns[0]!.constant]).to.deep.equal([cells.map(() => 5n), run]);
      });
      fc.assert(property, { seed: 3 });
    });
  }

  it('gives its memory to one later block, and only once it is released', () => {
    const decode = (value: number) => {
      const bytes = Buffer.concat([hex('00000001 01 00000001 02 01 00'), i64(5n), hex('00'), i32(value)]);
      return decodeBlock(bytes, [{ index: 0, type: 'INT32' }]);
    };
    const [kept, released] = [decode(1), decode(2)];
    released.release();
    const heir = decode(3);
    released.release();
    const blocks = [kept, heir, decode(4)];
    expect(heir.times.buffer).to.equal(released.times.buffer);
    expect(blocks.map(({ columns }) => columns[0].values[0])).to.deep.equal([1, 3, 4]);
  });

  it('takes nulls of any type for nulls, and refuses values of another type', () => {
    const run = (cell: string) => hex(`00000001 01 00000002 04 04 02 00 0000000000000005 01 ${cell}`);
    const sources = [{ index: 0, type: 'FLOAT' }] as const;
    expect(decodeBlock(run('01 80'), sources).columns[0]).to.deep.include({
      values: new Float32Array(2),
      nulls: Uint8Array.of(1, 1),
    });
    expect(() => decodeBlock(run('00 00000001'), sources)).to.throw(/not of the type/);
  });

  it('refuses a run that claims two billion rows', () => {
    expect(() => decodeBlock(hex('00000000 7fffffff 04 02 00 0000000000000005'), [])).to.throw(
      /impossible number/,
    );
  });
});
