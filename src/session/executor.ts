import type { DataTypeName, StoredValue, TSDataType } from '../core/data/data-type.js';
import type { CompressionType, TSEncoding } from '../core/data/encoding.js';
import type { Precision } from '../core/data/precision.js';
import type { ResultBlock } from '../wire/column.js';
import type { EncodedTablet } from '../wire/encoded-tablet.js';

/** What a server says of itself. */
export interface ServerInfo {
  readonly version: string;
  readonly precision: Precision;
  /** The largest request, in bytes, that both the server and this client allow. */
  readonly maxFrameSize: number;
}

/** Taken by the calls that can be given up. */
export interface CallOptions {
  /** Aborting it rejects the call at once, with an `AbortError`. */
  readonly signal?: AbortSignal;
}

/** Taken by the calls that run SQL. */
export interface StatementOptions extends CallOptions {
  /** Whether running the statement twice does no harm, so that it may be redone after a lost connection. */
  readonly repeatable?: boolean;
  /** @internal The reader of an open result waits for this one, so on a full pool it shares a session at once. */
  readonly nested?: boolean;
  /** @internal Set by `readAtOnce`: the milliseconds after which the server may drop a query. */
  readonly life?: number;
}

/** One column of a result. */
export interface ResultColumn {
  readonly name: string;
  readonly type: DataTypeName;
}

/** An open result. It frees its session when it ends, fails or is closed. */
export interface Cursor {
  /** In the statement's order, which is also that of each block's columns. Tree results leave out time. */
  readonly columns: readonly ResultColumn[];
  /** Whether the blocks' `times` mean anything. */
  readonly hasTime: boolean;
  /** The next block, never an empty one, or `null` at the end. A lost connection rejects. */
  next(): Promise<ResultBlock | null>;
  /** Harmless to repeat; never rejects. */
  close(): Promise<void>;
}

/** A whole result, with cells by position. */
export interface ResultRows {
  readonly columns: readonly ResultColumn[];
  readonly rows: readonly (readonly (StoredValue | null)[])[];
}

/** The calls that the ORM is built on. Sessions and pools of both data models have them. */
export interface Executor {
  /** Asked once, then remembered. */
  serverInfo(): Promise<ServerInfo>;
  /** Runs any statement; one without a result gives a cursor without columns. */
  openCursor(sql: string, options?: StatementOptions): Promise<Cursor>;
  /** Runs a query whose result is small, such as a `SHOW`. */
  queryRows(sql: string, options?: CallOptions): Promise<ResultRows>;
  executeNonQueryStatement(sql: string, options?: StatementOptions): Promise<void>;
  /**
   * Stores tablets, each at its leader, in as few requests as fit the frame limit, retrying what may pass.
   * Tablets of one device are applied in order. The bytes are sent uncopied and may be reused once this
   * resolves. A failure carries an `outcome`.
   */
  insertEncodedTablets(tablets: readonly EncodedTablet[], options?: CallOptions): Promise<void>;
  /** Present in the tree model only. */
  createMultiTimeseries?(
    paths: readonly string[],
    dataTypes: readonly TSDataType[],
    encodings: readonly TSEncoding[],
    compressors: readonly CompressionType[],
    props?: null,
    tags?: readonly Readonly<Record<string, string>>[] | null,
    attributes?: readonly Readonly<Record<string, string>>[] | null,
    aliases?: readonly string[] | null,
  ): Promise<void>;
}
