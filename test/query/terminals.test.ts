import { expect } from 'chai';
import { Field, Key, Time } from '../../src/index.js';
import { BOTH_MODELS, useModel } from './support/places.js';
import { hour, plain, READINGS, Turbine } from './support/turbines.js';

const CENTS = { to: (euros: number) => Math.round(euros * 100), from: (cents: number) => cents / 100 };

class Everything {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('BOOLEAN', { nullable: true }) flag!: boolean | null;
  @Field('INT32', { optional: true }) int?: number;
  @Field('INT64', { nullable: true }) big!: bigint | null;
  @Field('INT64', { nullable: true, as: 'number' }) small!: number | null;
  @Field('FLOAT', { nullable: true }) float!: number | null;
  @Field('STRING', { nullable: true }) text!: string | null;
  @Field('DATE', { nullable: true }) day!: string | null;
  @Field('TIMESTAMP', { nullable: true }) seen!: Date | null;
  @Field('BLOB', { nullable: true }) bytes!: Uint8Array | null;
  @Field('INT32', { nullable: true, transform: CENTS }) price!: number | null;
}

const FULL = {
  ...{ id: 'a', time: -5, flag: true, int: -7, big: 2n ** 53n + 1n, small: -(2 ** 53 - 1), float: 1.5 },
  ...{ text: '温度', day: '2024-02-29', seen: hour(0), bytes: Buffer.of(0, 255), price: 12.34 },
};

for (const place of BOTH_MODELS) {
  describe(`the terminals of a query (${place})`, () => {
    const turbines = useModel(Turbine, place, READINGS);
    const everything = useModel(Everything, place, [FULL, { id: 'a', time: 2 ** 40, text: '' }]);
    const ordered = () => turbines.query().orderBy('farm').orderBy('id');

    it('gives instances of the class, and plain objects after select', async () => {
      const rows = await ordered().all();
      expect(plain(rows)).to.deep.equal(READINGS);
      expect(rows[0]).to.be.instanceOf(Turbine);
      expect(await ordered().select('fault').all()).to.deep.equal(READINGS.map(({ fault }) => ({ fault })));
    });

    it('gives the same rows one by one and in batches', async () => {
      const [single, batched] = [[] as Turbine[], [] as Turbine[]];
      for await (const row of ordered()) single.push(row);
      for await (const batch of ordered().batches()) batched.push(...batch);
      expect([plain(single), plain(batched)]).to.deep.equal([READINGS, READINGS]);
    });

    it('answers calls of next that overlap in order', async () => {
      const rows = ordered().select('id').limit(4).rows();
      const results = await Promise.all([1, 2, 3, 4, 5].map(() => rows.next()));
      expect(results.map(({ value }) => value?.id)).to.deep.equal([2, 2, 2, 10, undefined]);
    });

    it('gives the first row, or undefined', async () => {
      expect(await turbines.query().orderBy('power', 'desc').first()).to.include({ power: 50 });
      expect(await ordered().offset(3).first()).to.include({ id: 10, rpm: 3 });
      expect(await turbines.query().where({ farm: 'west' }).first()).to.equal(undefined);
    });

    it('counts rows, and the rows of a summary', async () => {
      expect(await turbines.query().count()).to.equal(6);
      expect(await turbines.query().groupBy('farm').count()).to.equal(2);
    });

    it('leaves a query unchanged by later calls, and by changes to what it was given', async () => {
      const [ids, time] = [[2], hour(4)];
      const query = turbines.query().where({ id: { in: ids }, time: { lt: time } });
      query.where({ farm: 'south' }).limit(0);
      ids.push(10);
      time.setTime(0);
      expect(await query.count()).to.equal(3);
    });

    it('gives typed columns with their nulls marked', async () => {
      const { nulls, ...columns } = await everything.query().columns();
      expect(columns).to.deep.equal({
        id: ['a', 'a'],
        time: Float64Array.of(-5, 2 ** 40),
        flag: Uint8Array.of(1, 0),
        int: Float64Array.of(-7, NaN),
        big: BigInt64Array.of(FULL.big, 0n),
        small: Float64Array.of(FULL.small, NaN),
        float: Float64Array.of(1.5, NaN),
        text: ['温度', ''],
        day: ['2024-02-29', null],
        seen: Float64Array.of(hour(0).getTime(), NaN),
        bytes: [FULL.bytes, null],
        price: Float64Array.of(12.34, NaN),
      });
      expect(nulls).to.deep.include({ id: null, time: null, text: null, big: Uint8Array.of(0, 1) });
    });

    it('gives columns of rows that the client filtered and sorted, of summaries, and of nothing', async () => {
      const query = turbines.query().where({ OR: [{ id: 10 }, { fault: { regexp: /ICE/i } }] });
      const { id, power } = await query.orderBy('id', 'desc').columns();
      expect([id, power]).to.deep.equal([Float64Array.of(10, 10, 2), Float64Array.of(NaN, 7, 50)]);
      const farms = turbines.query().groupBy('farm');
      expect(
        await farms.aggregate((a) => ({ rows: a.count(), top: a.max('power') })).columns(),
      ).to.deep.equal({
        farm: ['north', 'south'],
        rows: Float64Array.of(5, 1),
        top: Float64Array.of(50, NaN),
        nulls: { farm: null, rows: null, top: Uint8Array.of(0, 1) },
      });
      expect((await turbines.query().limit(0).columns()).power).to.deep.equal(new Float64Array(0));
    });

    it('gives an Arrow table with the stored types', async () => {
      const table = await everything.query().toArrow();
      expect(table.schema.fields.map(({ type }) => String(type))).to.deep.equal([
        ...['Utf8', 'Timestamp<MILLISECOND, UTC>', 'Bool', 'Int32', 'Int64', 'Int64', 'Float32', 'Utf8'],
        ...['Date32<DAY>', 'Timestamp<MILLISECOND, UTC>', 'Binary', 'Int32'],
      ]);
      expect(table.get(0)!.toJSON()).to.deep.equal({
        ...FULL,
        ...{ small: BigInt(FULL.small), day: Date.UTC(2024, 1, 29), seen: hour(0).getTime(), price: 1234 },
        bytes: Uint8Array.of(0, 255),
      });
      expect(table.get(1)!.toJSON()).to.include({ flag: null, big: null, text: '', bytes: null, day: null });
      expect((await everything.query().limit(0).toArrow()).numCols).to.equal(12);
    });

    it('filters a transformed field by the values of its property', async () => {
      expect(await everything.query().where({ price: 12.34 }).select('price', 'int').all()).to.deep.equal([
        { price: 12.34, int: -7 },
      ]);
    });
  });
}
