import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';

// Thrift's binary protocol by hand, so that nothing here leans on the code under test.
// A number is an i32, a bigint an i64, an array a list, and an object a struct keyed by field number.
export type Value = boolean | number | bigint | string | Buffer | Value[] | Struct;
export type Struct = { [id: number]: Value | undefined };

export function i32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

export function i64(value: bigint): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(value);
  return bytes;
}

function encode(value: Value): [type: number, bytes: Buffer] {
  if (typeof value === 'boolean') return [2, Buffer.of(Number(value))];
  if (typeof value === 'number') return [8, i32(value)];
  if (typeof value === 'bigint') return [10, i64(value)];
  if (typeof value === 'string') return encode(Buffer.from(value));
  if (Buffer.isBuffer(value)) return [11, Buffer.concat([i32(value.length), value])];
  if (Array.isArray(value)) {
    const items = value.map(encode);
    return [
      15,
      Buffer.concat([Buffer.of(items[0]?.[0] ?? 11), i32(items.length), ...items.map((it) => it[1])]),
    ];
  }
  const fields = Object.entries(value).flatMap(([id, field]) => {
    if (field === undefined) return [];
    const [type, bytes] = encode(field);
    return [Buffer.of(type, 0, Number(id)), bytes];
  });
  return [12, Buffer.concat([...fields, Buffer.of(0)])];
}

function decodeRequest(frame: Buffer): { name: string; sequence: number; args: any } {
  let at = 4;
  const take = (length: number) => frame.subarray(at, (at += length));
  const read = (type: number): any => {
    if (type === 2 || type === 3) return take(1)[0];
    if (type === 8) return take(4).readInt32BE();
    if (type === 10) return take(8).readBigInt64BE();
    if (type === 11) return take(read(8)).toString('latin1');
    if (type === 13 || type === 15) {
      const types = [...take(type === 13 ? 2 : 1)];
      const items = Array.from({ length: read(8) }, () => types.map(read));
      return type === 13 ? Object.fromEntries(items) : items.map(([item]) => item);
    }
    const fields: Struct = {};
    for (let field = read(3); field !== 0; field = read(3)) fields[take(2).readInt16BE()] = read(field);
    return fields;
  };
  return { name: read(11), sequence: read(8), args: read(12)[1] };
}

/** Calls `take` with each frame that arrives, without its length. */
export function onFrames(socket: Socket, take: (frame: Buffer) => void): void {
  let held = Buffer.alloc(0);
  socket.on('data', (chunk: Buffer) => {
    held = Buffer.concat([held, chunk]);
    while (held.length >= 4 && held.length >= 4 + held.readInt32BE()) {
      const end = 4 + held.readInt32BE();
      take(held.subarray(4, end));
      held = held.subarray(end);
    }
  });
}

export interface Request {
  readonly name: string;
  /** The first parameter. */
  readonly args: any;
  /** Counts the connections from 1. */
  readonly link: number;
  readonly socket: Socket;
}

/** Gives the result, or `undefined` for no reply. `turn` counts the calls of that name from 1. */
export type Script = Record<string, (request: Request, turn: number) => Value | undefined>;

export const OK: Struct = { 1: 200 };

const USUAL: Script = {
  openSession: ({ link }) => ({ 1: OK, 2: 2, 3: BigInt(link) }),
  requestStatementId: ({ link }) => BigInt(100 + link),
  getProperties: () => ({ 1: '2.0.1', 2: [], 3: 'ms', 4: 1, 5: 1 << 26 }),
  executeStatementV2: () => ({ 1: OK }),
};

/** A scripted server on loopback, for replies that a real one will not give on demand. */
export async function startStandIn(script: Script = {}) {
  const requests: Request[] = [];
  const sockets = new Set<Socket>();
  const named = (name: string) => requests.filter((request) => request.name === name);
  let links = 0;
  const server = createServer({ noDelay: true }, (socket) => {
    const link = ++links;
    sockets.add(socket);
    socket.on('error', () => {}).on('close', () => sockets.delete(socket));
    onFrames(socket, (frame) => {
      const { name, sequence, args } = decodeRequest(frame);
      const request = { name, args, link, socket };
      const discovery = args?.[2] === 'SHOW DATANODES';
      if (!discovery) requests.push(request);
      const result = discovery
        ? { 1: { 1: 803 } }
        : (script[name] ?? USUAL[name] ?? (() => OK))(request, named(name).length);
      if (result === undefined) return;
      const body = Buffer.concat([
        Buffer.of(0x80, 1, 0, 2),
        encode(name)[1],
        i32(sequence),
        encode({ 0: result })[1],
      ]);
      socket.write(Buffer.concat([i32(body.length), body]));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const close = () => {
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  };
  return { port, nodeUrls: [`127.0.0.1:${port}`], named, sockets, close };
}

/** A TsBlock with one INT32 column, whose values are also its times. */
export function intBlock(...values: number[]): Buffer {
  const times = values.map((value) => i64(BigInt(value)));
  return Buffer.concat([
    i32(1),
    Buffer.of(1),
    i32(values.length),
    Buffer.of(2, 1, 0),
    ...times,
    Buffer.of(0),
    ...values.map(i32),
  ]);
}

/** The reply that opens query 7, whose one column is INT32. */
export function firstPage(blocks: Buffer[], more: boolean): Struct {
  return { 1: OK, 2: 7n, 3: ['v'], 6: ['INT32'], 13: blocks, 14: more, 17: [0] };
}

export function nextPage(blocks: Buffer[], more: boolean): Struct {
  return { 1: OK, 2: blocks.length > 0, 3: true, 6: blocks, 7: more };
}
