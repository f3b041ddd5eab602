// `npm test [-- paths…] [-g pattern]`: runs the test files in several processes against one shared server.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startServer } from '../../src/testing/index.js';
import { MANY_SORTS } from './many-sorts.js';
import type { FileResult } from './worker.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    grep: { type: 'string', short: 'g' },
    // One more than the cores, since a test spends much of its time waiting.
    jobs: { type: 'string', short: 'j', default: String(Math.min(availableParallelism() + 1, 4)) },
  },
});

/** These have commands of their own, because they install packages or need a browser. */
const SEPARATE = ['package', 'browser'].map((name) => join('test', name));

function testFiles(path: string): string[] {
  if (!statSync(path).isDirectory()) return path.endsWith('.test.ts') ? [path] : [];
  const inside = readdirSync(path).map((name) => join(path, name));
  return inside.filter((it) => !SEPARATE.includes(it)).flatMap(testFiles);
}

const files = (positionals.length > 0 ? positionals : ['test']).flatMap(testFiles);
const using = (servers: RegExp) => files.filter((file) => servers.test(readFileSync(file, 'utf8')));
// A process starts these servers at first use and keeps them, so the files that use them all go to the first process.
const reserved = using(/sharedCluster|nanoTlsServer|microCompactServer/);
// Files that boot a server take long, so they go first.
const queue = [...new Set([...using(/startServer\(/), ...files])].filter((file) => !reserved.includes(file));

const server = process.env.IOTDB_URL ? undefined : await startServer({ heap: 4096, settings: MANY_SORTS });
const env = { ...process.env, IOTDB_URL: server?.url ?? process.env.IOTDB_URL };
const results: FileResult[] = [];

/** Runs files from the list in one process, until the list is empty. A process that dies is replaced. */
async function work(list: string[]): Promise<void> {
  while (list.length > 0) {
    const worker = fork(new URL('worker.ts', import.meta.url), { env });
    const exited = once(worker, 'exit');
    for (let file; worker.connected && (file = list.shift());) {
      worker.send({ file, grep: flags.grep });
      const result: FileResult = await Promise.race([
        once(worker, 'message').then(([message]) => message),
        exited.then(([code, signal]) => ({
          passed: 0,
          skipped: 0,
          report: file,
          failures: [`${file}: The process ended with ${signal ?? code}.`],
        })),
      ]);
      console.log(result.report);
      results.push(result);
    }
    if (worker.connected) worker.send({});
    await exited;
  }
}

try {
  await Promise.all(
    Array.from({ length: Number(flags.jobs) }, (_, at) =>
      work(at === 0 ? reserved : []).then(() => work(queue)),
    ),
  );
} finally {
  await server?.stop();
}

const failures = results.flatMap((result) => result.failures);
const total = (count: 'passed' | 'skipped') => results.reduce((sum, result) => sum + result[count], 0);
failures.forEach((failure, at) => console.log(`\n${at + 1}) ${failure}`));
const skipped = total('skipped') > 0 ? `, ${total('skipped')} skipped` : '';
console.log(`\n${total('passed')} passed, ${failures.length} failed${skipped}`);
process.exitCode = failures.length > 0 || total('passed') === 0 ? 1 : 0;
