// `npm run bench -- [jobs...]` measures the built package against the official clients and the server's own limit.
//
// Workload. A million aligned rows of ten fields with a few Min and Max rules (clients/workload.ts). Writes start from
// objects of 100 devices, interleaved by time; insertColumns and Python start from arrays. Reads take one flushed device.
//
// Server. One real IoTDB on loopback, with its full JIT and stock buffers. Compaction is off, so that none falls into
// a timed part. Each scenario gets a new database. After each write the rows are counted, deleted and flushed
// away, so every round meets the same devices and an empty memtable.
//
// Clients. Each lives in a process of its own for the whole run and times itself, with its input ready, its sessions
// open and its garbage collected. Java and the limit run with one connection and with two, and the better counts. The
// limit sends ready-made frames, or fetches without decoding.
// Streams, the soak and the import take a new process.
//
// Rounds. The runs of a scenario take turns, in rotating order; warm-up rounds are dropped; figures are medians. Streams
// get at most five rounds, harder cases nine, the write of 100,000 devices two, its read and the soak one. CPU is that
// of the whole client process, all threads.
//
// Baseline. With `--baseline DIR`, each job takes turns with the same job by the built checkout in DIR.
//
// Checks. The count of rows and the sum of one field must be right after every run, or the benchmark fails: for a
// write by the server's own aggregate, for a read by what the client decoded. A missed target only shows in the table.
import { cpus, totalmem } from 'node:os';
import { Argument, InvalidArgumentError, program } from 'commander';
import { BenchServer, SERVER_HEAP } from './bench-server.js';
import {
  type ClientName,
  type ClientOptions,
  commandLine,
  JAVA_CLIENT,
  PYTHON_CLIENT,
} from './client-process.js';
import type { Sample } from './clients/commands.js';
import { type Scenario, scenariosFor, withBaseline, type Run } from './scenarios.js';
import { BASELINE_TARGETS, isNeeded, TARGETS } from './jobs.js';
import { scenarioReport, targetReport } from './report.js';
import { ScenarioRunner, type Schedule } from './rounds.js';

interface Flags extends Schedule, ClientOptions {
  rows: number;
  alone?: boolean;
}

function wholeNumber(least: number, most: number, step = 1): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (value >= least && value <= most && value % step === 0) return value;
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}, in steps of ${step}.`);
  };
}

function keepRuns(scenarios: Scenario[], keep: (run: Run, name: string) => boolean): Scenario[] {
  return scenarios.flatMap((scenario) => {
    const runs = Object.entries(scenario.runs).filter(([name, run]) => keep(run, `${scenario.name}/${name}`));
    return runs.length > 0 ? { ...scenario, runs: Object.fromEntries(runs) } : [];
  });
}

/** Python is the one client that the project does not otherwise need, so a machine may lack it. */
async function installClients(
  scenarios: Scenario[],
  options: ClientOptions,
): Promise<Map<ClientName, string[]>> {
  const clients = scenarios.flatMap((scenario) => Object.values(scenario.runs).map((run) => run.client));
  const commandLines = new Map<ClientName, string[]>();
  for (const client of new Set(['loader', ...clients] as const)) {
    try {
      commandLines.set(client, await commandLine(client, options));
    } catch (error) {
      if (client !== 'python') throw error;
      console.error(`Python is left out; it needs python3 with venv and pip. ${(error as Error).message}`);
    }
  }
  return commandLines;
}

async function bench(jobs: string[], flags: Flags): Promise<void> {
  const targets = (flags.baseline ? BASELINE_TARGETS : TARGETS).filter(
    ({ job }) => jobs.length === 0 || jobs.includes(job),
  );
  const wanted = keepRuns(
    scenariosFor(flags.rows).map((scenario) => (flags.baseline ? withBaseline(scenario) : scenario)),
    ({ client }, name) => {
      if (flags.alone && ['java', 'python', 'limit'].includes(client)) return false;
      return (jobs.length === 0 && !flags.baseline) || isNeeded(targets, name);
    },
  );
  const commandLines = await installClients(wanted, flags);
  console.log(
    `${cpus().length} x ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB; Node ${process.version}; ` +
      `server heap ${SERVER_HEAP} MB; Java client ${JAVA_CLIENT}; Python client ${PYTHON_CLIENT}\n`,
  );

  const server = await BenchServer.start();
  const runner = new ScenarioRunner(server, commandLines);
  const results = new Map<string, Sample[]>();
  try {
    for (const scenario of keepRuns(wanted, ({ client }) => commandLines.has(client))) {
      const samples = await runner.run(scenario, flags);
      for (const [name, taken] of samples) results.set(`${scenario.name}/${name}`, taken);
      console.log(scenarioReport(scenario, samples));
    }
  } finally {
    await runner.close();
    await server.stop();
  }
  console.log(`${targetReport(targets, results)}\n\nTook ${Math.round(process.uptime())} s.`);
}

await program
  .name('npm run bench --')
  .addArgument(
    new Argument('[jobs...]', 'all of them by default').choices([...new Set(TARGETS.map(({ job }) => job))]),
  )
  .option('--rounds <count>', 'timed rounds', wholeNumber(1, 100), 5)
  .option('--warm-ups <count>', 'rounds before those', wholeNumber(0, 100), 2)
  .option('--rows <count>', 'the main workload, by which the others scale', wholeNumber(5000, 2e6, 5000), 1e6)
  .option('--alone', 'leave out Java, Python and the limit')
  .option('--baseline <directory>', 'compare with another built checkout, and with nothing else')
  .option('--profile <directory>', 'write CPU profiles of iotdb-orm there')
  .action(bench)
  .parseAsync();
