import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { ArgumentError, connect, type ConnectOptions } from '../../src/index.js';
import { api, type ApiOptions } from './api.js';
import { guard } from './guard.js';
import type { ReadModel } from './read-model.js';
import { studioModels } from './studio-model.js';

export interface StudioOptions extends Pick<ApiOptions, 'server' | 'origin' | 'migrations'> {
  readonly connection: Pick<ConnectOptions, 'url' | 'tls'>;
  readonly models: readonly ReadModel[];
  /** 0 for any free port. */
  readonly port: number;
}

export interface Studio {
  /** The page's address, which holds the token. */
  readonly url: string;
  close(): Promise<void>;
}

const PAGE_FILES = [
  ['/', 'index.html', 'text/html'],
  ['/main.js', 'main.js', 'text/javascript'],
  ['/main.css', 'main.css', 'text/css'],
  ['/icon.svg', 'icon.svg', 'image/svg+xml'],
] as const;

function pageFile(name: string): string {
  const manifest = createRequire(import.meta.url).resolve('iotdb-orm/package.json');
  return readFileSync(join(dirname(manifest), 'dist', 'studio', 'page', name), 'utf8');
}

function routes(token: string, options: ApiOptions): Hono {
  const app = new Hono().use(guard(token)).route(`/${token}/api`, api(options));
  for (const [path, name, type] of PAGE_FILES) {
    const text = pageFile(name);
    app.get(`/${token}${path}`, (c) => c.body(text, 200, { 'Content-Type': `${type}; charset=utf-8` }));
  }
  return app.get(`/${token}`, (c) => c.redirect(`/${token}/`));
}

/** Connects to IoTDB and serves the studio on loopback. */
export async function startStudio({
  connection,
  models: read,
  port,
  ...about
}: StudioOptions): Promise<Studio> {
  const models = studioModels(read);
  const db = await connect({
    ...connection,
    models: models.map(({ target }) => target),
    // The page reports an outage at once and asks again by itself.
    retry: { attempts: 2 },
    pool: { max: 16 },
  });
  try {
    const token = randomBytes(16).toString('hex');
    const app = routes(token, { ...about, db, models });
    const server = createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
    await once(server.listen(port, '127.0.0.1'), 'listening');
    return {
      url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`,
      async close() {
        const closed = once(server.close(), 'close');
        server.closeAllConnections();
        await closed;
        await db.close({ signal: AbortSignal.timeout(1000) });
      },
    };
  } catch (error) {
    await db.close();
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new ArgumentError(
      `Port ${port} is in use. Name another with --port, or leave it out for a free one.`,
    );
  }
}
