import { randomBytes } from 'node:crypto';
import { parseConnectionUrl } from '../client/connection-url.js';
import { checkArgumentCount, checkOptions } from '../core/input/options.js';
import type { SessionOptions } from '../session/index.js';
import { dropNames } from './drop-names.js';
import type { LocalServer } from './local-server.js';
import { startServer } from './start-server.js';

/** Which server a namespace is on. */
export interface NamespaceOptions {
  /** @default IOTDB_URL, or else a local server that the first call starts and the whole process shares */
  url?: string;
  /** As for `connect`, such as `{ ca }`. Only `drop()` uses it. @default as the URL says */
  tls?: SessionOptions['tls'];
}

/** Room for one test file's data on a server that others use too. */
export interface Namespace extends AsyncDisposable {
  /** Stands, with `_`, before the names of the models' databases and templates. */
  readonly name: string;
  /** For `connect`, or for the `IOTDB_URL` of the app under test. */
  readonly url: string;
  /** Deletes the namespace's databases and templates, of both data models. It may be used again afterwards. */
  drop(): Promise<void>;
}

let serverOfProcess: Promise<LocalServer> | undefined;

async function defaultUrl(): Promise<string> {
  return process.env.IOTDB_URL || (await (serverOfProcess ??= startServer())).url;
}

/** The query is what follows the first `?` after the credentials, which may hold one too. */
function withNamespace(url: string, name: string): string {
  const queryAt = url.indexOf('?', url.lastIndexOf('@') + 1);
  const parameters = new URLSearchParams(queryAt < 0 ? '' : url.slice(queryAt));
  parameters.set('namespace', name);
  return `${queryAt < 0 ? url : url.slice(0, queryAt)}?${parameters}`;
}

/**
 * Gives a URL under which every model has databases and templates of its own, empty at first.
 * @example
 * ```ts
 * await using namespace = await createNamespace();
 * await using db = await connect({ url: namespace.url, models: [Turbine] });
 * ```
 */
export async function createNamespace(options: NamespaceOptions = {}): Promise<Namespace> {
  checkArgumentCount(arguments, 1, 'createNamespace');
  checkOptions(options, ['url', 'tls'], 'createNamespace');
  const url = options.url ?? (await defaultUrl());
  const { nodeUrls, username, password, tls, compact } = parseConnectionUrl(url);
  const login = { nodeUrls, username, password, tls: options.tls || tls, enableRPCCompression: compact };
  const name = `t${randomBytes(5).toString('hex')}`;
  const drop = (): Promise<void> => dropNames(login, (candidate) => candidate.startsWith(`${name}_`));
  return { name, url: withNamespace(url.trim(), name), drop, [Symbol.asyncDispose]: drop };
}
