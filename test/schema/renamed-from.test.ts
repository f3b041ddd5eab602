import { expect } from 'chai';
import { SchemaConflictError } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { type Fields, kinds, STORAGES, useServer } from './support/place.js';

const RENAMED: Fields = { kw: ['DOUBLE', { renamedFrom: 'power' }] };
const ROWS = [1, 2, 3].map((time) => ({ id: 'a', time, power: time }));

const COPIES: [from: string, to: string, written: unknown[], stored?: unknown[]][] = [
  ['INT32', 'INT64', [-(2 ** 31), 7], [-(2n ** 31n), 7n]],
  ['INT32', 'DOUBLE', [2 ** 31 - 1, 0]],
  ['FLOAT', 'DOUBLE', [1.1, NaN], [Math.fround(1.1), NaN]],
  ['DOUBLE', 'DOUBLE', [NaN, -Infinity]],
  ['INT64', 'INT64', [9007199254740993n, 0n]],
  ['TEXT', 'STRING', ['温度🙂', '']],
  ['STRING', 'TEXT', ["'quoted'", 'null']],
  ['BOOLEAN', 'BOOLEAN', [false, true]],
  ['DATE', 'DATE', ['2024-02-29', '1000-01-01']],
  ['TIMESTAMP', 'TIMESTAMP', [new Date(5), new Date(-5)], [5n, -5n]],
  ['BLOB', 'BLOB', [Buffer.from('6100ff80', 'hex'), Buffer.alloc(0)]],
];

