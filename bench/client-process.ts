import { type ChildProcessByStdio, execFile, spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { findJdk } from '../src/testing/server/java-tools.js';
import { resolveJars } from '../src/testing/server/maven-jars.js';
import { cachedDirectory } from '../src/testing/server/user-cache.js';
import type { Command, Sample } from './clients/commands.js';

export type ClientName = 'orm' | 'baseline' | 'generic' | 'loader' | 'import' | 'limit' | 'java' | 'python';

export const JAVA_CLIENT = '2.0.7';
export const PYTHON_CLIENT = '2.0.11';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

async function python(): Promise<string> {
  const run = promisify(execFile);
  const windows = process.platform === 'win32';
  const interpreter = (venv: string): string => join(venv, windows ? 'Scripts/python.exe' : 'bin/python');
  const install = async (venv: string): Promise<void> => {
    console.error('Installing the Python client. This happens once.');
    await run(windows ? 'python' : 'python3', ['-m', 'venv', venv]);
    await run(interpreter(venv), ['-m', 'pip', 'install', `apache-iotdb==${PYTHON_CLIENT}`]);
  };
  return interpreter(await cachedDirectory(`python-client-${PYTHON_CLIENT}`, install, () => {}));
}

/** Copies our client into a project in which `iotdb-orm` is the built checkout at `checkout`. */
function baselineScript(checkout: string): string {
  const project = mkdtempSync(join(tmpdir(), 'bench-baseline-'));
  process.on('exit', () => rmSync(project, { recursive: true, force: true }));
  cpSync(here('dist'), project, { recursive: true });
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  mkdirSync(join(project, 'node_modules'));
  const packages = {
    'iotdb-orm': resolve(checkout),
    'class-validator': here('../node_modules/class-validator'),
  };
  for (const [name, path] of Object.entries(packages))
    symlinkSync(path, join(project, 'node_modules', name), 'junction');
  return join(project, 'orm.js');
}

export interface ClientOptions {
  /** The directory for CPU profiles. */
  readonly profile?: string;
  /** Another built checkout of iotdb-orm. */
  readonly baseline?: string;
}

/** The command line of a client, which is downloaded first if need be. */
export async function commandLine(
  client: ClientName,
  { profile, baseline }: ClientOptions,
): Promise<string[]> {
  if (client === 'baseline') return [process.execPath, '--expose-gc', baselineScript(baseline!)];
  if (client === 'python') return [await python(), here('clients/python_client.py')];
  if (client === 'java') {
    const jars = await resolveJars({ name: 'iotdb-session', version: JAVA_CLIENT }, console.error);
    // A fixed heap, so that the collection before each round does not shrink it.
    const flags = ['-Xms2g', '-Xmx2g', '-Dslf4j.provider=org.slf4j.helpers.NOP_FallbackServiceProvider'];
    return [(await findJdk()).java, ...flags, '-cp', join(jars, '*'), here('clients/JavaClient.java')];
  }
  const script = { orm: 'orm', generic: 'orm', loader: 'orm', import: 'import-time', limit: 'limit' }[client];
  return [
    process.execPath,
    '--expose-gc',
    ...(client === 'generic' ? ['--disallow-code-generation-from-strings'] : []),
    ...(profile && (client === 'orm' || client === 'generic')
      ? ['--cpu-prof', `--cpu-prof-dir=${profile}`]
      : []),
    here(`dist/${script}.js`),
  ];
}

/** A client in a process of its own, which ends when its standard input does. */
export class ClientProcess {
  readonly #child: ChildProcessByStdio<Writable, Readable, Readable>;
  readonly #replies: AsyncIterator<string>;
  readonly #ended: Promise<unknown>;
  #complaints = '';

  constructor([program, ...flags]: readonly string[], url: string) {
    this.#child = spawn(program!, flags, { env: { ...process.env, IOTDB_URL: url } });
    this.#ended = new Promise((resolve) => this.#child.on('close', resolve));
    this.#child.stdin.on('error', () => {});
    this.#child.stderr.on('data', (text) => (this.#complaints += text));
    this.#replies = createInterface(this.#child.stdout)[Symbol.asyncIterator]();
  }

  async run({ task, variant, rows, devices, connections }: Command): Promise<Sample> {
    this.#child.stdin.write(`${task} ${variant} ${rows} ${devices} ${connections}\n`);
    const reply = await this.#replies.next();
    if (!reply.done) return JSON.parse(reply.value) as Sample;
    await this.#ended;
    throw new Error(`${this.#child.spawnargs.at(-1)} failed in ${task}:\n${this.#complaints}`);
  }

  async close(): Promise<void> {
    this.#child.stdin.end();
    await this.#ended;
  }
}
