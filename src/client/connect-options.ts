import type { Duration } from '../core/data/duration.js';
import type { Precision } from '../core/data/precision.js';
import type { ModelSource } from '../model/resolve-model.js';
import type { SessionPoolOptions } from '../session/index.js';

/** The options that mean the same as for a `SessionPool`. */
export const SESSION_OPTIONS = [
  'timeout',
  'connectTimeout',
  'retry',
  'tls',
  'enableRedirection',
  'fetchSize',
  'logger',
  'slowQuery',
  'logValues',
  'telemetry',
] as const;

/** Options of `connect`. */
export interface ConnectOptions extends Pick<SessionPoolOptions, (typeof SESSION_OPTIONS)[number]> {
  /** `iotdb://user:password@host:port,host:port`. @default IOTDB_URL, or else root:root at 127.0.0.1:6667 */
  url?: string;
  /** Decorated classes, or the `models` that `iotdb-orm generate` writes. @default none */
  models?: readonly ModelSource[];
  /** Limits on the sessions that calls share. */
  pool?: {
    /** Sessions for each of IoTDB's data models. More serve more calls at once, and each takes a server thread. @default 8 */
    max?: number;
    /** Longest wait for a free session. @default no limit; a warning is logged after 60 s */
    acquireTimeout?: Duration;
  };
  /** The largest request or reply, in bytes. Each can take that much memory. @default 64 MiB; 1 GiB for a page of a result */
  maxFrameSize?: number;
  /** An IANA time zone, for calendar windows and for times given as text without an offset. @default none */
  zone?: string;
  /** Puts `<namespace>_` before each model's database and template, to keep tests or tenants apart. @default the URL's */
  namespace?: string;
  /**
   * The server's time precision. With it `connect` does not wait for the server, so a gateway can start during an
   * outage; a wrong address or precision then shows at the first call instead. @default asked of the server
   */
  precision?: Precision;
}

export const CONNECT_OPTIONS: readonly (keyof ConnectOptions)[] = [
  'url',
  'models',
  'pool',
  'maxFrameSize',
  'zone',
  'namespace',
  'precision',
  ...SESSION_OPTIONS,
];
