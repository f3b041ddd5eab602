// Times the short queries of a back end against hand-written SQL through `db.sql`:
// `npm run build && npx tsx bench/queries.ts [pattern of titles] [seconds a job]`.
// The ORM and each statement take turns on flushed data, after a warm-up of the same length. Figures are medians.
// With IOTDB_URL it uses that server, and keeps the data there for the next run.
import assert from 'node:assert/strict';
import { connect } from 'iotdb-orm';
import { startServer } from '../src/testing/index.js';
import { DATABASE, type DataSet, fill, modelOf, type Storage } from './query-data.js';
import { QUERY_JOBS, type QueryJob } from './query-jobs.js';
import { markdownTable, middleOf } from './report.js';

const [pattern = '', seconds = 3] = process.argv.slice(2);
const jobs = QUERY_JOBS.filter(({ title }) => new RegExp(pattern).test(title));
const LEAST_ROUNDS = 7;

await using server = process.env.IOTDB_URL ? undefined : await startServer({ tuning: 'stock', heap: 4096 });

async function takeTurns(runs: readonly (() => Promise<unknown>)[]): Promise<number[]> {
  const times = runs.map((): number[] => []);
  const end = performance.now() + Number(seconds) * 1000;
  for (let round = 0; round < LEAST_ROUNDS || performance.now() < end; round++) {
    for (const turn of runs.keys()) {
      const at = (round + turn) % runs.length;
      const start = performance.now();
      await runs[at]!();
      times[at]!.push(performance.now() - start);
    }
  }
  return times.map(middleOf);
}

function checkAnswer({ title, checked }: QueryJob, ours: unknown, theirs: readonly object[]): void {
  const sum = (values: unknown[]): number =>
    values.reduce((total: number, value) => total + Number(value), 0);
  const expected = sum(theirs.map((row) => Object.values(row).at(-1)));
  const actual = checked ? sum((ours as Record<string, unknown>[]).map((row) => row[checked])) : Number(ours);
  assert(expected > 0 && Math.abs(actual / expected - 1) < 1e-9, `${title}: ${actual}, not ${expected}.`);
}

async function measure(storage: Storage): Promise<string[][]> {
  const names = [...new Set(jobs.map(({ data }) => data))];
  const models = new Map(names.map((name: DataSet) => [name, modelOf(storage, name)]));
  const url = server?.url ?? process.env.IOTDB_URL;
  await using db = await connect({ url, models: [...models.values()], timeout: '10m', slowQuery: '10m' });
  await db.schema.push();
  for (const [name, model] of models) {
    if ((await db.repository(model).devices()).length > 0) continue;
    await fill(db, model, name);
    await db.sql`FLUSH`.execute();
  }

  const sql = storage === 'tree' ? db.sql : db.tableSql;
  const rows: string[][] = [];
  for (const job of jobs) {
    const statements = job.sql[storage](`${storage === 'tree' ? 'root.' : ''}${DATABASE}.${job.data}`);
    const byHand = statements.map((text) => () => sql`${sql.raw(text)}`.all());
    const runs = [() => job.orm(db.repository(models.get(job.data)!)), ...byHand];
    checkAnswer(job, await runs[0]!(), await byHand[0]!());
    await takeTurns(runs);
    const [ours, ...theirs] = await takeTurns(runs);
    const shown = theirs.map((millis) => millis.toFixed(2)).join(', ');
    rows.push([job.title, storage, ours!.toFixed(2), shown, (ours! / Math.min(...theirs)).toFixed(2)]);
  }
  return rows;
}

const rows = [...(await measure('tree')), ...(await measure('table'))];
console.log(markdownTable(['Job', 'Model', 'ORM ms', 'SQL ms', 'x time'], rows));
