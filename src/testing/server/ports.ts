import { randomInt } from 'node:crypto';
import { createServer, type Server } from 'node:net';

export const LOOPBACK = '127.0.0.1';

// Below every system's range for outgoing connections, which could take a port while its node is down.
const FIRST_PORT = 20_000;
const BLOCKS = 600;
const BLOCK_SIZE = 20;

/** A run of ports for one server. This process listens on the first, which keeps other starts off the rest. */
export interface PortBlock {
  readonly base: number;
  release(): Promise<void>;
}

function listen(port: number): Promise<Server | undefined> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy());
    server.on('error', () => resolve(undefined));
    server.listen({ port, host: LOOPBACK, exclusive: true }, () => resolve(server));
  });
}

function close(server: Server): Promise<void> {
  return new Promise((resolve) => server.close(() => resolve()));
}

export async function isFree(port: number): Promise<boolean> {
  const server = await listen(port);
  if (server) await close(server);
  return server !== undefined;
}

/** The block that starts at `base`, or `undefined` when one of its ports is taken. */
export async function reserveBlock(base: number): Promise<PortBlock | undefined> {
  const guard = await listen(base);
  if (!guard) return undefined;
  const others = Array.from({ length: BLOCK_SIZE - 1 }, (_, at) => isFree(base + 1 + at));
  if ((await Promise.all(others)).includes(false)) return close(guard).then(() => undefined);
  guard.unref();
  return { base, release: () => close(guard) };
}

/** A free block that lies clear of the port that the user chose. */
export async function reserveAnyBlock(chosenPort = 0): Promise<PortBlock | undefined> {
  const start = randomInt(BLOCKS);
  for (let step = 0; step < BLOCKS; step++) {
    const base = FIRST_PORT + ((start + step) % BLOCKS) * BLOCK_SIZE;
    const block = Math.abs(base - chosenPort) > BLOCK_SIZE ? await reserveBlock(base) : undefined;
    if (block) return block;
  }
  return undefined;
}

type NodePorts = Record<string, number> & { cn_internal_port: number; dn_rpc_port: number };

/** The ports of the ConfigNode and of one DataNode, by setting. Kept data depends on this layout. */
export function portSettings(base: number, dataNode: number): NodePorts {
  const first = base + 3 + dataNode * 5;
  return {
    cn_internal_port: base + 1,
    cn_consensus_port: base + 2,
    dn_rpc_port: first,
    dn_internal_port: first + 1,
    dn_mpp_data_exchange_port: first + 2,
    dn_schema_region_consensus_port: first + 3,
    dn_data_region_consensus_port: first + 4,
  };
}
