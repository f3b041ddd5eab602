// Joins readings to the weather with `asOf`, and compares that with reading both sides with `batches()`:
// `npm run build && npx tsx bench/as-of.ts [rows] [rounds]`. Each reading runs in a fresh process, for its peak memory.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startServer } from '../src/testing/index.js';
import { markdownTable, middleOf } from './report.js';

const [rows = 10_000_000, rounds = 7] = process.argv.slice(2).map(Number);
const script = fileURLToPath(new URL('as-of-process.mjs', import.meta.url));

await using server = await startServer({ tuning: 'stock', heap: 3072 });

async function run(
  task: string,
  kind: string,
  sites: number,
): Promise<{ millis: number; megabytes: number }> {
  const { stdout } = await promisify(execFile)(process.execPath, [
    script,
    server.url,
    task,
    kind,
    String(rows),
    String(sites),
  ]);
  return JSON.parse(stdout);
}

const TASKS = ['both', 'floor', 'join'];
const lines: string[][] = [];
const cases = [10, 1000].flatMap((sites) => ['tree', 'table'].map((kind) => ({ kind, sites })));
for (const { kind, sites } of cases) {
  await run('write', kind, sites);
  const samples = TASKS.map((): { millis: number; megabytes: number }[] => []);
  for (let round = 0; round < rounds; round++)
    for (const [at, task] of TASKS.entries()) samples[at]!.push(await run(task, kind, sites));
  const times = samples.map((taken) => middleOf(taken.map(({ millis }) => millis)));
  TASKS.forEach((task, at) => {
    const peak = Math.max(...samples[at]!.map(({ megabytes }) => megabytes));
    lines.push([
      kind,
      String(sites),
      task,
      String(times[at]),
      (times[at]! / times[0]!).toFixed(2),
      String(peak),
    ]);
  });
}
console.log(markdownTable(['Model', 'Devices', 'Task', 'Median ms', 'x time', 'Peak MB'], lines));
