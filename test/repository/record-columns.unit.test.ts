import { expect } from 'chai';
import fc from 'fast-check';
import { dialectOf } from '../../src/dialect/dialect.js';
import { Field, Key, Time } from '../../src/index.js';
import { rowsJob } from '../../src/repository/tablets/row-requests.js';
import { TabletShape } from '../../src/repository/tablets/tablet-shape.js';
import { classOf, codecsOf } from '../model/support.js';

const fixed = (width, write) => (value) => {
  const cell = Buffer.alloc(width);
  cell[write](value ?? (write.includes('Big') ? 0n : 0));
  return cell;
};
const sized = (value) =>
  Buffer.concat([fixed(4, 'writeInt32BE')(Buffer.from(value ?? '').length), Buffer.from(value ?? '')]);

/** For each type: its values, and its cell as Node's own writers make it. */
const TYPES = {
  BOOLEAN: [fc.boolean(), (value) => Buffer.of(value ? 1 : 0)],
  INT32: [fc.integer(), fixed(4, 'writeInt32BE')],
  INT64: [fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fixed(8, 'writeBigInt64BE')],
  FLOAT: [fc.float({ noNaN: true }), fixed(4, 'writeFloatBE')],
  DOUBLE: [fc.double({ noNaN: true }), fixed(8, 'writeDoubleBE')],
  TEXT: [fc.oneof(fc.string({ maxLength: 320, size: 'max' }), fc.string({ unit: 'binary' })), sized],
  // Bytes from 0xf0 up often make a NaN when they are read as a double.
  BLOB: [
    fc.oneof(fc.uint8Array({ maxLength: 6 }), fc.uint8Array({ min: 0xf0, maxLength: 40, size: 'max' })),
    sized,
  ],
};

const scenario = fc.array(fc.constantFrom(...Object.keys(TYPES)), { maxLength: 6 }).chain((types) => {
  const cells = Object.fromEntries(types.map((type, at) => [`f${at}`, fc.option(TYPES[type][0])]));
  return fc.record({
    types: fc.constant(types),
    samples: fc.array(fc.record(cells), { minLength: 1, maxLength: 7 }),
    rowsEach: fc.constantFrom(1, 63, 64, 65, 128, 150),
  });
});

describe('the columns of a tablet', () => {
  it("hold one device's cells in the order of time, however many blocks they fill", () => {
    const property = fc.property(scenario, ({ types, samples, rowsEach }) => {
      const fields = types.map((type, at) => [`f${at}`, Field(type, { nullable: true })]);
      const members = { id: Key(), time: Time('ms'), ...Object.fromEntries(fields), n: Field('INT32') };
      const { model, compiled, newBuffer } = codecsOf(classOf(members));
      const shape = new TabletShape({ ...model, dialect: dialectOf(model.definition) });
      // Two devices take turns, and the times of one go back.
      const rows = Array.from({ length: rowsEach * 2 }, (_, n) => {
        return { ...samples[n % samples.length], id: `d${n % 2}`, time: n % 2 ? -n : n, n };
      });
      const buffer = newBuffer();
      for (const row of rows) expect(compiled.encode(row, buffer)).to.equal(undefined);

      const [request] = rowsJob(shape, buffer).requests({ requestBytes: 2 ** 21, lanes: 1 });
      const { tablets } = request.build();
      expect(tablets).to.have.length(2);
      for (const { target, schema, timestamps, values } of tablets) {
        const own = rows.filter(({ id }) => target.endsWith(id)).sort((a, b) => a.time - b.time);
        const times = own.map(({ time }) => TYPES.INT64[1](BigInt(time)));
        const cells = schema.measurements.flatMap((name) => {
          const [, cellOf] = TYPES[types[name.slice(1)] ?? 'INT32'];
          return own.map((row) => cellOf(row[name]));
        });
        const expected = Buffer.concat([...times, ...cells]);
        const actual = Buffer.concat([timestamps, values]).subarray(0, expected.length);
        expect(actual.toString('hex')).to.equal(expected.toString('hex'));
      }
    });
    fc.assert(property, { seed: 8, numRuns: 120, endOnFailure: true });
  });
});
