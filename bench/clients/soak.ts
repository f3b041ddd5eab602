import { createHook } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from 'iotdb-orm';
import { Session } from 'iotdb-orm/session';
import type { Findings } from './commands.js';
import { type Reading, readingModel } from './reading-model.js';
import { generateRows, type Workload } from './workload.js';

const CHECKPOINTS = 20;

/** Node lists only the timers that keep it alive, so the others have to be seen as they are made. */
function watchTimers(): () => number {
  const timers = new Set<{ _destroyed: boolean }>();
  createHook({
    init(_id, type, _trigger, timer) {
      if (type === 'Timeout') timers.add(timer as { _destroyed: boolean });
    },
  }).enable();
  return () => {
    for (const timer of timers) if (timer._destroyed) timers.delete(timer);
    return timers.size;
  };
}

function openSockets(): number {
  const { libuv } = process.report.getReport() as unknown as { libuv: { type: string }[] };
  return libuv.filter((handle) => handle.type === 'tcp').length;
}

async function openQueries(): Promise<number> {
  const { hostname, port } = new URL(process.env.IOTDB_URL!);
  const session = new Session({ host: hostname, port: Number(port) });
  await session.open();
  const results = await session.executeQueryStatement('SHOW QUERIES');
  const queries = (await results.toArray()).filter((row) => !row.fields.includes('SHOW QUERIES'));
  await session.close();
  return queries.length;
}

function liveMegabytes(): { heap: number; buffers: number } {
  // Buffers are freed in the background; the second collection waits for that.
  globalThis.gc!();
  globalThis.gc!();
  const { heapUsed, external } = process.memoryUsage();
  return { heap: heapUsed / 2 ** 20, buffers: external / 2 ** 20 };
}

/** Writes row by row. At each checkpoint it also starts a read and walks away from it, as programs do. */
export async function soak(workload: Workload): Promise<Findings> {
  const liveTimers = watchTimers();
  const model = readingModel(workload.variant);
  const db = await connect({ models: [model] });
  const repository = db.repository(model);
  const writer = repository.writer();

  const rowsPerCheckpoint = Math.floor(workload.rows / CHECKPOINTS);
  const live: ReturnType<typeof liveMegabytes>[] = [];
  let written = 0;
  for (const row of generateRows(workload)) {
    await writer.write(row as Reading);
    if (++written % rowsPerCheckpoint !== 0) continue;
    await writer.flush();
    for await (const first of repository.query()) if (first) break;
    liveTimers();
    live.push(liveMegabytes());
  }
  await writer.close();
  await db.close();
  await sleep(100);

  // The first quarter is left out, since caches fill during it. Buffers come and go with the pool of spare memory.
  return {
    growth: live.at(-1)!.heap - live[CHECKPOINTS / 4]!.heap,
    buffers: Math.max(...live.map(({ buffers }) => buffers)),
    leftovers: liveTimers() + openSockets() + (await openQueries()),
  };
}
