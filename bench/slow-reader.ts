// Streams one query from each data model for hours, as a slow reader does: `node --expose-gc --import tsx
// bench/slow-reader.ts [hours]`. A tenth of the time is one pause. It fails unless every row comes, in order.
import { setTimeout as sleep } from 'node:timers/promises';
import { connect, Device, Field, Key, Time } from '../src/index.js';
import { startServer } from '../src/testing/index.js';

const ROWS = 3_000_000;
const ROWS_BETWEEN_WAITS = 1000;
const REPORTS = 10;
const millis = Number(process.argv[2] ?? 2) * 3_600_000;

class Sample {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('DOUBLE') level!: number;
  @Field('TEXT') note!: string;
}
@Device('root.slow.samples')
class TreeSample extends Sample {}
@Device({ database: 'slow', table: 'samples' })
class TableSample extends Sample {}

function* samples(): Generator<Sample> {
  for (let time = 0; time < ROWS; time++) yield { id: 'd0', time, level: time / 4, note: `note ${time}` };
}

function liveMegabytes(): string {
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return ((heapUsed + arrayBuffers) / 2 ** 20).toFixed(1);
}

const models = [TreeSample, TableSample];
await using server = await startServer();
await using db = await connect({ url: server.url, models });
await db.schema.push();
for (const model of models) await db.repository(model).insert(samples());

const start = performance.now();
await Promise.all(
  models.map(async (model) => {
    let seen = 0;
    for await (const { time, level } of db.repository(model).query()) {
      if (time !== seen || level !== seen / 4) throw new Error(`${model.name}: row ${seen} is wrong.`);
      if (++seen % ROWS_BETWEEN_WAITS !== 0) continue;
      const due = (0.9 * seen) / ROWS + (seen > ROWS / 4 ? 0.1 : 0);
      await sleep(Math.max(0, start + due * millis - performance.now()));
      if (seen % (ROWS / REPORTS) !== 0) continue;
      const minutes = ((performance.now() - start) / 60_000).toFixed(0);
      console.log(`${model.name}: ${seen} rows after ${minutes} min, ${liveMegabytes()} MB live`);
    }
    if (seen !== ROWS) throw new Error(`${model.name}: ${seen} of ${ROWS} rows came.`);
  }),
);
