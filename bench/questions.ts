// Times the aggregates that the client computes against reading their columns with `batches()`, and shows the peak
// resident memory of each: `npm run build && node --import tsx bench/questions.ts [rows] [rounds] [tree|table]`.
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

const models = Object.fromEntries(
  Object.entries({ tree: TreeMeter, table: TableMeter }).filter(
    ([storage]) => storage === (process.argv[4] ?? storage),
  ),
);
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

interface Cost {
  millis: number;
  cpuMillis: number;
  megabytes: number;
}

/** Each question runs in a process of its own on the built package, so that its peak memory is its own. */
async function ask(storage: string, question: string): Promise<Cost> {
  const script = fileURLToPath(new URL('question-process.mjs', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [
    script,
    server.url,
    storage,
    question,
    String(rows),
    String(seconds),
  ]);
  return JSON.parse(stdout) as Cost;
}

for (const storage of Object.keys(models)) {
  await ask(storage, 'batches');
  const costs = new Map(QUESTIONS.map((question) => [question, [] as Cost[]]));
  for (let round = 0; round < rounds; round++) {
    for (const [question, runs] of costs) runs.push(await ask(storage, question));
  }
  const all = (question: string, figure: keyof Cost): number[] =>
    costs.get(question)!.map((cost) => cost[figure]);
  const ratio = (question: string, figure: keyof Cost): number =>
    Number((Math.min(...all(question, figure)) / Math.min(...all('batches', figure))).toFixed(2));
  console.table(
    QUESTIONS.map((question) => ({
      storage,
      question,
      'best ms': Math.round(Math.min(...all(question, 'millis'))),
      'time / batches': ratio(question, 'millis'),
      'client CPU / batches': ratio(question, 'cpuMillis'),
      'peak MB': Math.max(...all(question, 'megabytes')),
    })),
  );
}
