// Times the aggregates that the client computes against reading their columns with `batches()`, and shows the peak
// resident memory of each: `npm run build && node --import tsx bench/questions.ts [rows] [rounds]`.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { connect, Device, Field, Key, Time } from '../src/index.js';
import { startServer } from '../src/testing/index.js';

const DEVICES = 10;
const ROWS_PER_INSERT = 250_000;
const QUESTIONS = ['batches', 'increase', 'rate', 'integral', 'timeIn', 'percentile', 'approximate', 'mixed'];
const rows = Number(process.argv[2] ?? 10_000_000);
const rounds = Number(process.argv[3] ?? 3);

class Meter {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('DOUBLE') energy!: number;
  @Field('DOUBLE') power!: number;
}
@Device('root.questions.meters')
class TreeMeter extends Meter {}
@Device({ database: 'questions', table: 'meters' })
class TableMeter extends Meter {}

const models = { tree: TreeMeter, table: TableMeter };
await using server = await startServer({ heap: 2048 });
await using db = await connect({ url: server.url, models: Object.values(models) });
await db.schema.push();

const seconds = rows / DEVICES;
for (const model of Object.values(models)) {
  for (let device = 0; device < DEVICES; device++) {
    for (let from = 0; from < seconds; from += ROWS_PER_INSERT) {
      const energy = Float64Array.from(
        { length: Math.min(ROWS_PER_INSERT, seconds - from) },
        (_, at) => from + at,
      );
      const [time, power] = [
        energy.map((at) => at * 1000),
        energy.map((at) => 50 + 50 * Math.sin(at + device)),
      ];
      await db.repository(model).insertColumns({ id: `m${device}`, time, energy, power });
    }
  }
}
await db.sql`FLUSH`.execute();

/** Each question runs in a process of its own on the built package, so that its peak memory is its own. */
async function ask(storage: string, question: string): Promise<{ millis: number; megabytes: number }> {
  const script = fileURLToPath(new URL('question-process.mjs', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [
    script,
    server.url,
    storage,
    question,
    String(rows),
    String(seconds),
  ]);
  return JSON.parse(stdout) as { millis: number; megabytes: number };
}

const report = [];
for (const storage of Object.keys(models)) {
  await ask(storage, 'batches');
  const best = new Map(QUESTIONS.map((question) => [question, { millis: Infinity, megabytes: 0 }]));
  for (let round = 0; round < rounds; round++) {
    for (const [question, result] of best) {
      const { millis, megabytes } = await ask(storage, question);
      result.millis = Math.min(result.millis, millis);
      result.megabytes = Math.max(result.megabytes, megabytes);
    }
  }
  for (const [question, { millis, megabytes }] of best) {
    const ratio = Number((millis / best.get('batches')!.millis).toFixed(2));
    report.push({
      storage,
      question,
      'best ms': Math.round(millis),
      'times batches()': ratio,
      'peak MB': megabytes,
    });
  }
}
console.table(report);
