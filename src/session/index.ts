export { TSDataType, type DataTypeName, type StoredValue } from '../core/data-type.js';
export type { Duration } from '../core/duration.js';
export { CompressionType, TSEncoding } from '../core/encoding.js';
export {
  AbortError,
  ArgumentError,
  ConnectionError,
  IoTDBError,
  ServerError,
  TimeoutError,
  type ConnectionErrorCode,
  type SubStatus,
  type WriteOutcome,
} from '../core/errors.js';
export { quoteIdentifier, quoteLiteral, quoteString } from '../core/literal.js';
export type { Logger } from '../core/logger.js';
export { joinPath, parsePath, quoteNode } from '../core/path.js';
export type { Precision } from '../core/precision.js';
export { ColumnCategory } from '../wire/encoded-tablet.js';
export type { Int64, TextMap } from './arguments.js';
export { BitMap } from './bit-map.js';
export type { SessionBuilder, SessionPoolBuilder } from './builder.js';
export { ClusterInfoClient, type ClusterNode, type DataPartitionEntry } from './cluster-info.js';
export { SessionDataSet, SessionDataSetWrapper, type RowRecord } from './data-set.js';
export type { CallOptions, ServerInfo, StatementOptions } from './executor.js';
export type { RecordArguments, RecordLists, StringRecordLists, Tablets } from './insert-calls.js';
export type { PoolStats } from './pool-stats.js';
export {
  Version,
  type RetryOptions,
  type SessionOptions,
  type SessionPoolOptions,
  type TableSessionOptions,
  type TableSessionPoolOptions,
} from './options.js';
export { isTransient } from './retry.js';
export { SessionPool } from './session-pool.js';
export { Session } from './session.js';
export { TableSessionPool } from './table-session-pool.js';
export { TableSession } from './table-session.js';
export { MeasurementSchema, Tablet, type Cells, type CellValue } from './tablet.js';
export type { Telemetry, TelemetryMeter, TelemetryTracer } from './telemetry.js';
export { InternalNode, MeasurementNode, Template, type TemplateNode } from './template.js';
export { Aggregation } from './query-calls.js';
