// What no client can go below. For the server: frames made beforehand, and results fetched but not decoded.
import { BareConnection, frame, type Struct } from './bare-connection.js';
import { type Command, InputCache, serveCommands, type Work } from './commands.js';
import { allRows, fieldsOf, type FieldType, middleTime, PATH, type Row, rowsByDevice } from './workload.js';

const CELLS_PER_REQUEST = 100_000;
const FETCH_SIZE = 50_000;
const TIMEOUT_MS = 600_000n;
const TYPE_IDS = { BOOLEAN: 0, INT32: 1, INT64: 2, FLOAT: 3, DOUBLE: 4, TEXT: 5 };

/** Big-endian, from a little-endian machine's typed arrays. A null cell holds a filler. */
function columnBytes(type: FieldType, cells: unknown[]): Buffer {
  if (type === 'BOOLEAN') return Buffer.from(cells.map(Number));
  if (type === 'INT32') return Buffer.from(Int32Array.from(cells, Number).buffer).swap32();
  if (type === 'FLOAT') return Buffer.from(Float32Array.from(cells, Number).buffer).swap32();
  if (type === 'DOUBLE') return Buffer.from(Float64Array.from(cells, Number).buffer).swap64();
  if (type === 'INT64')
    return Buffer.from(BigInt64Array.from(cells, (cell) => BigInt(Number(cell))).buffer).swap64();
  const bytes = Buffer.allocUnsafe(4 * cells.length + Buffer.byteLength(cells.join('')));
  let at = 0;
  for (const text of cells as string[]) {
    const length = bytes.write(text, at + 4);
    at = bytes.writeInt32BE(length, at) + length;
  }
  return bytes;
}

function nullMap(cells: unknown[]): Buffer {
  const map = Buffer.alloc(1 + (cells.length >> 3) + 1).fill(1, 0, 1);
  cells.forEach((cell, row) => cell === null && (map[1 + (row >> 3)]! |= 1 << (row & 7)));
  return map;
}

function insertFrame(command: Command, sessionId: bigint, tablets: Row[][]): Buffer {
  const fields = fieldsOf(command.variant);
  const names = Object.keys(fields);
  const cells = (rows: Row[], name: string): unknown[] => rows.map((row) => row[name]);
  const values = (rows: Row[]): Buffer =>
    Buffer.concat([
      ...names.map((name) => columnBytes(fields[name]!, cells(rows, name))),
      ...(command.variant === 'nulls' ? names.map((name) => nullMap(cells(rows, name))) : []),
    ]);
  return frame('insertTablets', {
    1: sessionId,
    2: tablets.map((rows) => `${PATH}.${rows[0]!.id}`),
    3: tablets.map(() => names),
    4: tablets.map(values),
    5: tablets.map((rows) => columnBytes('INT64', cells(rows, 'time'))),
    6: tablets.map(() => Object.values(fields).map((type) => TYPE_IDS[type])),
    7: tablets.map((rows) => rows.length),
    8: true,
  });
}

/** One tablet a device. A session belongs to its socket, so the id in a frame suits any connection. */
function insertFrames(command: Command, sessionId: bigint): Buffer[] {
  const cellsPerTablet = (command.rows / command.devices) * Object.keys(fieldsOf(command.variant)).length;
  const frames: Buffer[] = [];
  const tablets: Row[][] = [];
  for (const rows of rowsByDevice(command)) {
    if (tablets.push(rows) * cellsPerTablet < CELLS_PER_REQUEST) continue;
    frames.push(insertFrame(command, sessionId, tablets.splice(0)));
  }
  return tablets.length > 0 ? [...frames, insertFrame(command, sessionId, tablets)] : frames;
}

function recordFrame(row: Row, sessionId: bigint): Buffer {
  const fields = Object.entries(fieldsOf('plain'));
  return frame('insertRecord', {
    1: sessionId,
    2: `${PATH}.${row.id}`,
    3: fields.map(([name]) => name),
    4: Buffer.concat(
      fields.flatMap(([name, type]) => [Buffer.of(TYPE_IDS[type]), columnBytes(type, [row[name]])]),
    ),
    5: BigInt(Number(row.time)),
    6: true,
  });
}

/** Two connections take half of the time range each. A pattern reads many devices faster than lists of them do. */
function queries(command: Command): string[] {
  if (command.devices > 1) return [`SELECT * FROM ${PATH}.* ALIGN BY DEVICE`];
  const halves = ['<', '>='].map((side) => ` WHERE time ${side} ${middleTime(command)}`);
  return (command.connections === 1 ? [''] : halves).map((where) => `SELECT * FROM ${PATH}.d0${where}`);
}

async function read(connection: BareConnection, sql: string): Promise<number> {
  const { sessionId, statementId } = connection;
  let rows = 0;
  const count = (blocks: unknown): void => {
    for (const block of (blocks ?? []) as Buffer[]) rows += block.readInt32BE(4 + block.readInt32BE());
  };
  const opened = await connection.send(
    frame('executeQueryStatementV2', { 1: sessionId, 2: sql, 3: statementId, 4: FETCH_SIZE, 5: TIMEOUT_MS }),
  );
  count(opened[13]);
  const queryId = opened[2] as bigint | undefined;
  if (queryId === undefined)
    throw new Error(`The server refused ${sql}: ${String((opened[1] as Struct)[2])}`);
  const fetch = frame('fetchResultsV2', { 1: sessionId, 2: sql, 3: FETCH_SIZE, 4: queryId, 5: true });
  for (let more = opened[14]; more;) {
    const page: Struct = await connection.send(fetch);
    count(page[6]);
    more = page[7];
  }
  await connection.send(frame('closeOperation', { 1: sessionId, 2: queryId, 3: statementId }));
  return rows;
}

const url = new URL(process.env.IOTDB_URL!);
const connections = [await BareConnection.open(url), await BareConnection.open(url)] as const;
const inputs = new InputCache();

await serveCommands(async (command): Promise<Work> => {
  if (command.task === 'all') {
    inputs.get([], () => undefined);
    return async () => {
      const counts = await Promise.all(queries(command).map((sql, at) => read(connections[at]!, sql)));
      return { rows: counts.reduce((sum, count) => sum + count) };
    };
  }
  if (command.task === 'single') {
    const requests = allRows(command).map((row) => recordFrame(row, connections[0].sessionId));
    return async () => {
      for (const request of requests) await connections[0].send(request);
    };
  }
  const { variant, rows, devices } = command;
  const frames = inputs.get([variant, rows, devices], () => insertFrames(command, connections[0].sessionId));
  return async () => {
    await Promise.all(frames.map((request, at) => connections[at % command.connections]!.send(request)));
  };
});
for (const connection of connections) connection.close();
