import { expected } from '../../core/data/data-type.js';
import { timerMillis, type Duration } from '../../core/data/duration.js';
import type { Logger } from '../../core/logger.js';
import { checkOptions, dataEntries } from '../../core/input/options.js';
import { formatAddress, isPort, parseAddress, type Address } from '../../rpc/address.js';
import type { ConnectionSettings } from '../../rpc/connection.js';
import { refuse } from '../input/arguments.js';
import { Version, type TableSessionPoolOptions as AnyOptions } from './options.js';
import type { Telemetry } from './telemetry.js';

export type SqlDialect = 'tree' | 'table';

export const DEFAULT_POOL_SIZE = 8;
export const DEFAULT_MAX_FRAME_SIZE = 64 * 1024 * 1024;

/** The server never splits a block of a result, and puts hundreds of rows in one however large they are. */
const DEFAULT_MAX_PAGE_SIZE = 2 ** 30;

/** Options after checking, with defaults filled in and durations in milliseconds. */
export interface Settings extends Omit<ConnectionSettings, 'protocol'> {
  readonly compact: boolean;
  readonly dialect: SqlDialect;
  readonly addresses: readonly Address[];
  readonly username: string;
  /** A function, so that no inspection shows it. */
  readonly password: () => string;
  readonly database: string | undefined;
  readonly zone: string;
  readonly version: string | undefined;
  readonly redirection: boolean;
  readonly fetchSize: number | undefined;
  /** The largest page of a result that the ORM reads. */
  readonly maxPageSize: number;
  readonly connectTimeout: number;
  readonly attempts: number;
  readonly maxDelay: number;
  readonly maxSize: number;
  readonly acquireTimeout: number;
  readonly logger: Logger | undefined;
  readonly slowQuery: number;
  readonly logValues: boolean;
  readonly telemetry: Telemetry;
}

const SESSION_OPTIONS: readonly (keyof AnyOptions)[] = [
  'host',
  'port',
  'nodeUrls',
  'username',
  'password',
  'zone',
  'tls',
  'enableRPCCompression',
  'enableRedirection',
  'fetchSize',
  'thriftDefaultBufferSize',
  'thriftMaxFrameSize',
  'version',
  'connectTimeout',
  'timeout',
  'retry',
  'logger',
  'slowQuery',
  'logValues',
  'telemetry',
];

function typed<T>(value: T | undefined, option: string, type: 'string' | 'boolean'): T | undefined {
  return value === undefined || typeof value === type ? value : refuse(option, expected(`a ${type}`, value));
}

function count(value: number | undefined, option: string, least = 1, most = 2 ** 31 - 1): number | undefined {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return value;
  return refuse(option, `expected a whole number from ${least} to ${most}`);
}

function millis(value: Duration | undefined, option: string): number | undefined {
  return value === undefined ? undefined : timerMillis(value, option);
}

function withMethods<T>(
  value: T | undefined,
  option: string,
  ...methods: (keyof T & string)[]
): T | undefined {
  if (value === undefined || methods.every((name) => typeof value?.[name] === 'function')) return value;
  return refuse(option, `expected an object with the methods ${methods.join(', ')}`);
}

/** Never echoes what it refuses: a URL given by mistake may hold a password. */
function addressesOf({ host, port, nodeUrls }: AnyOptions): Address[] {
  if (nodeUrls === undefined) {
    if (port !== undefined && !isPort(port)) refuse('port', 'expected a whole number from 1 to 65535');
    const name = typed(host, 'host', 'string')?.replace(/^\[(.*)\]$/, '$1') ?? '127.0.0.1';
    const address = parseAddress(formatAddress({ host: name, port: port ?? 6667 }));
    return [address ?? refuse('host', 'expected a host name or an IP address, without scheme or port')];
  }
  if (host !== undefined || port !== undefined) refuse('nodeUrls', 'give either this, or host and port');
  if (!Array.isArray(nodeUrls) || nodeUrls.length === 0) {
    refuse('nodeUrls', "expected an array with at least one 'host:port'");
  }
  return Array.from(
    nodeUrls,
    (url: unknown, at) =>
      (typeof url === 'string' ? parseAddress(url) : undefined) ??
      refuse(`nodeUrls[${at}]`, "expected 'host:port', such as '10.0.0.5:6667' or '[::1]:6667'"),
  );
}

function tlsOf({ tls = false }: AnyOptions): Settings['tls'] {
  if (typeof tls === 'boolean') return tls ? {} : undefined;
  const entries = dataEntries(tls);
  return entries
    ? Object.fromEntries(entries)
    : refuse('tls', expected("a boolean or Node's TLS options", tls));
}

/** Checks the options of the class called `owner`. */
export function resolveSettings(
  owner: string,
  given: AnyOptions,
  { dialect, pooled }: { dialect: SqlDialect; pooled: boolean },
): Settings {
  const options: AnyOptions = checkOptions(
    given,
    [
      ...SESSION_OPTIONS,
      ...(pooled ? ['maxSize', 'acquireTimeout'] : []),
      ...(dialect === 'table' ? ['database'] : []),
    ],
    owner,
  );
  const { retry = {}, telemetry = {}, version } = options;
  checkOptions(retry, ['attempts', 'maxDelay'], 'retry');
  checkOptions(telemetry, ['tracer', 'meter'], 'telemetry');
  if (version !== undefined && !Object.hasOwn(Version, version)) {
    refuse('version', `expected one of ${Object.keys(Version).join(', ')}`);
  }
  const password = typed(options.password, 'password', 'string') ?? 'root';
  return {
    dialect,
    addresses: addressesOf(options),
    username: typed(options.username, 'username', 'string') ?? 'root',
    password: () => password,
    database: typed(options.database, 'database', 'string')?.toLowerCase(),
    zone: typed(options.zone, 'zone', 'string') ?? 'UTC',
    version,
    tls: tlsOf(options),
    compact: typed(options.enableRPCCompression, 'enableRPCCompression', 'boolean') ?? false,
    redirection: typed(options.enableRedirection, 'enableRedirection', 'boolean') ?? true,
    fetchSize: count(options.fetchSize, 'fetchSize'),
    bufferSize: count(options.thriftDefaultBufferSize, 'thriftDefaultBufferSize', 1, 2 ** 26) ?? 1024,
    maxFrameSize: count(options.thriftMaxFrameSize, 'thriftMaxFrameSize', 1024) ?? DEFAULT_MAX_FRAME_SIZE,
    maxPageSize: options.thriftMaxFrameSize ?? DEFAULT_MAX_PAGE_SIZE,
    connectTimeout: millis(options.connectTimeout, 'connectTimeout') ?? 5_000,
    timeout: millis(options.timeout, 'timeout') ?? 60_000,
    attempts: count(retry.attempts, 'retry.attempts') ?? 5,
    maxDelay: millis(retry.maxDelay, 'retry.maxDelay') ?? 2_000,
    maxSize: pooled ? (count(options.maxSize, 'maxSize') ?? DEFAULT_POOL_SIZE) : 1,
    acquireTimeout: millis(options.acquireTimeout, 'acquireTimeout') ?? 0,
    logger: withMethods(options.logger, 'logger', 'debug', 'warn'),
    slowQuery: millis(options.slowQuery, 'slowQuery') ?? Infinity,
    logValues: typed(options.logValues, 'logValues', 'boolean') ?? false,
    telemetry: {
      tracer: withMethods(telemetry.tracer, 'telemetry.tracer', 'startSpan'),
      meter: withMethods(telemetry.meter, 'telemetry.meter', 'createHistogram', 'createCounter'),
    },
  };
}
