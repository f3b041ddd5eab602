import { expect } from 'chai';
import { Field, Key, Time } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { closeClients, modelOf, open, STORAGES } from './support/subjects.js';

const TYPES = {
  flag: 'BOOLEAN',
  note: 'TEXT',
  small: 'INT32',
  big: 'INT64',
  single: 'FLOAT',
  wide: 'DOUBLE',
  label: 'STRING',
  seen: 'TIMESTAMP',
  made: 'DATE',
  bytes: 'BLOB',
};
const NULLS = Object.fromEntries(Object.keys(TYPES).map((name) => [name, null]));
const members = () => ({
  id: Key(),
  time: Time(),
  ...Object.fromEntries(Object.entries(TYPES).map(([name, type]) => [name, Field(type, { nullable: true })])),
});

for (const storage of STORAGES) {
  describe(`values in a ${storage} model`, () => {
    let subject;
    before(async () => (subject = await open(modelOf(storage, members()))));
    after(closeClients);

    async function roundTrip(id, ...values) {
      await subject.repo.insert(values.map((value, at) => ({ id, time: new Date(at), ...value })));
      const rows = await subject.repo.query().where({ id }).all();
      expect(rows.map((row) => ({ ...row }))).to.deep.equal(
        values.map((value, at) => ({ id, time: new Date(at), ...NULLS, ...value })),
      );
    }
    const idsWhere = async (column, filter) => (await subject.stored(column, filter)).map(([id]) => id);

    it("stores a DATE that the server's own filter finds, in any process zone", async () => {
      const { TZ } = process.env;
      try {
        for (const [id, zone] of [
          ['east', 'Pacific/Kiritimati'],
          ['west', 'Etc/GMT+8'],
        ]) {
          process.env.TZ = zone;
          await roundTrip(id, { made: '2024-02-29' });
        }
      } finally {
        if (TZ === undefined) delete process.env.TZ;
        else process.env.TZ = TZ;
      }
      const day = storage === 'table' ? "CAST('2024-02-29' AS DATE)" : "'2024-02-29'";
      expect(await idsWhere('made', `made = ${day}`)).to.deep.equal(['east', 'west']);
    });

    it('keeps bytes and text intact, and empty apart from null', async () => {
      await roundTrip(
        'texts',
        { bytes: Buffer.from([0x61, 0, 0xff, 0x80]), note: '温度🙂', small: 7 },
        { bytes: Buffer.alloc(0), note: 'x'.repeat(5000) + 'é' },
        { label: '' },
      );
      expect(await idsWhere('note', "note = '温度🙂' AND small = 7")).to.deep.equal(['texts']);
      expect(await idsWhere('bytes', "bytes = X'6100ff80'")).to.deep.equal(['texts']);
    });

    it('tells zero, false and empty from null', async () => {
      const zeros = { flag: false, note: '', small: 0, big: 0n, single: 0, wide: 0, label: '' };
      await roundTrip(
        'zeros',
        { ...zeros, seen: new Date(0), made: '1970-01-01', bytes: Buffer.alloc(0) },
        { small: 1 },
      );
    });

    it('keeps a FLOAT exact through a flush', async () => {
      await subject.repo.insert({ id: 'pi', time: new Date(0), single: 3.14159 });
      await subject.db.pool.executeNonQueryStatement('FLUSH');
      expect((await subject.repo.query().where({ id: 'pi' }).first()).single).to.equal(Math.fround(3.14159));
    });

    it('keeps every digit of an INT64', async () => {
      await roundTrip('longs', { big: 9007199254740993n }, { big: -(2n ** 63n) }, { big: 2n ** 63n - 1n });
      expect(await subject.stored('big', 'big = 9007199254740993')).to.deep.equal([
        ['longs', 0n, 9007199254740993n],
      ]);
    });

    it('keeps NaN, the infinities and negative zero', () =>
      roundTrip('odd', { wide: NaN, single: -Infinity }, { wide: Infinity, single: NaN }, { wide: -0 }));

    it('gives instances of the class', async () => {
      await roundTrip('one', { flag: true, seen: new Date('2024-05-06T07:08:09.010Z') });
      expect(await subject.repo.query().first()).to.be.instanceOf(subject.Reading);
    });

    it('applies stored names, optional, as: number, number keys and transforms', async () => {
      const json = { to: JSON.stringify, from: JSON.parse };
      const { repo, pool, source } = await open(
        modelOf(storage, {
          unitNo: Key('number'),
          at: Time('ms'),
          pulseCount: Field('INT64', { as: 'number', name: 'pulses' }),
          extra: Field('TEXT', { transform: json, optional: true }),
        }),
      );
      const rows = [
        { unitNo: -7, at: -5, pulseCount: -(2 ** 53 - 1), extra: { a: [1] } },
        { unitNo: -7, at: 5, pulseCount: 2 ** 40, extra: undefined },
      ];
      await repo.insert(rows);
      expect((await repo.query().all()).map((row) => ({ ...row }))).to.deep.equal(rows);

      await pool.executeNonQueryStatement(
        storage === 'table'
          ? `INSERT INTO ${source}(time, unitno, pulses) VALUES (9, '-7', 9007199254740993)`
          : `INSERT INTO ${source}.\`-7\`(time, pulses) VALUES (9, 9007199254740993)`,
      );
      expect((await failure(repo.query().all())).message).to.match(/pulseCount.*beyond 2\^53/);
    });
  });
}

describe('a lossy encoding', () => {
  after(closeClients);

  it('gives a warning at connect', async () => {
    const model = modelOf('aligned', { time: Time(), value: Field('FLOAT', { encoding: 'RLE' }) });
    const { warnings } = await open(model, { push: false });
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.match(/Reading\.value.*RLE is lossy/);
  });
});
