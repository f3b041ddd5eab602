import { ArgumentError } from '../core/errors.js';
import { checkOptions, dataEntries } from '../core/input/options.js';
import type { Precision } from '../core/data/precision.js';

/** What kind of local server to start. */
export interface ServerOptions {
  /** The IoTDB release to download with Maven, which has few of them whole. @default '2.0.1-beta' */
  version?: string;
  /** An unpacked IoTDB 1.3 or 2.0 to run in place of a download. Nothing is written there. @default IOTDB_HOME, unless `version` is given */
  home?: string;
  /** The port for clients; further nodes take the ports after it. A fixed one may be taken. @default a free one */
  port?: number;
  /** Keeps the data there from run to run, which makes stopping take seconds. @default a temporary directory */
  directory?: string;
  /** 3 gives a real cluster, with two copies of all data, in four JVMs instead of one. @default 1 */
  nodes?: 1 | 3;
  /** The unit of time. It cannot be changed for a `directory` that holds data. @default 'ms' */
  precision?: Precision;
  /** Takes only TLS, with a self-signed certificate that clients must be given as `ca`. @default false */
  tls?: boolean;
  /** Takes only Thrift's compact protocol, in place of the binary one. @default false */
  compact?: boolean;
  /** With `'SYNC'` acknowledged rows survive a crash, and each write takes some milliseconds more. @default 'ASYNC' */
  walMode?: 'ASYNC' | 'SYNC';
  /** The most heap that each JVM may take, in megabytes. @default 1024, or 512 in a cluster */
  heap?: number;
  /**
   * `'light'` boots fast and holds dozens of databases. `'stock'` has the full JIT and IoTDB's own buffer sizes:
   * it is faster under load, and holds about ten databases for each gigabyte of `heap`. @default 'light'
   */
  tuning?: 'light' | 'stock';
  /** Further entries of `iotdb-system.properties`, but no addresses or ports. Values go unchecked. @default {} */
  settings?: Readonly<Record<string, string | number | boolean>>;
  /** Told how the first download of a release is going. @default prints to standard error */
  onProgress?: (message: string) => void;
}

/** The options with their defaults filled in. */
export type ServerPlan = Required<Omit<ServerOptions, 'port' | 'directory' | 'home'>> &
  Pick<ServerOptions, 'port' | 'directory' | 'home'>;

type Check = readonly [passes: (value: unknown) => boolean, expected: string];

function oneOf(...allowed: unknown[]): Check {
  return [(value) => allowed.includes(value), allowed.map((value) => JSON.stringify(value)).join(' or ')];
}

function between(least: number, most: number): Check {
  return [
    (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
    `a whole number from ${least} to ${most}`,
  ];
}

const PATH: Check = [(value) => typeof value === 'string' && /^[^\0]+$/.test(value), 'a path'];

const CHECKS: Readonly<Record<keyof ServerOptions, Check>> = {
  version: [
    (value) => typeof value === 'string' && /^\d[\w.-]{0,40}$/.test(value),
    'a release such as 2.0.1-beta',
  ],
  port: between(1, 65_533),
  home: PATH,
  directory: PATH,
  nodes: oneOf(1, 3),
  precision: oneOf('ms', 'us', 'ns'),
  tls: oneOf(true, false),
  compact: oneOf(true, false),
  walMode: oneOf('ASYNC', 'SYNC'),
  heap: between(256, 1_048_576),
  tuning: oneOf('light', 'stock'),
  settings: [(value) => dataEntries(value) !== undefined, 'an object'],
  onProgress: [(value) => typeof value === 'function', 'a function'],
};

/** Settings that the rest of the start depends on, and the option that sets each. */
const OPTION_FOR_SETTING = new Map([
  ['dn_rpc_port', 'port'],
  ['timestamp_precision', 'precision'],
  ['enable_thrift_ssl', 'tls'],
  ['dn_rpc_thrift_compression_enable', 'compact'],
]);

function settingProblem(name: string, value: unknown): string | undefined {
  if (!/^[\w.]+$/.test(name)) return 'is not the name of a setting';
  if (!['string', 'number', 'boolean'].includes(typeof value))
    return 'must be a string, a number or a boolean';
  if (OPTION_FOR_SETTING.has(name)) return `is set by the option '${OPTION_FOR_SETTING.get(name)}'`;
  if (/_(address|host|port|seed_config_node)$/.test(name)) {
    return 'cannot be set: a local server picks its own ports, on loopback only';
  }
  return undefined;
}

export function planServer(options: ServerOptions): ServerPlan {
  const given = Object.entries(checkOptions(options, Object.keys(CHECKS), 'Local server')).filter(
    ([, value]) => value !== undefined,
  );
  for (const [name, value] of given) {
    const [passes, expected] = CHECKS[name as keyof ServerOptions];
    if (!passes(value)) throw new ArgumentError(`Local server: ${name} must be ${expected}.`);
  }
  for (const [name, value] of Object.entries(options.settings ?? {})) {
    const fault = settingProblem(name, value);
    if (fault) throw new ArgumentError(`Local server: the setting ${JSON.stringify(name)} ${fault}.`);
  }
  if (options.home !== undefined && options.version !== undefined) {
    throw new ArgumentError('Local server: give home or version, not both.');
  }
  return {
    version: '2.0.1-beta',
    home: (options.version === undefined && process.env.IOTDB_HOME) || undefined,
    nodes: 1,
    precision: 'ms',
    tls: false,
    compact: false,
    walMode: 'ASYNC',
    heap: options.nodes === 3 ? 512 : 1024,
    tuning: 'light',
    settings: {},
    onProgress: (message) => console.error(message),
    ...Object.fromEntries(given),
  };
}
