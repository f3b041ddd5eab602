// Just enough of Thrift's binary protocol to find the server's limit without any of the code being measured.
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';

const [STOP, BOOL, BYTE, I32, I64, BINARY, STRUCT, MAP, LIST] = [0, 2, 3, 8, 10, 11, 12, 13, 15];
const CALL = 0x8001_0001 | 0;

/** A value of a request. A number is an i32, a bigint an i64, and an object a struct keyed by field id. */
export type Value = boolean | number | bigint | string | Buffer | Value[] | { [id: number]: Value };

export type Struct = Record<number, unknown>;

function int(value: number, bytes = 4): Buffer {
  const buffer = Buffer.allocUnsafe(bytes);
  buffer.writeIntBE(value, 0, bytes);
  return buffer;
}

function typeOf(value: Value): number {
  if (typeof value === 'string' || Buffer.isBuffer(value)) return BINARY;
  if (typeof value === 'object') return Array.isArray(value) ? LIST : STRUCT;
  return typeof value === 'boolean' ? BOOL : typeof value === 'number' ? I32 : I64;
}

function encode(value: Value): Buffer[] {
  if (typeof value === 'boolean') return [int(Number(value), 1)];
  if (typeof value === 'number') return [int(value)];
  if (typeof value === 'bigint') return [Buffer.from(BigInt64Array.of(value).buffer).swap64()];
  if (typeof value === 'string') return encode(Buffer.from(value));
  if (Buffer.isBuffer(value)) return [int(value.length), value];
  if (Array.isArray(value)) return [int(typeOf(value[0]!), 1), int(value.length), ...value.flatMap(encode)];
  const fields = Object.entries(value).map(([id, field]) => [
    int(typeOf(field), 1),
    int(+id, 2),
    encode(field),
  ]);
  return [...fields.flat(2), int(STOP, 1)];
}

/** The whole frame of a call with one argument. */
export function frame(method: string, argument: Value): Buffer {
  const body = Buffer.concat([CALL, method, 0, { 1: argument }].flatMap(encode));
  return Buffer.concat(encode(body));
}

function decodeReply(reply: Buffer): unknown {
  let at = 8;
  const skip = (bytes: number): number => (at += bytes) - bytes;
  const many = <T>(item: () => T): T[] => Array.from({ length: reply.readInt32BE(skip(4)) }, item);
  function read(type: number): unknown {
    if (type === BOOL || type === BYTE) return reply[skip(1)];
    if (type === I32) return reply.readInt32BE(skip(4));
    if (type === I64) return reply.readBigInt64BE(skip(8));
    if (type === BINARY) return reply.subarray(skip(4 + reply.readInt32BE(at)) + 4, at);
    if (type === LIST || type === MAP) {
      const types = [...reply.subarray(skip(type === MAP ? 2 : 1), at)];
      return many(() => types.map(read)[0]);
    }
    const struct: Struct = {};
    for (let next; (next = reply[skip(1)]!) !== STOP;) struct[reply.readInt16BE(skip(2))] = read(next);
    return struct;
  }
  const method = String(read(BINARY));
  skip(4);
  const { 0: result, 1: failure } = read(STRUCT) as Struct;
  if (result === undefined) throw new Error(`${method} failed: ${String(failure)}`);
  return result;
}

/** One socket on which calls may be pipelined. A lost link ends the process. */
export class BareConnection {
  sessionId = 0n;
  statementId = 0n;
  readonly #socket: Socket;
  readonly #waiting: ((result: unknown) => void)[] = [];
  #chunks: Buffer[] = [];
  #size = 0;

  private constructor(socket: Socket) {
    this.#socket = socket.on('data', (chunk) => this.#receive(chunk));
    socket.on('end', () => socket.destroy(new Error('The server closed the connection.')));
  }

  static async open({ hostname, port, username, password }: URL): Promise<BareConnection> {
    const socket = connect({ host: hostname, port: Number(port), noDelay: true });
    await once(socket, 'connect');
    const connection = new BareConnection(socket);
    const login = await connection.send(frame('openSession', { 1: 2, 2: 'UTC', 3: username, 4: password }));
    connection.sessionId = login[3] as bigint;
    connection.statementId = await connection.send<bigint>(frame('requestStatementId', connection.sessionId));
    return connection;
  }

  send<Result = Struct>(request: Buffer): Promise<Result> {
    this.#socket.write(request);
    return new Promise((resolve) => this.#waiting.push(resolve as (result: unknown) => void));
  }

  close(): void {
    this.#socket.destroy();
  }

  #receive(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    while (this.#size >= 4) {
      const end = 4 + Buffer.concat(this.#chunks, 4).readInt32BE();
      if (this.#size < end) return;
      const bytes = Buffer.concat(this.#chunks);
      this.#size -= end;
      this.#chunks = [bytes.subarray(end)];
      this.#waiting.shift()!(decodeReply(bytes.subarray(0, end)));
    }
  }
}
