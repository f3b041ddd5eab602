import type { Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { Method } from '../../thrift/protocol.js';
import { ConnectionError, ServerError, TimeoutError, type IoTDBError } from '../core/errors.js';
import { StatusCode } from '../core/server/status-codes.js';
import { formatAddress, type Address } from './address.js';
import { FrameJoiner, type FrameSink } from './frame-joiner.js';
import { decodeReply, encodeRequest, RemoteException, type Protocol } from './message.js';
import { openSocket } from './socket.js';

export interface ConnectionSettings {
  readonly protocol: Protocol;
  readonly tls: ConnectionOptions | undefined;
  /** First size of a request's buffer. */
  readonly bufferSize: number;
  readonly maxFrameSize: number;
  /** Milliseconds that the server may take over one call; 0 for no limit. */
  readonly timeout: number;
}

interface PendingCall {
  readonly method: Pick<Method<never, unknown>, 'name' | 'read'>;
  readonly sequence: number;
  readonly maxReplySize: number;
  readonly resolve: (reply: never) => void;
  readonly reject: (error: IoTDBError) => void;
}

/** A first reply is small. A large length is the greeting of some other protocol. */
const MAX_FIRST_REPLY = 1 << 20;

/** A request that was refused for its size. Nothing was sent and the connection is intact. */
export class OversizeRequest extends ConnectionError {
  constructor(what: string, size: number, limit: number) {
    super(
      'FRAME_TOO_LARGE',
      `${what} takes ${size} bytes and the frame limit is ${limit}. Send less at once, or raise ` +
        "thriftMaxFrameSize (maxFrameSize in connect) and the server's dn_thrift_max_frame_size.",
    );
  }
}

/** One socket. Calls may overlap: the server answers them in order. Any fault closes it for good. */
export class Connection implements FrameSink {
  readonly label: string;
  /** Settles when the socket is gone. */
  readonly closed: Promise<void>;
  /** The largest request. It starts as our own limit and drops to the server's once that is known. */
  maxRequestSize: number;
  readonly #settings: ConnectionSettings;
  readonly #socket: Socket;
  readonly #pending: PendingCall[] = [];
  #timer: NodeJS.Timeout | undefined;
  #sequence = 0;
  #reached = false;
  #answered = false;
  #failure: IoTDBError | undefined;

  constructor(address: Address, settings: ConnectionSettings) {
    this.label = formatAddress(address);
    this.#settings = settings;
    this.maxRequestSize = settings.maxFrameSize;
    const joiner = new FrameJoiner(this);
    this.#socket = openSocket(address, settings.tls, (chunk, length) => joiner.push(chunk, length));
    this.#socket.once('connect', () => (this.#reached = true));
    this.#socket.on('error', (cause) =>
      this.#lose(cause.message || String(Reflect.get(cause, 'code')), cause),
    );
    this.#socket.on('end', () => this.#lose('the server closed it'));
    this.closed = new Promise((resolve) => {
      this.#socket.once('close', () => {
        this.#lose('the socket closed');
        resolve();
      });
    });
  }

  get isOpen(): boolean {
    return this.#failure === undefined;
  }

  /** Whether anything accepted the TCP connection. */
  get reached(): boolean {
    return this.#reached;
  }

  call<Request, Reply>(
    method: Method<Request, Reply>,
    request: Request,
    maxReplySize = this.#settings.maxFrameSize,
  ): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#bystanderError(this.#failure);
      const sequence = (this.#sequence = (this.#sequence % 0x7fffffff) + 1);
      const { chunks, size } = encodeRequest(this.#settings, method, request, sequence);
      if (size > this.maxRequestSize) throw new OversizeRequest('The request', size, this.maxRequestSize);
      const socket = this.#socket;
      if (this.#pending.push({ method, sequence, maxReplySize, resolve, reject }) === 1) {
        socket.ref();
        this.#startClock();
      }
      if (chunks.length > 1) socket.cork();
      for (const chunk of chunks) socket.write(chunk);
      if (chunks.length > 1) socket.uncork();
    });
  }

  /** Closes the socket. The call that the server is working on fails with `error`, and those behind it too. */
  destroy(error: IoTDBError): void {
    if (this.#failure) return;
    this.#failure = error;
    clearTimeout(this.#timer);
    this.#socket.destroy();
    this.#pending
      .splice(0)
      .forEach(({ reject }, at) => reject(at === 0 ? error : this.#bystanderError(error)));
  }

  /** Closes the socket over a reply that makes no sense, and gives the error for it. */
  refuseReply(reason: unknown): ConnectionError {
    const detail = reason instanceof Error ? reason.message : String(reason);
    const message = `The reply from ${this.label} is malformed (${detail}), so the connection was closed.`;
    const error = new ConnectionError('PROTOCOL_ERROR', message);
    this.destroy(error);
    return error;
  }

  acceptsFrame(size: number): boolean {
    const limit = this.#pending[0]?.maxReplySize;
    if (limit === undefined) this.refuseReply('nothing was asked');
    else if (!this.#answered && size > MAX_FIRST_REPLY) this.refuseReply('it is no Thrift frame');
    else if (size > limit) {
      const message =
        `The reply from ${this.label} takes ${size} bytes and the frame limit is ${limit}. ` +
        'Raise thriftMaxFrameSize (maxFrameSize in connect), lower fetchSize, or read a shorter range.';
      this.destroy(new ConnectionError('FRAME_TOO_LARGE', message));
    }
    return this.isOpen;
  }

  takeFrame(frame: Buffer): void {
    const call = this.#pending[0];
    if (!call) return;
    let reply: unknown;
    try {
      reply = decodeReply(this.#settings.protocol, call.method, frame, call.sequence);
    } catch (reason) {
      this.refuseReply(reason);
      return;
    }
    this.#answered = true;
    this.#pending.shift();
    if (this.#pending.length === 0) this.#socket.unref();
    else this.#startClock();
    if (reply instanceof RemoteException) {
      const message = `IoTDB at ${this.label} failed in ${call.method.name}: ${reply.message}`;
      call.reject(new ServerError(message, StatusCode.Internal));
    } else call.resolve(reply as never);
  }

  /** One timer serves all calls: it runs for the oldest, so waiting behind others costs a call nothing. */
  #startClock(): void {
    if (this.#timer) this.#timer.refresh();
    else if (this.#settings.timeout > 0) {
      this.#timer = setTimeout(() => this.#expire(), this.#settings.timeout).unref();
    }
  }

  #expire(): void {
    const call = this.#pending[0];
    if (!call) return;
    // If this process was blocked, the reply may be waiting in the socket.
    setImmediate(() => {
      if (this.#pending[0] !== call) return;
      const message =
        `IoTDB at ${this.label} did not answer ${call.method.name} within ${this.#settings.timeout} ms. ` +
        'Check the server and the link, or raise the timeout option.';
      this.destroy(new TimeoutError(message));
    });
  }

  #lose(reason: string, cause?: Error): void {
    if (this.#failure) return;
    const message = `The connection to ${this.label} was lost: ${reason}.`;
    this.destroy(new ConnectionError('CONNECTION_LOST', message, cause && { cause }));
  }

  /** A new error for each call, since each gets its own `outcome`. */
  #bystanderError(cause: IoTDBError): IoTDBError {
    if (cause instanceof TimeoutError) return new TimeoutError(cause.message);
    if (cause.code === 'CLOSED') return new ConnectionError('CLOSED', cause.message);
    const message =
      cause.code === 'CONNECTION_LOST'
        ? cause.message
        : `The connection to ${this.label} was lost through another call's failure.`;
    return new ConnectionError('CONNECTION_LOST', message, { cause });
  }
}
