import type { ConnectionOptions } from 'node:tls';
import type { Duration } from '../../core/data/duration.js';
import type { Logger } from '../../core/logger.js';
import type { Telemetry } from './telemetry.js';

/** The generation of SQL that a client announces at login. */
export enum Version {
  V_0_12 = 'V_0_12',
  V_0_13 = 'V_0_13',
  V_1_0 = 'V_1_0',
}

/** How often a call is tried when it is safe to repeat and its failure may pass. */
export interface RetryOptions {
  /** Tries in all, the first included. More ride out longer faults, and report a lasting one later. @default 5 */
  readonly attempts?: number;
  /** The longest pause between tries; pauses double from 100 ms up to it. @default '2s' */
  readonly maxDelay?: Duration;
}

/** What every session and pool takes. */
export interface SessionOptions {
  /** The server, when there is one. Not together with `nodeUrls`. @default '127.0.0.1' */
  readonly host?: string;
  /** The port of `host`. @default 6667 */
  readonly port?: number;
  /** DataNodes as `host:port`, IPv6 in brackets. One that is alive is enough to start. */
  readonly nodeUrls?: readonly string[];
  /** @default 'root' */
  readonly username?: string;
  /** Sent in the clear unless `tls` is set. @default 'root' */
  readonly password?: string;
  /** The time zone in which the server reads dates in SQL and counts months. @default 'UTC' */
  readonly zone?: string;
  /** `true`, or Node's TLS options such as `{ ca }`. Must match the server's `enable_thrift_ssl`. @default false */
  readonly tls?: boolean | ConnectionOptions;
  /** Thrift's compact protocol. Must match the server's `dn_rpc_thrift_compression_enable`. @default false */
  readonly enableRPCCompression?: boolean;
  /**
   * Whether to use a cluster's other nodes: to spread queries, and to write straight to each device's leader.
   * Costs a socket a node for each session. When off, only the given addresses are connected to. @default true
   */
  readonly enableRedirection?: boolean;
  /**
   * The least number of rows in a page of a result. A cursor keeps two pages, so higher takes more memory
   * and fewer round trips. By default it follows the width of the rows, for pages of about 1 MB.
   */
  readonly fetchSize?: number;
  /** Bytes first set aside for each request; more are added as needed. @default 1024 */
  readonly thriftDefaultBufferSize?: number;
  /** The largest request or reply in bytes. Batches are split to fit; a larger reply is an error. @default 67108864 */
  readonly thriftMaxFrameSize?: number;
  /** Announced at login. IoTDB 2 takes no notice of it. By default none is sent. */
  readonly version?: Version | `${Version}`;
  /** Longest time to connect and log in to one node. Lower leaves a dead node sooner; 0 is no limit. @default '5s' */
  readonly connectTimeout?: Duration;
  /**
   * Longest wait for one reply, such as a page of a result. Lower notices a silent connection sooner, and cuts
   * off slow queries; 0 is no limit. @default '60s'
   */
  readonly timeout?: Duration;
  /** See {@link RetryOptions}. `{ attempts: 1 }` turns retries off. */
  readonly retry?: RetryOptions;
  /** Gets each call's statement and time at `debug`. By default only warnings show, as process warnings. */
  readonly logger?: Logger;
  /** A call that takes longer is logged at `warn`. By default none is. */
  readonly slowQuery?: Duration;
  /** Shows the literals of statements in logs and spans, which may expose users' data. @default false */
  readonly logValues?: boolean;
  /** An OpenTelemetry tracer and meter. By default there are none, and they cost nothing. */
  readonly telemetry?: Telemetry;
}

/** What a pool takes. */
export interface SessionPoolOptions extends SessionOptions {
  /** Sessions at most. Each runs one call or holds one open result, and takes a thread on the server. @default 8 */
  readonly maxSize?: number;
  /** Longest wait for a free session. By default, and with 0, there is no limit, only a warning after 60 s. */
  readonly acquireTimeout?: Duration;
}

/** What a session of the table model takes. */
export interface TableSessionOptions extends SessionOptions {
  /** The database that unqualified names and tablets refer to. By default there is none until a `USE`. */
  readonly database?: string;
}

/** What a pool of the table model takes. Every borrower starts in `database`. */
export interface TableSessionPoolOptions extends SessionPoolOptions, TableSessionOptions {}
