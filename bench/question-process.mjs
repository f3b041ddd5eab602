// Runs one question of questions.ts, checks its answer, and prints its time and this process's peak resident memory.
import assert from 'node:assert/strict';
import { performance } from 'node:perf_hooks';
import { connect, Device, Field, Key, Time } from '../dist/src/index.js';

const [url, storage, question, rows, seconds] = process.argv.slice(2);

class Meter {}
Key()(Meter.prototype, 'id');
Time('ms')(Meter.prototype, 'time');
for (const name of ['energy', 'power']) Field('DOUBLE')(Meter.prototype, name);
Device(storage === 'tree' ? 'root.questions.meters' : { database: 'questions', table: 'meters' })(Meter);

const db = await connect({ url, models: [Meter] });
const query = db
  .repository(Meter)
  .query()
  .range(0, seconds * 1000);
const hourly = query.groupBy('id').window('1h');
const total = async (summary, answer) =>
  (await summary.aggregate((a) => ({ answer: answer(a) })).all()).reduce((sum, row) => sum + row.answer, 0);

/** Each gives a figure, and what it should be to within 2%. Energy rises by 1 a second; power swings about 50. */
const QUESTIONS = {
  async batches() {
    let count = 0;
    for await (const batch of query.select('id', 'time', 'power').batches()) count += batch.length;
    return [count, rows];
  },
  increase: async () => [await total(hourly, (a) => a.increase('energy')), rows],
  rate: async () => [await total(query, (a) => a.rate('energy')), rows / seconds],
  integral: async () => [
    await total(hourly, (a) => a.integral('power', { per: '1s', method: 'linear' })),
    50 * rows,
  ],
  timeIn: async () => [await total(hourly, (a) => a.timeIn({ power: { gt: 50 } })), 500 * rows],
  percentile: async () => [await total(query, (a) => a.median('power')), 50],
  approximate: async () => [await total(query, (a) => a.median('power', { approximate: true })), 50],
  async mixed() {
    const others = hourly.aggregate((a) => ({
      peak: a.max('power'),
      mean: a.timeWeightedAvg('power'),
      p95: a.percentile('power', 0.95),
    }));
    return [await total(others, (a) => a.count()), rows];
  },
};

const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
const [actual, expected] = await QUESTIONS[question]();
const millis = performance.now() - start;
assert(Math.abs(actual / expected - 1) < 0.02, `${question} gave ${actual}, not ${expected}.`);
const { user, system } = process.cpuUsage(cpuBefore);
console.log(
  JSON.stringify({
    millis,
    cpuMillis: (user + system) / 1000,
    megabytes: Math.round(process.resourceUsage().maxRSS / 1024),
  }),
);
await db.close();
