import { setTimeout as sleep } from 'node:timers/promises';
import { ServerError } from '../../core/errors.js';
import { StatusCode } from '../../core/server/status-codes.js';
import type { Executor } from '../../session/executor.js';
import { Session, type SessionOptions } from '../../session/index.js';
import type { NodeProcess } from './node-process.js';

const BOOT_LIMIT_MS = 180_000;
const POLL_MS = 100;
const REFUSALS_TO_BELIEVE = 20;

/** What to wait for. */
export interface Awaited {
  readonly login: SessionOptions & { readonly port: number };
  /** The node's JVM first, then any that it cannot boot without. */
  readonly processes: readonly [NodeProcess, ...NodeProcess[]];
  /** Whether the node has run before, so that root's password may have been changed. */
  readonly resumed: boolean;
}

async function statusesAt(session: Executor, sql: string, port: number): Promise<unknown[]> {
  const { columns, rows } = await session.queryRows(sql);
  const position = (name: string): number => columns.findIndex((column) => column.name === name);
  return rows
    .filter((row) => Number(row[position('RpcPort')]) === port)
    .map((row) => row[position('Status')]);
}

/** A login is not enough: until a node and its regions are running, writes fail or are sent astray. */
async function takesWrites(login: Awaited['login']): Promise<boolean> {
  const session = new Session(login);
  try {
    await session.open();
    const [node] = await statusesAt(session, 'SHOW DATANODES', login.port);
    const regions = await statusesAt(session, 'SHOW REGIONS', login.port);
    return [node, ...regions].every((status) => status === 'Running');
  } finally {
    await session.close();
  }
}

export async function untilReady({ login, processes, resumed }: Awaited): Promise<void> {
  const deadline = performance.now() + BOOT_LIMIT_MS;
  let refusals = 0;
  let obstacle = 'it is not running yet';
  for (;;) {
    const dead = processes.find((process) => !process.running);
    if (dead) throw dead.bootFailure();
    if (performance.now() > deadline) {
      throw processes[0].bootFailure(`was not ready after ${BOOT_LIMIT_MS / 1000} s (${obstacle})`);
    }
    try {
      if (await takesWrites(login)) return;
    } catch (error) {
      obstacle = (error as Error).message;
      const refused = error instanceof ServerError && error.status === StatusCode.WrongLogin;
      if (resumed && refused && ++refusals === REFUSALS_TO_BELIEVE) return;
    }
    await sleep(POLL_MS);
  }
}
