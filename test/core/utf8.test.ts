import { expect } from 'chai';
import fc from 'fast-check';
import { BYTES_PER_UNIT, writeUtf8 } from '../../src/core/utf8.js';

/** The first and last of each length in bytes, and of each half of a surrogate pair. */
const EDGES = [0, 0x7f, 0x80, 0x7ff, 0x800, 0xd7ff, 0xd800, 0xdbff, 0xdc00, 0xdfff, 0xe000, 0xffff];
const edge = fc.constantFrom(...EDGES).map((code) => String.fromCharCode(code));
const anyText = fc.oneof(
  fc.string({ unit: edge, maxLength: 3 }),
  fc.string({ unit: 'binary', maxLength: 40, size: 'max' }),
  fc.string({ unit: fc.oneof(edge, fc.constant('a'), fc.constant('风')), maxLength: 40, size: 'max' }),
);

describe('writeUtf8', () => {
  it("writes TextEncoder's bytes, and refuses just the texts that do not come back from them", () => {
    const property = fc.property(anyText, fc.nat(3), (text, at) => {
      const expected = Buffer.from(new TextEncoder().encode(text));
      const bytes = Buffer.alloc(at + text.length * BYTES_PER_UNIT);
      const length = writeUtf8(text, bytes, at);
      if (expected.toString() !== text) expect(length).to.equal(-1);
      else expect(bytes.toString('hex', at, at + length)).to.equal(expected.toString('hex'));
    });
    fc.assert(property, { seed: 8, numRuns: 3000 });
  });
});
