// One process of run.ts. It runs the files that it is sent, one at a time, and keeps its servers between them.
import { readFileSync } from 'node:fs';
import Mocha from 'mocha';
import { skipWhatNeedsTables } from './capabilities.js';
import { releaseServers } from './servers.js';

export interface FileResult {
  passed: number;
  skipped: number;
  report: string;
  failures: string[];
}

const { timeout, slow } = JSON.parse(readFileSync('.mocharc.json', 'utf8'));

function describeFailure(file, test, error) {
  const diff = error.showDiff
    ? Mocha.reporters.Base.generateDiff(
        ...[error.actual, error.expected].map((it) => Mocha.utils.stringify(it)),
      )
    : '';
  const cause = error.cause ? `\nCaused by: ${error.cause.stack ?? error.cause}` : '';
  return `${file}: ${test.fullTitle()}\n${error.stack ?? error}${cause}${diff.slice(0, 3000)}`;
}

async function runFile(file: string, grep?: string): Promise<FileResult> {
  const started = performance.now();
  const lines: string[] = [];
  const failures: string[] = [];
  const mocha = new Mocha({ timeout, slow, grep, reporter: Mocha.reporters.Base }).addFile(file);
  await mocha.loadFilesAsync();
  const { stats } = await new Promise<Mocha.Runner>((resolve) => {
    const runner = mocha
      .run(() => resolve(runner))
      .on('suite', (suite) => suite.root || lines.push(`  ${suite.fullTitle()}`))
      .on('pass', (test) =>
        lines.push(`    ✔ ${test.title}${test.duration > slow ? ` (${test.duration} ms)` : ''}`),
      )
      .on('pending', (test) => lines.push(`    - ${test.title}`))
      .on('fail', (test, error) => {
        lines.push(`    ✘ ${test.title}: ${String(error.message).slice(0, 400)}`);
        failures.push(describeFailure(file, test, error));
      });
  });
  mocha.dispose();
  const report = [`${file} (${((performance.now() - started) / 1000).toFixed(1)} s)`, ...lines].join('\n');
  return { passed: stats.passes, skipped: stats.pending, report, failures };
}

skipWhatNeedsTables();

// As under mocha's own command, a rejection that nothing handles fails the running test.
process.on('unhandledRejection', (reason) => {
  throw reason;
});

process.on('message', async ({ file, grep }: { file?: string; grep?: string }) => {
  if (!file) return releaseServers().then(() => process.exit());
  const notLoaded = (error) => ({
    passed: 0,
    skipped: 0,
    report: file,
    failures: [`${file}: ${error.stack}`],
  });
  process.send!(await runFile(file, grep).catch(notLoaded));
});
