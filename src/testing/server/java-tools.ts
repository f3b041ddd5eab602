import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { LocalServerError } from '../local-server-error.js';

const OLDEST_JAVA = 17;

export const JAVA_CURE =
  `Install JDK ${OLDEST_JAVA} or newer (apt install default-jdk-headless, brew install openjdk, or ` +
  'https://adoptium.net), then put `java` on the PATH or set JAVA_HOME.';

/** The programs of one JDK. */
export interface Jdk {
  readonly java: string;
  readonly keytool: string;
}

function findProgram(
  name: string,
  directories = process.env.PATH?.split(delimiter) ?? [],
): string | undefined {
  const files = process.platform === 'win32' ? [`${name}.exe`, `${name}.cmd`] : [name];
  return directories
    .filter((directory) => directory !== '')
    .flatMap((directory) => files.map((file) => resolve(directory, file)))
    .find(existsSync);
}

function noJava(reason: string, cause?: unknown): LocalServerError {
  return new LocalServerError('JAVA_MISSING', `A local IoTDB needs Java, but ${reason}. ${JAVA_CURE}`, {
    cause,
  });
}

/** The JDK of `JAVA_HOME`, as Maven would take it, or else that on the PATH. */
export async function findJdk(): Promise<Jdk> {
  const home = process.env.JAVA_HOME;
  const java = home ? findProgram('java', [join(home, 'bin')]) : findProgram('java');
  if (!java) throw noJava(home ? `JAVA_HOME (${home}) holds none` : 'there is none on the PATH');

  const { stderr } = await promisify(execFile)(java, ['-XshowSettings:properties', '-version']).catch(
    (error: unknown) => Promise.reject(noJava(`${java} does not run`, error)),
  );
  const version = /java\.specification\.version = (\S+)/.exec(stderr)?.[1];
  if (!(Number(version) >= OLDEST_JAVA)) throw noJava(`${java} is version ${version ?? 'unknown'}`);
  return { java, keytool: join(/java\.home = (.+)/.exec(stderr)?.[1] ?? '', 'bin', 'keytool') };
}

export function findMaven(): string {
  const maven = findProgram('mvn');
  if (maven) return maven;
  throw new LocalServerError(
    'MAVEN_MISSING',
    'The first start of a local IoTDB downloads it with Maven, but `mvn` is not on the PATH. ' +
      'Install it (apt install maven, brew install maven, or https://maven.apache.org).',
  );
}
