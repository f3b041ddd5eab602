import { existsSync } from 'node:fs';
import { Option } from 'commander';
import type { Pools } from '../../src/client/pools.js';
import { ArgumentError } from '../../src/core/errors.js';
import { readTextFile } from '../project/text-file.js';

/** What `urlOption()` and `caOption()` parse to. */
export interface ConnectionFlags {
  readonly url?: string;
  readonly ca?: string;
}

export function urlOption(): Option {
  return new Option('--url <url>', 'the server (default: IOTDB_URL, from the environment or .env)');
}

export function caOption(): Option {
  return new Option('--ca <file>', 'connect with TLS, trusting the certificates in this PEM file');
}

export function projectOption(): Option {
  return new Option('-p, --project <path>', 'a tsconfig.json or its folder (default: the nearest)');
}

async function serverUrl(flag: string | undefined): Promise<string> {
  const given = flag ?? process.env.IOTDB_URL;
  if (given) return given;
  const { findEnvFile, readEnvVariable } = await import('./env-file.js');
  const envFile = findEnvFile();
  const saved = envFile && readEnvVariable(envFile, 'IOTDB_URL');
  if (saved) return saved;
  throw new ArgumentError(
    'No server is named. Pass --url, or set IOTDB_URL in the environment or in .env. ' +
      '`iotdb-orm dev` runs a local server and prints its URL.',
  );
}

function readCertificates(path: string): string {
  if (!existsSync(path)) throw new ArgumentError(`--ca: there is no file ${path}.`);
  const text = readTextFile(path);
  if (text.includes('CERTIFICATE-----')) return text;
  throw new ArgumentError(
    `--ca: ${path} holds no PEM certificate. Export one with \`keytool -exportcert -rfc\`.`,
  );
}

/** The options of `connect` for the server that the flags, the environment or `.env` name. */
export async function connectionOptions(
  flags: ConnectionFlags,
): Promise<{ url: string; tls: { ca: string } | undefined }> {
  const url = await serverUrl(flags.url);
  return { url, tls: flags.ca === undefined ? undefined : { ca: readCertificates(flags.ca) } };
}

/** Runs `work` against the server that the flags, the environment or `.env` name, and then disconnects. */
export async function withPools<T>(flags: ConnectionFlags, work: (pools: Pools) => Promise<T>): Promise<T> {
  const options = await connectionOptions(flags);
  const { Pools } = await import('../../src/client/pools.js');
  const pools = new Pools(options);
  try {
    return await work(pools);
  } finally {
    await pools.close();
  }
}
