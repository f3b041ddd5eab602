import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { JAVA_CURE } from './java-tools.js';
import { LAUNCHER_SOURCE } from './launcher-source.js';
import { LocalServerError } from '../local-server-error.js';
import { propertiesFile, type Settings } from './node-settings.js';
import type { ServerPlan } from '../server-options.js';

export const CONFIG_NODE = 'org.apache.iotdb.confignode.service.ConfigNode';
export const DATA_NODE = 'org.apache.iotdb.db.service.DataNode';

/** All that it takes to run one JVM. */
export interface Launch extends Pick<ServerPlan, 'heap' | 'tuning'> {
  readonly java: string;
  readonly jars: string;
  readonly directory: string;
  readonly nodeClasses: readonly string[];
  readonly settings: Settings;
  /** A directory for the JVM to remove if this process dies first. */
  readonly temporary: string | undefined;
}

const LOG_FILE = 'server.log';
const LOG_CONFIGURATION = `<configuration>
  <appender name="out" class="ch.qos.logback.core.ConsoleAppender">
    <encoder><pattern>%d %p %c{0}: %m%n</pattern></encoder>
  </appender>
  <root level="WARN"><appender-ref ref="out"/></root>
</configuration>
`;

function javaArguments({ directory, heap, tuning, temporary, jars, nodeClasses }: Launch): string[] {
  const offHeap = Math.max(heap, 1024);
  return [
    ...['lang', 'util', 'util.concurrent', 'nio', 'io', 'net'].map(
      (name) => `--add-opens=java.base/java.${name}=ALL-UNNAMED`,
    ),
    `-Xmx${heap}m`,
    `-XX:MaxDirectMemorySize=${offHeap}m`,
    `-DOFF_HEAP_MEMORY=${offHeap}M`,
    ...(tuning === 'light' ? ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'] : []),
    ...['CONFIGNODE', 'IOTDB', 'TSFILE'].flatMap((part) => [
      `-D${part}_HOME=${directory}`,
      `-D${part}_CONF=${join(directory, 'conf')}`,
    ]),
    '-Dlogback.configurationFile=conf/logback.xml',
    // Before JDK 18 the default depends on the machine.
    '-Dfile.encoding=UTF-8',
    ...(temporary ? [`-Dlauncher.temporary=${temporary}`] : []),
    ...['-cp', join(jars, '*'), 'Launcher.java', ...nodeClasses],
  ];
}

/** One run of one JVM. It does not keep this process alive, and does not outlive it. */
export class NodeProcess {
  readonly #child: ChildProcess;
  readonly #log: string;
  readonly #ended: Promise<void>;
  #ending: string | undefined;

  constructor(launch: Launch) {
    const { directory } = launch;
    mkdirSync(join(directory, 'conf'), { recursive: true });
    writeFileSync(join(directory, 'conf', 'iotdb-system.properties'), propertiesFile(launch.settings));
    writeFileSync(join(directory, 'conf', 'logback.xml'), LOG_CONFIGURATION);
    writeFileSync(join(directory, 'Launcher.java'), LAUNCHER_SOURCE);
    this.#log = join(directory, LOG_FILE);

    const log = openSync(this.#log, 'w');
    this.#child = spawn(launch.java, javaArguments(launch), {
      cwd: directory,
      stdio: ['pipe', log, log],
      // Its own group keeps Ctrl-C from it, so that the program can still use it while shutting down.
      detached: process.platform !== 'win32',
      windowsHide: true,
    });
    closeSync(log);
    this.#ended = new Promise<string>((resolve) => {
      this.#child.on('error', (error) => resolve(error.message));
      this.#child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
    }).then((ending) => void (this.#ending = ending));
    this.#child.unref();
    (this.#child.stdin as Socket | null)?.on('error', () => {}).unref();
  }

  get pid(): number | undefined {
    return this.running ? this.#child.pid : undefined;
  }

  get running(): boolean {
    return this.#ending === undefined;
  }

  /** Keeps this process alive until the JVM has ended. */
  ended(): Promise<void> {
    this.#child.ref();
    return this.#ended;
  }

  stop(): Promise<void> {
    this.#child.stdin?.end();
    return this.ended();
  }

  kill(): Promise<void> {
    this.#child.kill('SIGKILL');
    return this.ended();
  }

  /** Once clients have been served, the log may hold their statements, so this does not quote it. */
  crash(): LocalServerError {
    const message = `The local IoTDB ended by itself (${this.#ending}). Its log is ${this.#log}.`;
    return new LocalServerError('SERVER_FAILED', message);
  }

  /** Quotes the log, since a temporary one is about to be removed. */
  bootFailure(what = `ended while starting (${this.#ending})`): LocalServerError {
    let log = '';
    try {
      log = readFileSync(this.#log, 'utf8');
    } catch {
      // The failure is worth reporting without it.
    }
    if (log.includes('jdk.compiler')) {
      return new LocalServerError(
        'JAVA_MISSING',
        `A local IoTDB needs a JDK, but this Java is a JRE. ${JAVA_CURE}`,
      );
    }
    const lines = log.split(/\r?\n/).filter((line) => /^\S/.test(line));
    const firstError = lines.findIndex((line) => line.includes(' ERROR '));
    const quoted = firstError < 0 ? lines.slice(-6) : lines.slice(firstError, firstError + 6);
    return new LocalServerError(
      'SERVER_FAILED',
      [`The local IoTDB ${what}. From ${this.#log}:`, ...quoted.map((line) => line.slice(0, 300))].join(
        '\n  ',
      ),
    );
  }
}
