import type { LocalServer, ServerAddress, ServerOptions } from '../../src/testing/index.js';
import { RUN_ID } from './names.js';
import { MANY_SORTS } from './many-sorts.js';

const started: Promise<LocalServer>[] = [];
let borrowed: ServerAddress | undefined;

function onFirstUse(options: ServerOptions): () => Promise<LocalServer> {
  let server: Promise<LocalServer> | undefined;
  return () => {
    if (!server) {
      server = import('../../src/testing/index.js').then(({ startServer }) => startServer(options));
      started.push(server);
    }
    return server;
  };
}

const ownServer = onFirstUse({ heap: 2048 });

/** The server of `IOTDB_URL`, or else one of this run. Precision ms. */
export async function sharedServer(): Promise<ServerAddress> {
  const url = process.env.IOTDB_URL;
  if (!url) return ownServer();
  const { hostname: host, port, username, password } = new URL(url);
  borrowed = {
    url,
    nodeUrls: [`${host}:${port || 6667}`],
    host,
    port: Number(port || 6667),
    username: decodeURIComponent(username) || 'root',
    password: decodeURIComponent(password) || 'root',
  };
  return borrowed;
}

/** Precision ns, TLS. */
export const nanoTlsServer = onFirstUse({ precision: 'ns', tls: true, heap: 2048, settings: MANY_SORTS });

/** Precision us, the compact protocol, and no schema created by writes. */
export const microCompactServer = onFirstUse({
  precision: 'us',
  compact: true,
  settings: { enable_auto_create_schema: false },
});

/** Three DataNodes with `wal_mode=SYNC`. A test that kills one of `nodes` restarts it before it ends. */
export const sharedCluster = onFirstUse({ nodes: 3, walMode: 'SYNC' });

/** Stops the servers of this run, and drops what it made on a server that is not its own. */
export async function releaseServers(): Promise<void> {
  await Promise.all(started.splice(0).map(async (server) => (await server.catch(() => undefined))?.stop()));
  if (!borrowed) return;
  const { dropNames } = await import('../../src/testing/drop-names.js');
  const { nodeUrls, username, password } = borrowed;
  await dropNames({ nodeUrls, username, password }, (name) => name.includes(RUN_ID));
}
