import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { JAVA_CURE } from './java-tools.js';
import { LocalServerError } from '../local-server-error.js';

/** The format demands a password. It guards nothing: the key serves only loopback. */
const STORE_PASSWORD = 'loopback';

/** A self-signed certificate for loopback, and the settings that make a server present it. */
export interface Certificate {
  readonly ca: string;
  readonly settings: Readonly<Record<string, string | boolean>>;
}

/** Makes the key once for each directory, so that `ca` stays the same across restarts. */
export async function loopbackCertificate(keytool: string, directory: string): Promise<Certificate> {
  const store = join(directory, 'server.p12');
  const run = (command: string): Promise<{ stdout: string }> =>
    promisify(execFile)(keytool, [
      ...command.split(' '),
      ...['-alias', 'iotdb', '-storetype', 'PKCS12', '-keystore', store, '-storepass', STORE_PASSWORD],
    ]).catch(() => {
      throw new LocalServerError('JAVA_MISSING', `${keytool} could not make or read ${store}. ${JAVA_CURE}`);
    });

  if (!existsSync(store)) {
    await run(
      '-genkeypair -keyalg EC -validity 3650 -dname CN=localhost -ext san=dns:localhost,ip:127.0.0.1',
    );
  }
  return {
    ca: (await run('-exportcert -rfc')).stdout,
    settings: { enable_thrift_ssl: true, key_store_path: store, key_store_pwd: STORE_PASSWORD },
  };
}
