import { expect } from 'chai';
import { Field, Key, QueryError, Time } from '../../src/index.js';
import { memoryLimit } from '../../src/query/rows/memory-budget.js';
import { failure } from '../support/outcomes.js';
import { BOTH_MODELS, useModel } from './support/places.js';

class Wave {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('DOUBLE') value!: number;
  @Field('BLOB') note!: Uint8Array;
}

const ROWS = 50_000;
const rows = Array.from({ length: ROWS }, (_, time) => ({
  id: 'a',
  time,
  value: time,
  note: Buffer.from(`n${time}`),
}));

for (const place of BOTH_MODELS) {
  describe(`the limit on a query's memory (${place})`, () => {
    const waves = useModel(Wave, place, rows);
    const usual = memoryLimit.bytes;
    beforeEach(() => (memoryLimit.bytes = 4 * 2 ** 20));
    after(() => (memoryLimit.bytes = usual));
    const refusal = async (query: { all(): Promise<unknown> }) => {
      const error = await failure(query.all());
      expect(error).to.be.instanceOf(QueryError);
      return error.message;
    };
    const means = () =>
      waves
        .query()
        .range(0, ROWS)
        .window('1ms')
        .aggregate((a) => ({ mean: a.avg('value') }));

    // The client sorts tree rows by a BLOB. A table's rows are always sorted by the server.
    if (place !== 'table')
      it('refuses a long sort of rows in the client, and allows it with a limit', async () => {
        const sorted = waves
          .query()

          .orderBy('note', 'desc');
        expect(await refusal(sorted)).to.match(/orderBy .* 4 MiB .* limit/);
        expect((await sorted.limit(2).all()).map(({ note }) => String(note))).to.eql(['n9999', 'n9998']);
      });

    it('refuses a long sort of windows, and allows it with a limit', async () => {
      const sorted = means()
        .aggregate((a) => ({ top: a.extreme('value') }))
        .orderBy('top', 'desc');
      expect(await refusal(sorted)).to.match(/orderBy .* limit/);
      expect(await sorted.first()).to.include({ top: ROWS - 1 });
    });

    it('refuses too many different values, and allows fewer', async () => {
      const distinct = waves.query().aggregate((a) => ({ values: a.countDistinct('value') }));
      expect(await refusal(distinct)).to.match(/countDistinct .* Shorten the range/);
      expect(await refusal(waves.query().aggregate((a) => ({ note: a.mode('note') })))).to.include('mode');
      expect(await distinct.range(0, 1000).all()).to.eql([{ values: 1000 }]);
    });

    it('refuses an exact percentile of too many values, but not an approximate one', async () => {
      const median = (approximate: boolean) =>
        waves.query().aggregate((a) => ({ median: a.median('value', { approximate }) }));
      memoryLimit.bytes = 16 * (ROWS - 1);
      expect(await refusal(median(false))).to.include('approximate: true');
      expect((await median(true).first())!.median).to.be.closeTo(ROWS / 2, ROWS / 200);
      expect(await median(false).range(1, null).all()).to.eql([{ median: ROWS / 2 }]);
    });

    it('refuses too many groups of a field', async () => {
      expect(await refusal(waves.query().groupBy('value'))).to.match(/groupBy .* fewer values/);
    });

    it('refuses to fill a group with too many windows, which stream without fill', async () => {
      expect(await refusal(means().fill('linear'))).to.match(/fill .* widen the windows/);
      expect(await means().count()).to.equal(ROWS);
    });
  });
}
