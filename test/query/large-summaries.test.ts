// QUERY_DEVICES is the number of devices in the summary that must fit a small heap.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { Field, Key, Time } from '../../src/index.js';
import { sharedServer } from '../support/servers.js';
import { BOTH_MODELS, useModel } from './support/places.js';

class Wave {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('DOUBLE') value!: number;
}

const DEVICES = Number(process.env.QUERY_DEVICES ?? 20);
const SECONDS = 20_000;

for (const place of BOTH_MODELS) {
  describe(`a summary with very many windows (${place})`, () => {
    const [many, long] = [useModel(Wave, place), useModel(Wave, place)];

    it('streams in a heap that could not hold it', async () => {
      const value = Float64Array.from({ length: SECONDS }, (_, at) => at);
      const time = value.map((at) => at * 1000);
      for (let id = 0; id < DEVICES; id++) await many.repo.insertColumns({ id: `d${id}`, time, value });
      const script = fileURLToPath(new URL('support/summing-process.ts', import.meta.url));
      const given = [(await sharedServer()).url, many.model.location, String(SECONDS)];
      const { stdout } = await promisify(execFile)(process.execPath, [
        '--max-old-space-size=100',
        '--import',
        'tsx',
        script,
        ...given,
      ]);
      expect(stdout.trim()).to.equal(`${DEVICES * SECONDS} ${(DEVICES * SECONDS * (SECONDS - 1)) / 2}`);
    });

    it('keeps the steps that cross from one part of the range into the next', async () => {
      const time = Float64Array.of(0, 70_000, 70_001, 130_000);
      await long.repo.insertColumns({ id: 'sparse', time, value: time });
      const { rise, mean } = await long
        .query()
        .where({ id: 'sparse' })
        .range(0, 130_001)
        .window('1ms')
        .aggregate((a) => ({
          rise: a.increase('value'),
          mean: a.timeWeightedAvg('value', { method: 'linear' }),
        }))
        .columns();
      expect([...rise].filter((each) => !Number.isNaN(each))).to.eql([70_000, 1, 59_999]);
      expect(mean.length).to.equal(130_001);
      expect(mean.findIndex((each, at) => !(Math.abs(each - at - 0.5) < 1e-6))).to.equal(130_000);
    });

    it('slides, fills and sorts across the parts that one device is read in', async () => {
      const time = Float64Array.from({ length: 80_000 }, (_, at) => at * 3);
      await long.repo.insertColumns({ id: 'a', time, value: time });
      const last = time.at(-1)!;
      const query = long
        .query()
        .where({ id: 'a' })
        .range(0, last + 1);

      const sliding = await query
        .window('6ms', { step: '3ms' })
        .aggregate((a) => ({ top: a.max('value'), sum: a.sum('value') }))
        .columns();
      expect(sliding.top.length).to.equal(time.length);
      expect(sliding.top.findIndex((top, at) => top !== Math.min(at * 3 + 3, last))).to.equal(-1);

      expect(sliding.sum.findIndex((sum, at) => sum !== (at * 3 < last ? at * 6 + 3 : last))).to.equal(-1);

      const means = query
        .groupBy('id')
        .window('1ms')
        .aggregate((a) => ({ mean: a.avg('value') }));
      const { mean } = await means.fill('linear').orderBy('mean', 'desc').columns();
      expect(mean.length).to.equal(last + 1);
      expect(mean.findIndex((each, at) => !(Math.abs(each - (last - at)) < 1e-6))).to.equal(-1);
    });
  });
}
