// iotdb-orm as a user's program sees it: the built package, through its public entry point.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from 'iotdb-orm';
import { type Command, type Findings, InputCache, serveCommands, type Work } from './commands.js';
import { type Reading, readingModel } from './reading-model.js';
import { soak } from './soak.js';
import {
  allRows,
  endTime,
  fieldsOf,
  generateRows,
  type Row,
  rowsByDevice,
  type Variant,
} from './workload.js';

type Client = Awaited<ReturnType<typeof open>>;
type Task = (client: Client, command: Command) => Work;

const ARRAYS = { DOUBLE: Float64Array, FLOAT: Float32Array, INT32: Int32Array, BOOLEAN: Uint8Array };

const inputs = new InputCache();
const spool = mkdtempSync(join(tmpdir(), 'bench-spool-'));
process.on('exit', () => rmSync(spool, { recursive: true, force: true }));

async function open(variant: Variant) {
  const model = readingModel(variant);
  const db = await connect({ models: [model] });
  return { variant, db, repository: db.repository(model) };
}

function rowsFor(command: Command): Reading[] {
  return inputs.get(
    ['rows', command.variant, command.rows, command.devices],
    () => allRows(command) as Reading[],
  );
}

function asColumns(rows: Row[]): object {
  const columns = Object.entries(fieldsOf('plain')).map(([name, type]) => {
    const cells = rows.map((row) => row[name]);
    if (type === 'INT64') return [name, BigInt64Array.from(cells as bigint[])];
    return [name, new ARRAYS[type as keyof typeof ARRAYS](cells.map(Number))];
  });
  return {
    id: rows[0]!.id,
    time: Float64Array.from(rows, (row) => Number(row.time)),
    ...Object.fromEntries(columns),
  };
}

function sumOfStatus(rows: readonly Reading[]): number {
  let sum = 0;
  for (let at = 0; at < rows.length; at++) sum += rows[at]!.status;
  return sum;
}

function throughWriter(options: { spool?: string }): Task {
  return ({ repository }, command) => {
    const rows = rowsFor(command);
    return async () => {
      const writer = repository.writer(options);
      for (const row of rows) await writer.write(row);
      await writer.close();
    };
  };
}

/** A read is timed with nothing else on the heap. */
function reading(
  read: (query: ReturnType<Client['repository']['query']>, command: Command) => Promise<Findings>,
): Task {
  return ({ repository }, command) => {
    inputs.get([], () => undefined);
    return () =>
      read(command.devices === 1 ? repository.query().where({ id: 'd0' }) : repository.query(), command);
  };
}

const TASKS: Readonly<Record<string, Task>> = {
  push:
    ({ db }) =>
    async () =>
      void (await db.schema.push()),
  insert: ({ repository }, command) => {
    const rows = rowsFor(command);
    return async () => void (await repository.insert(rows));
  },
  insertColumns: ({ repository }, command) => {
    const devices = Array.from(rowsByDevice(command), asColumns);
    return async () =>
      void (await Promise.all(devices.map((columns) => repository.insertColumns(columns as never))));
  },
  writer: throughWriter({}),
  spool: throughWriter({ spool }),
  spoolBursts: ({ repository }, command) => {
    const rows = rowsFor(command);
    return async () => {
      const writer = repository.writer({ spool });
      for (let at = 0; at < rows.length; at += command.devices) {
        await Promise.all(rows.slice(at, at + command.devices).map((row) => writer.write(row)));
      }
      await writer.close();
    };
  },
  single: ({ repository }, command) => {
    const rows = rowsFor(command);
    return async () => {
      for (const row of rows) await repository.insert(row);
    };
  },
  handlers: ({ repository }, command) => {
    const rows = rowsFor(command);
    const handle = async (first: number): Promise<void> => {
      for (let at = first; at < rows.length; at += command.devices) await repository.insert(rows[at]!);
    };
    return async () =>
      void (await Promise.all(Array.from({ length: command.devices }, (_, at) => handle(at))));
  },
  slices: ({ repository }, command) => {
    const rows = rowsFor(command);
    return async () => {
      for (let at = 0; at < rows.length; at += command.devices)
        await repository.insert(rows.slice(at, at + command.devices));
    };
  },
  streamIn:
    ({ repository }, command) =>
    async () =>
      void (await repository.insert(generateRows(command) as Iterable<Reading>)),
  all: reading(async (query) => {
    const rows = await query.all();
    return { rows: rows.length, sum: sumOfStatus(rows) };
  }),
  batches: reading(async (query) => {
    const seen = { rows: 0, sum: 0 };
    for await (const batch of query.batches()) {
      seen.rows += batch.length;
      seen.sum += sumOfStatus(batch);
    }
    return seen;
  }),
  columns: reading(async (query) => {
    const status = (await query.columns()).status as ArrayLike<number>;
    let sum = 0;
    for (let at = 0; at < status.length; at++) sum += status[at]!;
    return { rows: status.length, sum };
  }),
  streamOut: reading(async (query, command) => {
    const seen = { rows: 0, sum: 0 };
    for await (const row of query.range(null, endTime(command))) {
      seen.rows++;
      seen.sum += row.status;
    }
    return seen;
  }),
};

let client: Client | undefined;
await serveCommands(async (command) => {
  if (command.task === 'soak') return () => soak(command);
  if (client?.variant !== command.variant) {
    await client?.db.close();
    client = await open(command.variant);
  }
  return TASKS[command.task]!(client, command);
});
await client?.db.close();