for (const storage of STORAGES) {
  describe(`renamedFrom (${storage})`, () => {
    const server = useServer();

    it('copies the history, leaves the old field, and is not planned again', async () => {
      const place = server.place(storage);
      // Some servers refuse a time this early, but look only at the last time of a device's rows.
      await place.seed({ power: 'INT32' }, [
        { id: 'a', time: -8e15, power: 0 },
        ...ROWS,
        { id: 'b', time: -9e12, power: 4 },
      ]);
      const { schema } = await place.open(RENAMED);

      expect(kinds(await schema.push())).to.deep.equal(['add-fields', 'copy-history']);
      expect(await place.values('kw')).to.deep.equal([0, 1, 2, 3, 4]);
      expect(await place.values('power')).to.deep.equal([0, 1, 2, 3, 4]);
      expect((await schema.diff()).changes).to.deep.equal([]);
    });

    it('copies every type exactly, widening where asked', async () => {
      const place = server.place(storage);
      const rowAt = (time: number) =>
        Object.fromEntries(COPIES.map((copy, at) => [`old${at}`, copy[2][time]]));
      await place.seed(
        Object.fromEntries(COPIES.map(([from], at) => [`old${at}`, from])),
        [0, 1].map((time) => ({ id: 'a', time, ...rowAt(time) })),
      );
      const fields = COPIES.map(([, to], at) => [`new${at}`, [to, { renamedFrom: `old${at}` }]]);
      const { schema } = await place.open(Object.fromEntries(fields));
      await schema.push();
      for (const [at, [from, to, written, stored = written]] of COPIES.entries()) {
        expect(await place.values(`new${at}`), `${from} to ${to}`).to.deep.equal(stored);
      }
      expect((await schema.diff()).changes).to.deep.equal([]);
    });

    it('keeps what was written to the new field, and catches up with an old writer', async () => {
      const place = server.place(storage);
      const old = await place.seed({ power: 'INT32' }, ROWS);
      // The two values of one row then lie in different files.
      await server.sql(`FLUSH ${place.database}`, place.kind);
      await place.seed({ kw: 'DOUBLE' }, [{ id: 'a', time: 2, kw: 20 }]);
      const { schema, repository } = await place.open(RENAMED);

      expect(kinds(await schema.push())).to.deep.equal(['copy-history']);
      await repository.insert({ id: 'a', time: 3, kw: 30 });
      await old.repository.insert({ id: 'b', time: 1, power: 9 });
      await schema.push();
      expect(await place.values('kw')).to.deep.equal([1, 20, 30, 9]);
    });

    it('does not bring deleted rows back', async () => {
      const place = server.place(storage);
      await place.seed({ power: 'INT32' }, ROWS);
      const { schema, repository } = await place.open(RENAMED);
      await schema.push();
      await repository.delete({ where: { id: 'a' }, to: 3 });
      expect((await schema.push()).changes).to.deep.equal([]);
      expect(await place.values('kw')).to.deep.equal([3]);
    });

    it('copies devices with odd keys each to itself, aligned or not', async () => {
      const place = server.place(storage);
      const options = storage === 'table' ? {} : { aligned: false };
      const ids = ['${1}', '::', '*', 'a.b', "`'", ''];
      await place.seed(
        { power: 'INT32' },
        ids.map((id, power) => ({ id, time: 1, power })),
        options,
      );
      const { schema } = await place.open(RENAMED, options);
      await schema.push();
      expect(await place.values('kw'))
        .to.have.length(ids.length)
        .and.deep.equal(await place.values('power'));
      expect((await schema.diff()).changes).to.deep.equal([]);
    });

    it('resumes a long copy that was cut off, around a value written meanwhile', async () => {
      const place = server.place(storage);
      const rows = Array.from({ length: 60_000 }, (_, at) => ({ id: 'ab'[at % 2], time: at, power: at }));
      await place.seed({ power: 'INT32' }, rows);
      const { schema, repository } = await place.open(RENAMED);
      const secondPiece = storage === 'plain' ? 4 : 3;
      const doomed = place.watched(RENAMED, (count) => {
        if (count === secondPiece) throw new Error('killed');
      });
      expect((await failure(doomed.push())).message).to.equal('killed');
      expect(await place.values('kw')).to.have.length.within(1, 20_000);

      await repository.insert({ id: 'b', time: 59_999, kw: -1 });
      expect(kinds(await schema.push())).to.deep.equal(['copy-history']);
      expect(await place.values('kw')).to.deep.equal((await place.values('power')).with(-1, -1));
    });

    it('refuses a copy that would not be exact, or from a field still in use', async () => {
      const place = server.place(storage);
      await place.seed({ power: 'INT64' }, [{ id: 'a', time: 1, power: 1n }]);
      for (const [fields, words] of [
        [RENAMED, 'DOUBLE cannot hold exactly'],
        [{ power: 'INT64', kw: ['INT64', { renamedFrom: 'power' }] }, 'still stored'],
      ] as [Fields, string][]) {
        const error = await failure((await place.open(fields)).schema.push());
        expect(error).to.be.instanceOf(SchemaConflictError).with.property('message').that.includes(words);
      }
      expect(await place.types()).to.deep.equal({ power: 'INT64' });
    });

    it('has nothing to copy on a server that never had the old field', async () => {
      const place = server.place(storage);
      const { schema } = await place.seed(RENAMED, [{ id: 'a', time: 1, kw: 1 }]);
      const { changes, notes } = await schema.diff();
      expect([changes, notes.map(({ drift }) => drift)]).to.deep.equal([[], [false]]);
    });
  });
}

describe('renamedFrom in the tree', () => {
  const server = useServer();

  it('refuses a name that the server would take for a placeholder', async () => {
    const place = server.place('template');
    await place.seed({ power: 'INT32' }, ROWS);
    const { schema } = await place.open({ kw: ['INT32', { name: '${2}', renamedFrom: 'power' }] });
    expect((await failure(schema.push())).message).to.include('placeholder');
  });

  it('copies from plain series whose type differs from device to device', async () => {
    const place = server.place('plain');
    await place.seed({ power: 'INT32' }, ROWS);
    await server.sql(`CREATE ALIGNED TIMESERIES ${place.path}.b(power FLOAT)`);
    await server.sql(`INSERT INTO ${place.path}.b(time, power) ALIGNED VALUES (1, 0.5)`);
    await (await place.open(RENAMED)).schema.push();
    expect(await place.values('kw')).to.deep.equal([1, 2, 3, 0.5]);
  });
});
