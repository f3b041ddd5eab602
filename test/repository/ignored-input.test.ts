import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { Attribute, Field } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import {
  BOTH_MODELS,
  closeClients,
  modelOf,
  numbered,
  open,
  simpleMembers,
  totalsOf,
} from './support/subjects.js';

for (const storage of BOTH_MODELS) {
  describe(`what a caller passes to a write (${storage})`, () => {
    afterEach(closeClients);
    const row = { id: 'd', time: 1, value: 1 };
    const columns = { id: 'd', time: [1], value: [1] };

    it('is used or refused by name', async () => {
      const { repo, totals } = await open(modelOf(storage, simpleMembers()));
      const writer = repo.writer();
      const signal = AbortSignal.abort();
      for (const [call, words] of [
        [() => repo.insert(row, signal), /give the signal as \{ signal \}/],
        [() => repo.insert(row, { signal: new AbortController() }), /must be an AbortSignal/],
        [() => repo.insert(row, row), /no option 'id'/],
        [() => repo.insert(row, {}, { signal }), /argument 3/],
        [() => repo.insert(Promise.resolve([row])), /await/],
        [() => repo.insert([row, Promise.resolve(row)]), /row 1.*await/],
        [() => repo.insert(new Map()), /got a Map/],
        [() => repo.insert([new Map(Object.entries(row))]), /instance of Map/],
        [() => repo.insert(''), /got a string/],
        [() => repo.insert(Buffer.alloc(0)), /typed array/],
        [() => repo.insertColumns(columns, signal), /give the signal/],
        [() => repo.insertColumns(columns, undefined, 1), /argument 3/],
        [() => repo.insertColumns(Promise.resolve(columns)), /await/],
        [() => repo.insertColumns({ ...columns, nulls: new Map([['value', [1]]]) }), /nulls.*Map/],
        [() => repo.insertColumns({ ...columns, nulls: { value: ['0'] } }), /0 or 1/],
        [() => repo.insertColumns({ ...columns, nulls: { valeu: [1], Value: [1] } }), /valeu is no field/],
        [() => repo.writer('./spool'), /got a string/],
        [() => repo.writer({}, { spool: 'a' }), /argument 2/],
        [() => repo.writer(Promise.resolve({})), /await/],
        [() => repo.writer({ spool: { directory: 'a', fSync: true } }), /did you mean 'fsync'/],
        [() => repo.rejectedRows(), /needs the path/],
        [() => writer.write(row, { signal }), /argument 2/],
        [() => writer.write(Promise.resolve(row)), /await/],
        [() => writer.write([row]), /got an array/],
        [() => writer.flush(signal), /give the signal/],
        [() => writer.flush({ timeout: 5 }), /no option 'timeout'/],
        [() => writer.close(signal), /give the signal/],
        [() => writer.close(5000), /got a number/],
        [() => writer.stats('pending'), /no arguments/],
        [() => writer.writable({ highWaterMark: 1 }), /no arguments/],
        [() => repo.query({ id: 'd' }), /no arguments/],
        [() => repo.latest({}, {}, 1), /argument 3/],
        [() => repo.devices({}, {}, 1), /argument 3/],
        [() => repo.delete({ all: true }, { signal }), /argument 2/],
      ] as const) {
        await failure(call, {}, words);
      }
      await Promise.all(numbered(1).map(writer.write, writer));
      await writer.close({ signal: undefined });
      expect(await totals()).to.deep.equal(totalsOf(1));
    });

    it('is refused when its only value is under an unknown name', async () => {
      const { id, time } = simpleMembers();
      const { repo, Reading, stored } = await open(
        modelOf(storage, { id, time, v: Field('DOUBLE', { nullable: true }) }),
      );
      const writer = repo.writer();
      const bad = { id: 'd', time: 1, V: 1 };
      const after = (count) => [...Array(count).fill({ id: 'e', time: 1, v: 1 }), bad];
      for (const call of [
        () => repo.insert(bad),
        () => repo.insert(Object.assign(new Reading(), bad)),
        () => repo.insert(after(100)),
        () => repo.insert(after(600_000)),
        () => repo.insert([bad].values()),
        () => repo.insertColumns({ id: 'd', time: [1], V: [1] }),
        () => writer.write(bad),
      ]) {
        await failure(call, { code: 'INVALID_ROW', outcome: 'none' }, /, V: .*did you mean 'v'/);
      }
      await failure(
        repo.insert({ id: 'd', time: 1, payload: { v: 1 } }),
        {},
        /payload: the model has no such field/,
      );

      await repo.insert([
        { id: 'd', time: 1, V: null },
        Object.assign(new Reading(), { id: 'd', time: 1, label: 'a' }),
      ]);
      await writer.write({ id: 'f', time: 2, v: 2, V: 3 });
      await writer.close();
      expect(await stored('v')).to.deep.equal([['f', 2n, 2]]);
    });

    it('may come from another realm', async () => {
      const { repo, totals } = await open(modelOf(storage, simpleMembers()));
      await repo.insertColumns(
        runInNewContext(`({ id: 'd', time: Float64Array.of(0, 1), value: Float64Array.of(0, 1) })`),
      );
      await repo.insertColumns(
        runInNewContext(
          `({ id: 'd', time: BigInt64Array.of(2n), value: [2], nulls: { value: Uint8Array.of(0) } })`,
        ),
      );
      await repo.insert(
        runInNewContext(`new Set([{ id: 'd', time: 3, value: 3 }])`),
        runInNewContext('({})'),
      );
      expect(await totals()).to.deep.equal(totalsOf(4));
    });
  });
}

describe('null marks for an attribute', () => {
  after(closeClients);

  it('are refused beside its value', async () => {
    const { repo } = await open(modelOf('table', { ...simpleMembers(), site: Attribute() }), { push: false });
    const columns = { id: 'd', time: [1], value: [1], site: 'a', nulls: { site: Uint8Array.of(1) } };
    await failure(repo.insertColumns(columns), {}, /site has one value for all rows/);
  });
});
