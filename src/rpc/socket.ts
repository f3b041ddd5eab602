import { connect, isIP, type Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { Address } from './address.js';

/** Every socket reads into this; its content is copied out before the next read. */
let readBuffer: Buffer | undefined;

/** Lets the system notice a peer that vanished, and keeps a NAT's entry alive. */
const KEEP_ALIVE_MS = 30_000;

/** Starts to connect. What is written meanwhile is sent once the connection and its TLS handshake are complete. */
export function openSocket(
  { host, port }: Address,
  tls: ConnectionOptions | undefined,
  onData: (chunk: Buffer, length: number) => void,
): Socket {
  const buffer = (readBuffer ??= Buffer.allocUnsafeSlow(256 * 1024));
  const callback = (length: number): boolean => {
    onData(buffer, length);
    return true;
  };
  const options = { host, port, onread: { buffer, callback } };
  const servername = isIP(host) ? undefined : host;
  // Loaded on demand: TLS takes a while to load and most programs go without.
  const socket = tls
    ? process.getBuiltinModule('node:tls').connect({ servername, ...tls, ...options })
    : connect(options);
  return socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS);
}
