// Every client reads lines of `task variant rows devices connections` and answers each with a line of JSON.
import { readFileSync } from 'node:fs';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Variant, Workload } from './workload.js';

export interface Command extends Workload {
  readonly task: string;
  readonly connections: number;
}

/** What a task saw. A read gives `rows`, and `sum` (of `status`) if it decodes them. */
export interface Findings {
  rows?: number;
  sum?: number;
  /** Megabytes by which the live heap grew over a soak, and the most that live buffers held. */
  growth?: number;
  buffers?: number;
  /** Sockets, timers and server-side queries still there after `close()`. */
  leftovers?: number;
}

/** One timed task. Times are in milliseconds. */
export interface Sample extends Findings {
  wall: number;
  cpu: number;
  /** The event loop's delay, at the 99th percentile and at worst. */
  delay?: number;
  worstDelay?: number;
  /** The process's peak so far, in megabytes. */
  resident?: number;
}

/** The timed part of a task. */
export type Work = () => Promise<Findings | void>;

const DELAY_RESOLUTION_MS = 5;

/** On Linux `maxRSS` starts from the peak of the parent process. */
function peakKilobytes(): number {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]);
}

/** V8 sweeps on other threads after `gc()` has returned. Java's `System.gc()` leaves no such work behind. */
async function collectGarbage(): Promise<void> {
  globalThis.gc?.();
  for (let busyMicros = Infinity; busyMicros > 2000;) {
    const before = process.cpuUsage();
    await sleep(20);
    const { user, system } = process.cpuUsage(before);
    busyMicros = user + system;
  }
}

async function timed(work: Work): Promise<Sample> {
  await collectGarbage();
  // The monitor only sees a stall that lies between two of its ticks.
  const delays = monitorEventLoopDelay({ resolution: DELAY_RESOLUTION_MS });
  delays.enable();
  await sleep(3 * DELAY_RESOLUTION_MS);

  const cpuBefore = process.cpuUsage();
  const start = performance.now();
  const findings = await work();
  const wall = performance.now() - start;
  const { user, system } = process.cpuUsage(cpuBefore);

  await sleep(2 * DELAY_RESOLUTION_MS);
  delays.disable();
  return {
    ...findings,
    wall,
    cpu: (user + system) / 1000,
    delay: delays.percentile(99) / 1e6,
    worstDelay: delays.max / 1e6,
    resident: peakKilobytes() / 1024,
  };
}

/** Answers commands until standard input ends. What `prepare` does before it returns the work is not timed. */
export async function serveCommands(prepare: (command: Command) => Promise<Work>): Promise<void> {
  for await (const line of createInterface(process.stdin)) {
    const [task, variant, ...numbers] = line.split(' ') as [string, Variant, ...string[]];
    const [rows, devices, connections] = numbers.map(Number) as [number, number, number];
    console.log(JSON.stringify(await timed(await prepare({ task, variant, rows, devices, connections }))));
  }
}

/** Remembers one input at a time, so that rounds share it and no other burdens the collector. */
export class InputCache {
  #key: string | undefined;
  #input: unknown;

  get<T>(key: unknown[], make: () => T): T {
    if (this.#key !== key.join()) {
      this.#input = undefined;
      this.#input = make();
      this.#key = key.join();
    }
    return this.#input as T;
  }
}
