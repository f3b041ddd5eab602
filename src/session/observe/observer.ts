import { AbortError, IoTDBError, ServerError } from '../../core/errors.js';
import { defaultLogger } from '../../core/logger.js';
import { formatAddress, type Address } from '../../rpc/address.js';
import type { PoolStats } from '../config/pool-stats.js';
import { Metrics } from './metrics.js';
import type { Settings } from '../config/settings.js';
import { shownStatement } from './statement-text.js';
import type { TelemetryAttributes, TelemetrySpan } from '../config/telemetry.js';

/** A call as it is reported. The mutable members are filled in as it runs. */
export interface CallReport {
  /** The method's name, or the first word of a statement. */
  readonly operation: string;
  readonly statement?: string;
  /** Rows written. */
  readonly rows?: number;
  node?: Address;
  database?: string;
  attempts?: number;
}

/** The calls of one kind so far. */
export interface CallTotal {
  count: number;
  millis: number;
}

const SPAN_KIND_CLIENT = 2;
const SPAN_STATUS_ERROR = 2;

function errorType(error: unknown): string {
  if (error instanceof ServerError) return String(error.status);
  return error instanceof IoTDBError ? error.code : '_OTHER';
}

/** Every call passes here, to be counted, logged, traced and measured. */
export class Observer {
  readonly totals = new Map<string, CallTotal>();
  readonly #settings: Settings;
  readonly #metrics: Metrics | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
    const { meter } = settings.telemetry;
    this.#metrics = meter && new Metrics(meter, settings);
  }

  async watch<T>(call: CallReport, work: () => Promise<T>): Promise<T> {
    const { tracer } = this.#settings.telemetry;
    const span = tracer?.startSpan(call.operation, {
      kind: SPAN_KIND_CLIENT,
      attributes: this.#attributes(call),
    });
    const started = performance.now();
    let failure: unknown;
    try {
      return await work();
    } catch (error) {
      throw (failure = error);
    } finally {
      this.#report(call, performance.now() - started, span, failure);
    }
  }

  warn(details: object, message: string): void {
    this.#log('warn', details, message);
  }

  /** Logs a background failure that fails no call. */
  note(what: string, error: unknown): void {
    this.#log('debug', { error: errorType(error) }, `${what}: ${(error as Error).message}`);
  }

  connected(started: number): void {
    this.#metrics?.connected(performance.now() - started);
  }

  acquired(started: number): void {
    this.#metrics?.acquired(performance.now() - started);
  }

  acquireTimedOut(): void {
    this.#metrics?.acquireTimedOut();
  }

  /** Returns a function that stops observing. */
  observePool(stats: () => PoolStats): () => void {
    return this.#metrics?.observePool(stats) ?? (() => {});
  }

  #report(call: CallReport, millis: number, span: TelemetrySpan | undefined, error: unknown): void {
    let total = this.totals.get(call.operation);
    if (!total) this.totals.set(call.operation, (total = { count: 0, millis: 0 }));
    total.count++;
    total.millis += millis;

    const { logger, slowQuery, dialect, logValues } = this.#settings;
    const slow = millis > slowQuery;
    if (!logger && !slow && !span && !this.#metrics) return;
    const attributes = this.#attributes(call, error);
    this.#metrics?.called(millis, attributes);
    if (!logger && !slow && !span) return;

    const statement = call.statement && shownStatement(call.statement, dialect, logValues);
    if (span) {
      span.setAttributes(statement ? { ...attributes, 'db.query.text': statement } : attributes);
      if (error && !(error instanceof AbortError)) {
        // The server's message may quote values.
        span.setStatus({
          code: SPAN_STATUS_ERROR,
          message: logValues ? (error as Error).message : undefined,
        });
      }
      span.end();
    }
    const details = {
      operation: call.operation,
      ...(statement && { statement }),
      ...(call.rows !== undefined && { rows: call.rows }),
      ...(call.node && { node: formatAddress(call.node) }),
      durationMs: Math.round(millis * 100) / 100,
      ...(call.attempts && { attempts: call.attempts }),
      ...(error !== undefined && { error: errorType(error) }),
    };
    const summary = `IoTDB ${call.operation} ${error ? 'failed after' : 'took'} ${details.durationMs} ms`;
    this.#log('debug', details, summary);
    if (slow) this.warn(details, `Slow call: ${summary}${statement ? `: ${statement}` : ''}`);
  }

  #attributes({ operation, node, database }: CallReport, error?: unknown): TelemetryAttributes {
    const { host, port } = node ?? this.#settings.addresses[0]!;
    return {
      'db.system.name': 'iotdb',
      'db.operation.name': operation,
      'server.address': host,
      'server.port': port,
      ...(database !== undefined && { 'db.namespace': database }),
      ...(error !== undefined && { 'error.type': errorType(error) }),
      ...(error instanceof ServerError && { 'db.response.status_code': String(error.status) }),
    };
  }

  #log(level: 'debug' | 'warn', details: object, message: string): void {
    try {
      (this.#settings.logger ?? defaultLogger)[level](details, message);
    } catch (error) {
      // A write that was stored must not look failed because of its log line.
      defaultLogger.warn({}, `The logger threw: ${String(error)}`);
    }
  }
}
