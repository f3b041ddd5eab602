import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CHECKOUT = fileURLToPath(new URL('../../..', import.meta.url));
export const CLI = join(CHECKOUT, 'dist', 'codegen', 'cli', 'main.js');

/** Optimising the TypeScript compiler takes a third of a short run's CPU, and the run ends before that pays. */
export const SHORT_RUN = '--no-opt';

export interface RunOptions {
  cwd?: string;
  /** Added to this process's environment, less IOTDB_URL and with NO_COLOR. `undefined` unsets. */
  env?: Record<string, string | undefined>;
}

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

export interface Running {
  child: ChildProcessWithoutNullStreams;
  exited: Promise<Outcome>;
  /** Waits for the pattern in what either stream has printed since the last wait ended. */
  printed(pattern: RegExp): Promise<RegExpExecArray>;
}

export function start(command: string, args: string[], { cwd, env }: RunOptions = {}): Running {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, IOTDB_URL: undefined, FORCE_COLOR: undefined, NO_COLOR: '1', ...env },
  });
  const output = { stdout: '', stderr: '' };
  let unread = '';
  let onOutput = () => {};
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      output[stream] += text;
      unread += text;
      onOutput();
    });
  }
  const exited = new Promise<Outcome>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  });
  const printed = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      onOutput = () => {
        const match = pattern.exec(unread);
        if (!match) return;
        [unread, onOutput] = ['', () => {}];
        resolve(match);
      };
      onOutput();
      exited.then(() => reject(new Error(`Ended without printing ${pattern}:\n${unread}`)), reject);
    });
  return { child, exited, printed };
}

/** Runs a program to its end, with nothing on its standard input. */
export function run(command: string, args: string[], options?: RunOptions): Promise<Outcome> {
  const { child, exited } = start(command, args, options);
  child.stdin.end();
  return exited;
}

/** Starts the built CLI, for commands that keep running. */
export function startCli(args: string[], options?: RunOptions): Running {
  return start(process.execPath, [SHORT_RUN, CLI, ...args], options);
}

/** Runs the built CLI to its end. */
export function runCli(args: string[], options?: RunOptions): Promise<Outcome> {
  return run(process.execPath, [SHORT_RUN, CLI, ...args], options);
}

/** The standard output of a run that must succeed. */
export async function outputOf(outcome: Promise<Outcome>): Promise<string> {
  const { code, stdout, stderr } = await outcome;
  if (code !== 0) throw new Error(`Exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}
