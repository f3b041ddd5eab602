// More windows, and more rows in a block, than the 1,000 or 1,024 that the server's grouping handles at a time.
import { expect } from 'chai';
import { Field, Key, Time } from '../../src/index.js';
import { BOTH_MODELS, useModel } from './support/places.js';

class Flow {
  @Key() site!: string;
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('DOUBLE') rate!: number;
  @Field('INT32') level!: number;
}

const TIMES = 9000;
const upTo = (length: number) => [...Array(length).keys()];
const ROWS = ['a', 'b'].flatMap((site) =>
  ['x', 'y'].flatMap((id) => upTo(TIMES).map((time) => ({ site, id, time, rate: time, level: time }))),
);

for (const place of BOTH_MODELS) {
  describe(`thousands of windows (${place})`, () => {
    const flows = useModel(Flow, place, ROWS);
    const query = () => flows.query().range(0, TIMES);

    for (const size of [2, 3, 10]) {
      const starts = upTo(TIMES / size).map((at) => at * size);

      it(`are all there for each value of one key, at ${size} rows each`, async () => {
        const windows = query().groupBy('id').window(size);
        const peaks = await windows.aggregate((a) => ({ rows: a.count(), peak: a.max('level') })).all();
        expect(peaks).to.eql(
          ['x', 'y'].flatMap((id) =>
            starts.map((time) => ({ id, time, rows: 2 * size, peak: time + size - 1 })),
          ),
        );
        const sums = await windows.aggregate((a) => ({ sum: a.sum('rate') })).columns();
        expect([...sums.sum]).to.eql([...starts, ...starts].map((time) => size * (2 * time + size - 1)));
      });

      it(`are each whole before having and limit apply, at ${size} rows each`, async () => {
        // One device, because a merge across regions would join the pieces of a window.
        const windows = query()
          .where({ site: 'a', id: { lt: 'y' } })
          .groupBy('id')
          .window(size);
        const peaks = windows.aggregate((a) => ({ rows: a.count(), peak: a.max('level') }));
        expect(await peaks.having({ rows: { lt: size } }).all()).to.eql([]);
        expect(await peaks.limit(100_000).all()).to.have.length(starts.length);
      });

      it(`are downsampled, at ${size} rows each`, async () => {
        const device = query().where({ site: 'a', id: 'x' });
        const points = await device.downsample('rate', { buckets: starts.length }).all();
        expect(points.map(({ rate }) => rate)).to.eql(starts.flatMap((time) => [time, time + size - 1]));
      });
    }
  });
}
