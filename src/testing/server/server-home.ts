import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { isRecord } from '../../core/input/options.js';
import { LocalServerError } from '../local-server-error.js';
import { type PortBlock, reserveAnyBlock, reserveBlock } from './ports.js';
import type { ServerPlan } from '../server-options.js';

/** What `server.json` holds: all that IoTDB cannot change once it has data. */
interface HomeRecord extends Pick<ServerPlan, 'version' | 'precision' | 'nodes'> {
  readonly format: 1;
  readonly basePort: number;
  /** False until the first boot is through. What a broken-off one leaves holds no data, and may not boot again. */
  readonly booted: boolean;
}

/** A server's directory and the ports that go with it, both held by this process. */
export interface ServerHome {
  readonly directory: string;
  readonly basePort: number;
  readonly temporary: boolean;
  /** Whether a server has run here before. */
  readonly resumed: boolean;
  markBooted(): Promise<void>;
  /** Frees the ports, and removes the directory if it is temporary. */
  release(): Promise<void>;
}

const RECORD_FILE = 'server.json';

/** The directory of the JVM that runs a DataNode, counted from 0, or of a cluster's ConfigNode. */
export function nodeDirectory(home: string, node: number | 'config'): string {
  return join(home, node === 'config' ? 'config-node' : `node-${node + 1}`);
}

function unusable(directory: string, problem: string): LocalServerError {
  return new LocalServerError('DIRECTORY_UNUSABLE', `The data directory ${directory} ${problem}.`);
}

function inUse(directory: string, basePort: number): LocalServerError {
  return unusable(
    directory,
    `is in use, or something else holds its ports (from ${basePort} on). Stop the other server, or wait until it has stopped`,
  );
}

async function readRecord(directory: string): Promise<HomeRecord | undefined> {
  try {
    const record: unknown = JSON.parse(await readFile(join(directory, RECORD_FILE), 'utf8'));
    if (isRecord(record) && record.format === 1 && Number.isInteger(record.basePort)) {
      return record as unknown as HomeRecord;
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    if (!(error instanceof SyntaxError)) throw error;
  }
  throw unusable(directory, `holds a ${RECORD_FILE} that this release cannot read. Choose another directory`);
}

function checkSameKind(record: HomeRecord, plan: ServerPlan, directory: string): void {
  const changed = (['version', 'precision', 'nodes'] as const).find((name) => record[name] !== plan[name]);
  if (!changed) return;
  throw unusable(
    directory,
    `was made with ${changed} ${record[changed]}, not ${plan[changed]}. Ask for that again, or choose another directory`,
  );
}

async function reservePorts(
  plan: ServerPlan,
  directory: string,
  found: HomeRecord | undefined,
): Promise<PortBlock> {
  const block = found ? await reserveBlock(found.basePort) : await reserveAnyBlock(plan.port);
  if (block) return block;
  if (found) throw inUse(directory, found.basePort);
  throw new LocalServerError(
    'PORT_TAKEN',
    'No ports are free on loopback. Allow this process to listen there.',
  );
}

export async function claimHome(plan: ServerPlan): Promise<ServerHome> {
  const temporary = plan.directory === undefined;
  const directory = resolve(plan.directory ?? (await mkdtemp(join(tmpdir(), 'iotdb-orm-'))));
  await mkdir(directory, { recursive: true });
  const found = await readRecord(directory);
  if (!found && existsSync(nodeDirectory(directory, 0))) {
    throw unusable(
      directory,
      `holds data but no ${RECORD_FILE}. Put that file back, or choose another directory`,
    );
  }
  if (found?.booted) checkSameKind(found, plan, directory);
  const ports = await reservePorts(plan, directory, found);

  const file = join(directory, RECORD_FILE);
  const { version, precision, nodes } = plan;
  const record = (booted: boolean): string =>
    JSON.stringify({
      format: 1,
      version,
      precision,
      nodes,
      basePort: ports.base,
      booted,
    } satisfies HomeRecord);
  try {
    if (!found) await writeFile(file, record(false), { flag: 'wx' });
    else if (!found.booted) {
      for (const node of ['config', 0, 1, 2] as const) {
        await rm(nodeDirectory(directory, node), { recursive: true, force: true });
      }
    }
  } catch (error) {
    await ports.release();
    throw (error as NodeJS.ErrnoException).code === 'EEXIST' ? inUse(directory, ports.base) : error;
  }

  return {
    directory,
    basePort: ports.base,
    temporary,
    resumed: found?.booted ?? false,
    async markBooted() {
      await writeFile(`${file}.new`, record(true), { flush: true });
      await rename(`${file}.new`, file);
    },
    async release() {
      await ports.release();
      if (temporary) await rm(directory, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
