import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export type Direction = 'toServer' | 'toClient';

interface Target {
  readonly host: string;
  readonly port: number;
  readonly url?: string;
}

/** A link to a server, on loopback, that fails on demand. */
export class FaultProxy {
  readonly host = '127.0.0.1';
  port = 0;
  /** Connections accepted so far. */
  accepted = 0;
  /** Bytes passed on so far. */
  readonly bytes: Record<Direction, number> = { toServer: 0, toClient: 0 };

  readonly #target: Target;
  readonly #listener = createServer({ noDelay: true }, (client) => this.#link(client));
  readonly #links = new Set<readonly [Socket, Socket]>();
  #silent = false;
  #pendingCut: { direction: Direction; bytesLeft: number; done: () => void } | undefined;

  constructor(target: Target) {
    this.#target = target;
  }

  /** `host:port`. */
  get nodeUrl(): string {
    return `${this.host}:${this.port}`;
  }

  /** The target's URL, with the proxy in place of its nodes. */
  get url(): string {
    const url = this.#target.url ?? 'iotdb://root:root@target';
    return url.replace(/^(iotdb:\/\/(?:[^/?]*@)?)[^/?]*/, (_, start) => start + this.nodeUrl);
  }

  /** Connections open now. */
  get open(): number {
    return this.#links.size;
  }

  /** Breaks every open link. New ones work. */
  cut(): void {
    for (const link of this.#links) for (const socket of link) socket.destroy();
    this.#links.clear();
  }

  /** Passes that many more bytes, then breaks the link that carries the next, once. Resolves when it has. */
  cutAfter(bytes: number, direction: Direction): Promise<void> {
    return new Promise((done) => (this.#pendingCut = { direction, bytesLeft: bytes, done }));
  }

  /** Keeps links open and accepts new ones, but passes nothing until `restore()`. */
  stall(): void {
    this.#silent = true;
    for (const link of this.#links) for (const socket of link) socket.pause();
  }

  /** Breaks every link and refuses new ones until `restore()`. */
  async refuse(): Promise<void> {
    const closed = new Promise((resolve) => this.#listener.close(resolve));
    this.cut();
    await closed;
  }

  /** Ends every fault. What a stall held back is delivered. */
  async restore(): Promise<void> {
    this.#silent = false;
    this.#pendingCut = undefined;
    for (const link of this.#links) for (const socket of link) socket.resume();
    if (this.#listener.listening) return;
    await once(this.#listener.listen(this.port, this.host), 'listening');
    this.port = (this.#listener.address() as AddressInfo).port;
  }

  close(): Promise<void> {
    return this.refuse();
  }

  #link(client: Socket): void {
    this.accepted++;
    const server = connect({ host: this.#target.host, port: this.#target.port, noDelay: true });
    const link = [client, server] as const;
    this.#links.add(link);
    this.#forward(client, server, 'toServer');
    this.#forward(server, client, 'toClient');
    client.on('close', () => this.#links.delete(link));
  }

  #forward(from: Socket, to: Socket, direction: Direction): void {
    from.on('data', (chunk: Buffer) => {
      const cut = this.#pendingCut?.direction === direction ? this.#pendingCut : undefined;
      const passed = cut ? chunk.subarray(0, cut.bytesLeft) : chunk;
      this.bytes[direction] += passed.length;
      if (!to.write(passed)) from.pause();
      if (!cut) return;
      cut.bytesLeft -= chunk.length;
      if (cut.bytesLeft >= 0) return;
      this.#pendingCut = undefined;
      from.destroy();
      cut.done();
    });
    to.on('drain', () => this.#silent || from.resume());
    // An error is followed by 'close', which takes the other half down.
    from.on('error', () => {}).on('close', () => to.destroySoon());
    if (this.#silent) from.pause();
  }
}

export async function startProxy(target: Target): Promise<FaultProxy> {
  const proxy = new FaultProxy(target);
  await proxy.restore();
  return proxy;
}
