import { createRequire } from 'node:module';
import { expect } from 'chai';
import fc from 'fast-check';
import { parseAddress } from '../../src/rpc/address.js';
import { FrameJoiner } from '../../src/rpc/frame-joiner.js';
import { encodeRequest } from '../../src/rpc/message.js';
import { BINARY, COMPACT } from '../../src/rpc/protocols.js';
import { ByteReader } from '../../src/wire/byte-reader.js';
import { insertRecord } from '../../thrift/stubs.generated.js';
import { i32, i64 } from '../session/support/stand-in.js';

const thrift = createRequire(import.meta.url)('thrift');
const INT64 = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);

/** What thrift's own protocol writes, given its own kind of 64-bit integer. */
function stockBytes(Stock: typeof thrift.TBinaryProtocol, write: (out: never) => void): Buffer {
  const parts: Buffer[] = [];
  const out = new Stock({ write: (part: Buffer) => parts.push(part), setCurrSeqId() {} });
  out.writeI64 = (value: bigint) => Stock.prototype.writeI64.call(out, new thrift.Int64(i64(value)));
  write(out as never);
  return Buffer.concat(parts);
}

for (const [name, protocol, Stock] of [
  ['binary', BINARY, thrift.TBinaryProtocol],
  ['compact', COMPACT, thrift.TCompactProtocol],
]) {
  describe(`the ${name} protocol`, () => {
    it("writes the bytes that thrift's own does, from any first buffer size", () => {
      const text = fc.oneof(fc.string({ maxLength: 80, size: 'max' }), fc.string({ unit: 'grapheme' }));
      const values = fc.nat(9000).map((length) => Buffer.alloc(length, length));
      const requests = fc.record({
        sessionId: INT64,
        prefixPath: text,
        measurements: fc.array(text, { maxLength: 20, size: 'max' }),
        values,
        timestamp: INT64,
        isAligned: fc.boolean(),
      });
      const property = fc.property(
        requests,
        fc.integer({ min: 1, max: 200 }),
        fc.nat(),
        (request, bufferSize, sequence) => {
          const stock = stockBytes(Stock, (out: typeof Stock) => {
            out.writeMessageBegin('insertRecord', 1, sequence);
            insertRecord.write(out, request);
          });
          const { chunks } = encodeRequest({ protocol, bufferSize }, insertRecord, request, sequence);
          expect(Buffer.concat(chunks).equals(Buffer.concat([i32(stock.length), stock]))).to.equal(true);
          expect(chunks.includes(request.values), 'sent by reference').to.equal(
            request.values.length >= 4096,
          );
        },
      );
      fc.assert(property, { seed: 3 });
    });

    it("reads the integers that thrift's own writes", () => {
      const property = fc.property(INT64, fc.integer(), (long, int) => {
        const bytes = stockBytes(Stock, (out: typeof Stock) => [out.writeI64(long), out.writeI32(int)]);
        const input = new protocol.Reader(new ByteReader(bytes));
        expect([input.readI64(), input.readI32()]).to.deep.equal([long, int]);
      });
      fc.assert(property, { seed: 3 });
    });
  });
}

describe('a stream of frames', () => {
  it('is cut rightly wherever its chunks end, though their buffer is reused', () => {
    const property = fc.property(
      fc.array(fc.uint8Array()),
      fc.integer({ min: 1, max: 30 }),
      (frames, step) => {
        const stream = Buffer.concat(frames.flatMap((frame) => [i32(frame.length), frame]));
        const taken: Uint8Array[] = [];
        const joiner = new FrameJoiner({ acceptsFrame: () => true, takeFrame: (frame) => taken.push(frame) });
        const chunk = Buffer.alloc(step);
        for (let at = 0; at < stream.length; at += step) joiner.push(chunk, stream.copy(chunk, 0, at));
        expect(taken.map((frame) => [...frame])).to.deep.equal(frames.map((frame) => [...frame]));
      },
    );
    fc.assert(property, { seed: 3 });
  });
});

describe('an address', () => {
  it('has a port, and IPv6 in brackets', () => {
    expect(['db:1', '[::1]:6667'].map(parseAddress)).to.deep.equal([
      { host: 'db', port: 1 },
      { host: '::1', port: 6667 },
    ]);
    expect(['db', 'db:0', 'db:65536', '::1:6667', '[db]:1', 'u@db:1'].filter(parseAddress)).to.deep.equal([]);
  });
});
