// The server's own limit: frames made beforehand and sent all at once, and results fetched but not decoded.
import { BareConnection, frame, type Struct } from './bare-connection.js';
import { type Command, type Findings, InputCache, serveCommands, type Work } from './commands.js';
import { fieldsOf, type FieldType, PATH, type Row, rowsByDevice } from './workload.js';

const CELLS_PER_REQUEST = 100_000;
const FETCH_SIZE = 50_000;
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

async function read(connection: BareConnection): Promise<Findings> {
  const { sessionId, statementId } = connection;
  const sql = `SELECT * FROM ${PATH}.d0`;
  let rows = 0;
  const count = (blocks: unknown): void => {
    for (const block of (blocks ?? []) as Buffer[]) rows += block.readInt32BE(4 + block.readInt32BE());
  };
  const opened = await connection.send(
    frame('executeQueryStatementV2', { 1: sessionId, 2: sql, 3: statementId, 4: FETCH_SIZE }),
  );
  count(opened[13]);
  const queryId = opened[2] as bigint;
  const fetch = frame('fetchResultsV2', { 1: sessionId, 2: sql, 3: FETCH_SIZE, 4: queryId, 5: true });
  for (let more = opened[14]; more;) {
    const page: Struct = await connection.send(fetch);
    count(page[6]);
    more = page[7];
  }
  await connection.send(frame('closeOperation', { 1: sessionId, 2: queryId, 3: statementId }));
  return { rows };
}

const url = new URL(process.env.IOTDB_URL!);
const connections = [await BareConnection.open(url), await BareConnection.open(url)] as const;
const inputs = new InputCache();

await serveCommands(async (command): Promise<Work> => {
  if (command.task === 'all') return () => read(connections[0]);
  const { variant, rows, devices } = command;
  const frames = inputs.get([variant, rows, devices], () => insertFrames(command, connections[0].sessionId));
  return async () => {
    await Promise.all(frames.map((request, at) => connections[at % command.connections]!.send(request)));
  };
});
for (const connection of connections) connection.close();
