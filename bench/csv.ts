// Times importCsv against the CSV library alone, then measures the memory of a large import and export:
// `npm run build && npx tsc -p bench/clients && npx tsx bench/csv.ts [rows timed] [rows for memory]`.
import { execFile } from 'node:child_process';
import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startServer } from '../src/testing/index.js';

const [TIMED_ROWS = 1e6, MEMORY_ROWS = 1e7] = process.argv.slice(2).map(Number);
const ROUNDS = 3;
const JOB = fileURLToPath(new URL('dist/csv-job.js', import.meta.url));

interface Figures {
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
  /** After an import, the server's count. */
  rows?: number;
}

/** With `quotes`, every cell has them, and the text holds a comma and quotes of its own. */
function* csvText(rows: number, quotes = false): Generator<string> {
  let text = 'id,time,power,voltage,current,wind,rpm,celsius,status,energy,running,mode\n';
  for (let row = 0; row < rows; row++) {
    const time = new Date(1.7e12 + Math.floor(row / 100) * 1000).toISOString();
    const value = (seed: number): number => ((row * seed) % 100_003) / 100;
    const numbers = [value(7), value(11), value(13), row % 20 ? value(17) : '', value(19), value(23)];
    const mode = quotes ? `mode ""${row % 5}"", north` : `mode ${row % 5}`;
    const cells = [`t${row % 100}`, time, ...numbers, row % 7, row * 1009, row % 3 > 0, mode];
    text += quotes ? `"${cells.join('","')}"\n` : `${cells.join()}\n`;
    if (text.length < 2 ** 16) continue;
    yield text;
    text = '';
  }
  yield text;
}

async function linesIn(file: string): Promise<number> {
  let lines = 0;
  for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>)
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  return lines;
}

await using server = await startServer({ heap: 2048 });
const directory = await mkdtemp(join(tmpdir(), 'csv-bench-'));
const path = join(directory, 'rows.csv');

async function run(job: string, model: string, rows: number): Promise<Figures> {
  const { stdout } = await promisify(execFile)(process.execPath, [JOB, job, server.url, path, model]);
  const figures = JSON.parse(stdout) as Figures;
  const found = job === 'export' ? (await linesIn(path)) - 1 : (figures.rows ?? rows);
  if (found !== rows) throw new Error(`The ${job} gave ${found} of ${rows} rows.`);
  const { seconds, cpuSeconds, megabytes } = figures;
  console.log(
    `${job} of ${rows} rows: ${seconds.toFixed(1)} s, ${cpuSeconds.toFixed(1)} s of CPU, ${megabytes.toFixed(0)} MB resident`,
  );
  return figures;
}

try {
  for (const kind of ['plain', 'quoted']) {
    await pipeline(csvText(TIMED_ROWS, kind === 'quoted'), createWriteStream(path));
    const ratios: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const alone = await run('parse', `${kind}${round}`, TIMED_ROWS);
      ratios.push((await run('import', `${kind}${round}`, TIMED_ROWS)).seconds / alone.seconds);
    }
    const median = ratios.sort((a, b) => a - b)[ROUNDS >> 1]!;
    console.log(
      `The ${kind} file takes ${median.toFixed(2)} times as long as parsing alone (median; the target is 1.5).`,
    );
  }

  await pipeline(csvText(MEMORY_ROWS), createWriteStream(path));
  const peaks = [await run('import', 'large', MEMORY_ROWS), await run('export', 'large', MEMORY_ROWS)];
  const peak = Math.max(...peaks.map(({ megabytes }) => megabytes));
  console.log(`The peak is ${peak.toFixed(0)} MB resident (the target is 200).`);
} finally {
  await rm(directory, { recursive: true });
}
