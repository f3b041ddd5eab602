import { expect } from 'chai';
import fc from 'fast-check';
import { Session, TSDataType } from '../../src/session/index.js';
import { newDevice, select, useServer } from './support/fixtures.js';
import { startStandIn } from './support/stand-in.js';

const { INT32, INT64 } = TSDataType;

describe('a large batch of records', () => {
  const server = useServer();

  it('stores what the same records would one by one', async () => {
    const cell = fc.option(fc.integer(), { freq: 4 });
    const record = fc.tuple(fc.nat(1), fc.integer({ min: -5, max: 20 }), cell, cell);
    const property = fc.asyncProperty(fc.array(record, { minLength: 60, maxLength: 90 }), async (records) => {
      const base = newDevice();
      await server.admin.insertAlignedRecords(
        records.map(([device]) => `${base}.d${device}`),
        records.map(([, time]) => time),
        records.map(() => ['a', 'b', 'never']),
        records.map(() => [INT32, INT32, INT32]),
        records.map(([, , a, b]) => [a, b, null]),
      );
      const wanted = new Map<string, unknown[]>();
      for (const [device, time, a, b] of records.filter(([, , a, b]) => a !== null || b !== null)) {
        const old = wanted.get(`${device} ${time}`);
        wanted.set(`${device} ${time}`, [
          time,
          `${base}.d${device}`,
          a ?? old?.[2] ?? null,
          b ?? old?.[3] ?? null,
        ]);
      }
      const stored = await select(server.admin, `SELECT a, b, never FROM ${base}.* ALIGN BY DEVICE`);
      expect(stored).to.have.deep.members([...wanted.values()]);
    });
    await fc.assert(property, { seed: 4, numRuns: 8, endOnFailure: true });
  });

  it('travels as tablets, unless a measurement changes its type', async () => {
    const standIn = server.keep(await startStandIn());
    const session = server.keep(new Session({ nodeUrls: standIn.nodeUrls }));
    const times = Array.from({ length: 100 }, (_, time) => time);
    const send = (typeAt: (time: number) => TSDataType) =>
      session.insertRecords(
        times.map((time) => `root.a.d${time % 2}`),
        times,
        times.map(() => ['v']),
        times.map((time) => [typeAt(time)]),
        times.map((time) => [time]),
      );
    await send(() => INT32);
    await send((time) => (time < 50 ? INT64 : INT32));
    expect(standIn.named('insertTablets').map(({ args }) => args[7])).to.deep.equal([[50, 50]]);
    expect(standIn.named('insertRecords').map(({ args }) => args[5].length)).to.deep.equal([100]);
  });
});
