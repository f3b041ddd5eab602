/** What a failed write left on the server: nothing, some of it, or no way to tell. */
export type WriteOutcome = 'none' | 'partial' | 'unknown';

const KINDS = Symbol.for('iotdb-orm.error-kinds');

/** The base of every error of this package. */
export class IoTDBError extends Error {
  /** The kind of failure. Unlike the message, it is stable from release to release. */
  readonly code: string;
  /** Set when the failed call was a write. */
  declare outcome?: WriteOutcome;
  /** Set when the insert of an iterable fails: how many rows, from its start, are surely stored. */
  declare storedRows?: number;
  /** When closing fails in several ways at once: the other errors, with their rows. */
  declare others?: readonly Error[];

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }

  /** Holds across two installed copies of the package, and after minification. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (Function.prototype[Symbol.hasInstance].call(this, value)) return true;
    if (!Object.hasOwn(this.prototype, KINDS) || !(value instanceof Error)) return false;
    return (Reflect.get(value, KINDS) as string[] | undefined)?.includes(this.prototype.name) ?? false;
  }

  static {
    nameKind(this, 'IoTDBError');
  }
}

function nameKind(errorClass: { prototype: Error }, name: string): void {
  const inherited = (Reflect.get(errorClass.prototype, KINDS) as string[] | undefined) ?? [];
  Object.defineProperties(errorClass.prototype, {
    name: { value: name, writable: true, configurable: true },
    [KINDS]: { value: [...inherited, name] },
  });
}

/** An option or argument that was refused before anything was sent. */
export class ArgumentError extends IoTDBError {
  constructor(message: string, options?: ErrorOptions) {
    super('INVALID_ARGUMENT', message, options);
  }

  static {
    nameKind(this, 'ArgumentError');
  }
}

/** A class that cannot be mapped to IoTDB as it is declared. */
export class ModelError extends IoTDBError {
  /** The property at fault, where there is one. */
  readonly property: string | undefined;

  constructor(message: string, options?: ErrorOptions & { property?: string }) {
    super('INVALID_MODEL', message, options);
    this.property = options?.property;
  }

  static {
    nameKind(this, 'ModelError');
  }
}

/** One fault in one row. */
export interface ValidationIssue {
  /** The row's position in what was passed, from 0. */
  readonly row: number;
  /** In a CSV file: the line, from 1. */
  readonly line?: number;
  /** In a CSV file: the column's header. */
  readonly column?: string;
  readonly property: string;
  readonly message: string;
}

/** Rows that do not fit their model. */
export class ValidationError extends IoTDBError {
  /** The faults found, each with its row and property. */
  readonly issues: readonly ValidationIssue[];

  constructor(message: string, issues: readonly ValidationIssue[]) {
    super('INVALID_ROW', message);
    this.issues = issues;
    this.outcome = 'none';
  }

  static {
    nameKind(this, 'ValidationError');
  }
}

/** A query that is refused because it is malformed or could not be answered rightly. */
export class QueryError extends IoTDBError {
  constructor(message: string, options?: ErrorOptions) {
    super('INVALID_QUERY', message, options);
  }

  static {
    nameKind(this, 'QueryError');
  }
}

/** A schema change that cannot be made, or not without losing data. */
export class SchemaConflictError extends IoTDBError {
  constructor(message: string, options?: ErrorOptions) {
    super('SCHEMA_CONFLICT', message, options);
  }

  static {
    nameKind(this, 'SchemaConflictError');
  }
}

/** Why migrations could not be written or applied. */
export type MigrationErrorCode =
  | 'MIGRATION_PLAN'
  | 'MIGRATION_FILE'
  | 'MIGRATION_HISTORY'
  | 'MIGRATION_DRIFT'
  | 'MIGRATION_LOCK'
  | 'MIGRATION_FAILED';

/** A migration that was refused, or that stopped at a step. In that case, `cause` is the step's own error. */
export class MigrationError extends IoTDBError {
  declare readonly code: MigrationErrorCode;

  constructor(code: MigrationErrorCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
  }

  static {
    nameKind(this, 'MigrationError');
  }
}

/** Why a connection could not be used. */
export type ConnectionErrorCode =
  'CONNECTION_FAILED' | 'CONNECTION_LOST' | 'PROTOCOL_ERROR' | 'FRAME_TOO_LARGE' | 'CLOSED';

/** A server that cannot be reached, a link that broke, or a client that is already closed. */
export class ConnectionError extends IoTDBError {
  declare readonly code: ConnectionErrorCode;

  constructor(code: ConnectionErrorCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
  }

  static {
    nameKind(this, 'ConnectionError');
  }
}

/** A call, or a wait for a session, that passed its time limit. */
export class TimeoutError extends IoTDBError {
  constructor(message: string, options?: ErrorOptions) {
    super('TIMEOUT', message, options);
  }

  static {
    nameKind(this, 'TimeoutError');
  }
}

/** A call given up because its `signal` was aborted. `cause` is the signal's reason. */
export class AbortError extends IoTDBError {
  constructor(message: string, options?: ErrorOptions) {
    super('ABORTED', message, options);
  }

  static {
    nameKind(this, 'AbortError');
  }
}

/** The server's verdict on one part of a batch. */
export interface SubStatus {
  readonly status: number;
  readonly message: string | undefined;
  /** Present when the server marked the failure as temporary. */
  readonly needRetry?: true;
}

/** A request that the server answered with a failure. */
export class ServerError extends IoTDBError {
  /** IoTDB's status code. */
  readonly status: number;
  /** The verdicts on the parts of a batch, where the server gave them; else empty. */
  readonly subStatuses: readonly SubStatus[];
  /** Present when the server marked the failure as temporary. */
  declare needRetry?: true;

  constructor(message: string, status: number, subStatuses: readonly SubStatus[] = []) {
    super('SERVER_ERROR', message);
    this.status = status;
    this.subStatuses = subStatuses;
  }

  static {
    nameKind(this, 'ServerError');
  }
}

/** Why a spool directory could not be used. */
export type SpoolErrorCode = 'SPOOL_LOCKED' | 'SPOOL_FULL' | 'SPOOL_DAMAGED' | 'SPOOL_MISMATCH' | 'SPOOL_IO';

/** A writer's spool directory that cannot be opened, read or added to. */
export class SpoolError extends IoTDBError {
  declare readonly code: SpoolErrorCode;

  constructor(code: SpoolErrorCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
  }

  static {
    nameKind(this, 'SpoolError');
  }
}

/** A writer's `flush` or `close` that gave up before the server had every row. */
export class PendingRowsError<T = object> extends AbortError {
  /** How many rows the server has not acknowledged. */
  readonly remaining: number;
  /** Those rows, when nothing else holds them any longer: after `close` of a writer without a spool. */
  declare readonly rows: readonly T[];

  constructor(message: string, remaining: number, rows: readonly T[], options?: ErrorOptions) {
    super(message, options);
    this.remaining = remaining;
    // Not enumerable, so that logging the error does not log the data.
    Object.defineProperty(this, 'rows', { value: rows });
  }

  static {
    nameKind(this, 'PendingRowsError');
  }
}

/** Rows of earlier writes that the server rejected for good. `cause` is the first reason. */
export class RejectedRowsError<T = object> extends IoTDBError {
  /** The rejected rows. Not enumerable, so that logging the error does not log the data. */
  declare readonly rows: readonly T[];

  constructor(message: string, rows: readonly T[], options?: ErrorOptions) {
    super('ROWS_REJECTED', message, options);
    Object.defineProperty(this, 'rows', { value: rows });
  }

  static {
    nameKind(this, 'RejectedRowsError');
  }
}
