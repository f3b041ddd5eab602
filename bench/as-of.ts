// Joins readings to the weather with `asOf`, and compares that with reading both sides with `batches()`:
// `npm run build && npx tsx bench/as-of.ts [rows] [rounds]`. Each reading runs in a fresh process, for its peak memory.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startServer } from '../src/testing/index.js';

const [rows = 10_000_000, rounds = 2] = process.argv.slice(2).map(Number);
const script = fileURLToPath(new URL('as-of-process.mjs', import.meta.url));

await using server = await startServer({ tuning: 'stock', heap: 3072 });

async function run(task: string, kind: string): Promise<{ millis: number; megabytes: number }> {
  const { stdout } = await promisify(execFile)(process.execPath, [
    script,
    server.url,
    task,
    kind,
    String(rows),
  ]);
  return JSON.parse(stdout);
}

for (const kind of ['tree', 'table']) {
  await run('write', kind);
  for (let round = 1; round <= rounds; round++) {
    const [both, floor, joined] = [
      await run('both', kind),
      await run('floor', kind),
      await run('join', kind),
    ];
    console.log(
      `${kind}, round ${round}: asOf ${joined.millis} ms and ${joined.megabytes} MB; ` +
        `both sides ${both.millis} ms and ${both.megabytes} MB; ratio ${(joined.millis / both.millis).toFixed(2)}; ` +
        `floor ${floor.millis} ms; ratio ${(floor.millis / both.millis).toFixed(2)}`,
    );
  }
}
