import type { BenchServer } from './bench-server.js';
import { type ClientName, ClientProcess } from './client-process.js';
import type { Findings, Sample } from './clients/commands.js';
import { statusSum } from './clients/workload.js';
import type { Scenario, Run } from './scenarios.js';

export interface Schedule {
  readonly rounds: number;
  readonly warmUps: number;
}

function check(findings: Findings, scenario: Scenario, name: string): void {
  const sum = statusSum(scenario.rows);
  if (findings.rows === scenario.rows && (findings.sum ?? sum) === sum) return;
  throw new Error(
    `${scenario.name}/${name}: expected ${scenario.rows} rows that sum to ${sum}, found ${findings.rows} that sum to ${findings.sum}.`,
  );
}

/** Runs scenarios on one server, with one long-lived process for each client. */
export class ScenarioRunner {
  readonly #server: BenchServer;
  readonly #commandLines: ReadonlyMap<ClientName, string[]>;
  readonly #clients = new Map<ClientName, ClientProcess>();

  constructor(server: BenchServer, commandLines: ReadonlyMap<ClientName, string[]>) {
    this.#server = server;
    this.#commandLines = commandLines;
  }

  /** The timed samples of each of the scenario's runs. Each round starts one run further on. */
  async run(scenario: Scenario, schedule: Schedule): Promise<Map<string, Sample[]>> {
    const { rounds, warmUps } = scenario.most ?? schedule;
    const runs = Object.entries(scenario.runs);
    const samples = new Map(runs.map(([name]) => [name, [] as Sample[]]));
    await this.#prepare(scenario);
    for (
      let round = -Math.min(warmUps, schedule.warmUps);
      round < Math.min(rounds, schedule.rounds);
      round++
    ) {
      for (const turn of runs.keys()) {
        const [name, run] = runs.at((round + turn) % runs.length)!;
        const sample = await this.#perform(scenario, run);
        if (scenario.kind === 'read') check(sample, { ...scenario, ...run }, name);
        if (scenario.kind === 'write') {
          check(await this.#server.stored(scenario), { ...scenario, ...run }, name);
          await this.#server.erase(scenario);
        }
        if (round >= 0) samples.get(name)!.push(sample);
      }
    }
    await this.#server.dropAll();
    return samples;
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.#clients.values(), (client) => client.close()));
  }

  /** In a process of its own, so that set-up shows neither in a profile nor in what the JIT has learnt. */
  async #prepare(scenario: Scenario): Promise<void> {
    if (scenario.kind === 'offline') return;
    const loader = this.#start('loader');
    try {
      await loader.run({ ...scenario, task: 'push', connections: 1 });
      // Streamed in, the rows of very many devices would be flushed one to a chunk, which is five times slower to read.
      const task = scenario.devices > 100 ? 'insert' : 'streamIn';
      if (scenario.kind === 'read') await loader.run({ ...scenario, task, connections: 1 });
    } finally {
      await loader.close();
    }
    await this.#server.flush();
  }

  async #perform(scenario: Scenario, run: Run): Promise<Sample> {
    const client = (!run.fresh && this.#clients.get(run.client)) || this.#start(run.client);
    if (!run.fresh) this.#clients.set(run.client, client);
    try {
      return await client.run({ ...scenario, ...run });
    } finally {
      if (run.fresh) await client.close();
    }
  }

  #start(client: ClientName): ClientProcess {
    return new ClientProcess(this.#commandLines.get(client)!, this.#server.url);
  }
}
