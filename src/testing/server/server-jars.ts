import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { LocalServerError } from '../local-server-error.js';
import { resolveJars, serverArtifact } from './maven-jars.js';
import type { ServerPlan } from '../server-options.js';

/** The folder that holds a server's jars, and the version that they are of. */
export interface ServerJars {
  readonly directory: string;
  readonly version: string;
}

async function jarsInHome(home: string): Promise<ServerJars> {
  const directory = resolve(home, 'lib');
  const refuse = (problem: string): never => {
    throw new LocalServerError(
      'DIRECTORY_UNUSABLE',
      `${resolve(home)} is not an unpacked IoTDB: ${problem}. Give home, --home or IOTDB_HOME the folder that holds ${join('lib', 'iotdb-server-*.jar')}.`,
    );
  };
  const files = await readdir(directory).catch(() => refuse('it has no lib folder that can be read'));
  const versionOf = (artifact: string): string => {
    const versions = files.flatMap((file) => RegExp(`^${artifact}-(\\d.*)\\.jar$`).exec(file)?.[1] ?? []);
    return versions.length === 1 ? versions[0]! : refuse(`lib holds ${versions.length} jars of ${artifact}`);
  };
  versionOf('iotdb-confignode');
  return { directory, version: versionOf('iotdb-server') };
}

/** The jars of `home`, which is only read; or else those of `version`, from Maven. */
export async function findJars({ home, version, onProgress }: ServerPlan): Promise<ServerJars> {
  if (home !== undefined) return jarsInHome(home);
  return { directory: await resolveJars(serverArtifact(version), onProgress), version };
}
