import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { findMaven } from './java-tools.js';
import { LocalServerError } from '../local-server-error.js';
import { cachedDirectory } from './user-cache.js';

/** An artifact of the group `org.apache.iotdb`. */
export interface Artifact {
  readonly name: string;
  readonly version: string;
  /** Dependencies to leave out, as `group` or `group:artifact`. */
  readonly without?: readonly string[];
}

type Report = (message: string) => void;

const PROGRESS_EVERY_MS = 3_000;

/** The server's REST, MQTT, OPC UA, OpenID and Prometheus parts: a third of its size, and not all on Maven Central. */
const OPTIONAL_SERVICES = [
  'com.nimbusds',
  'io.jsonwebtoken',
  'io.moquette',
  'io.netty:netty-codec-mqtt',
  'io.projectreactor',
  'io.projectreactor.netty',
  'jakarta.servlet',
  'jakarta.ws.rs',
  'net.minidev',
  'org.apache.httpcomponents',
  'org.apache.iotdb:openapi',
  'org.eclipse.jetty',
  'org.eclipse.milo',
  'org.glassfish.jersey.containers',
  'org.glassfish.jersey.inject',
];

export function serverArtifact(version: string): Artifact {
  return { name: 'iotdb-confignode', version, without: OPTIONAL_SERVICES };
}

function projectFile({ name, version, without = [] }: Artifact): string {
  const exclusions = without.map((coordinates) => {
    const [group, artifact = '*'] = coordinates.split(':');
    return `<exclusion><groupId>${group}</groupId><artifactId>${artifact}</artifactId></exclusion>`;
  });
  return `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>iotdb-orm</groupId><artifactId>jars</artifactId><version>1</version>
  <dependencies><dependency>
    <groupId>org.apache.iotdb</groupId><artifactId>${name}</artifactId><version>${version}</version>
    <exclusions>${exclusions.join('')}</exclusions>
  </dependency></dependencies>
</project>
`;
}

async function download(artifact: Artifact, directory: string, report: Report): Promise<void> {
  const title = `${artifact.name} ${artifact.version}`;
  const program = findMaven();
  await writeFile(join(directory, 'pom.xml'), projectFile(artifact));
  report(`Downloading ${title} with Maven. This happens once.`);

  const options = ['--batch-mode', 'dependency:copy-dependencies', '-DoutputDirectory=lib'];
  // On Windows Maven is a batch file, which only a shell can run.
  const maven =
    process.platform === 'win32'
      ? spawn(`"${program}" ${options.join(' ')}`, { cwd: directory, shell: true, windowsHide: true })
      : spawn(program, options, { cwd: directory });
  let files = 0;
  const complaints: string[] = [];
  createInterface(maven.stderr).on('line', (line) => {
    // Newer JDKs warn about Maven's own libraries at every start.
    if (!/^(WARNING|$)/.test(line)) complaints.push(line);
  });
  createInterface(maven.stdout).on('line', (line) => {
    if (line.includes('Downloaded from')) files++;
    if (line.startsWith('[ERROR]')) complaints.push(line);
  });
  const progress = setInterval(() => report(`  ${files} files so far`), PROGRESS_EVERY_MS);
  const [exitCode] = await once(maven, 'close').catch((error: Error) => [complaints.push(error.message)]);
  clearInterval(progress);

  if (exitCode !== 0) {
    // A mirror's address may hold its password.
    const said = complaints
      .slice(0, 3)
      .join('\n')
      .replace(/\/\/[^/\s]*@/g, '//');
    throw new LocalServerError(
      'DOWNLOAD_FAILED',
      `Maven could not download ${title}. Check the version, the network, and any proxy or mirror in ` +
        `~/.m2/settings.xml.\n${said}`,
    );
  }
  report(`Downloaded ${title}.`);
}

/** The directory, in the user's cache, that holds the artifact's jar and all that it needs. */
export async function resolveJars(artifact: Artifact, report: Report): Promise<string> {
  const entry = await cachedDirectory(
    `${artifact.name}-${artifact.version}`,
    (directory) => download(artifact, directory, report),
    () => report(`Waiting for another download of ${artifact.name} ${artifact.version}.`),
  );
  return join(entry, 'lib');
}
