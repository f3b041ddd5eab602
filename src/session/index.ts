export { TSDataType, type DataTypeName, type StoredValue } from '../core/data/data-type.js';
export type { Duration } from '../core/data/duration.js';
export { CompressionType, TSEncoding } from '../core/data/encoding.js';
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
export type { Precision } from '../core/data/precision.js';
export { ColumnCategory } from '../wire/encoded-tablet.js';
export type { Int64, TextMap } from './input/arguments.js';
export { BitMap } from './input/bit-map.js';
export type { SessionBuilder, SessionPoolBuilder } from './api/builder.js';
export { ClusterInfoClient, type ClusterNode, type DataPartitionEntry } from './api/cluster-info.js';
export { SessionDataSet, SessionDataSetWrapper, type RowRecord } from './operations/data-set.js';
export type { CallOptions, ServerInfo, StatementOptions } from './executor.js';
export type { RecordArguments, RecordLists, StringRecordLists, Tablets } from './operations/insert-calls.js';
export type { PoolStats } from './config/pool-stats.js';
export {
  Version,
  type RetryOptions,
  type SessionOptions,
  type SessionPoolOptions,
  type TableSessionOptions,
  type TableSessionPoolOptions,
} from './config/options.js';
export { isTransient } from './status/retry.js';
export { SessionPool } from './api/session-pool.js';
export { Session } from './api/session.js';
export { TableSessionPool } from './api/table-session-pool.js';
export { TableSession } from './api/table-session.js';
export { MeasurementSchema, Tablet, type Cells, type CellValue } from './input/tablet.js';
export type { Telemetry, TelemetryMeter, TelemetryTracer } from './config/telemetry.js';
export { InternalNode, MeasurementNode, Template, type TemplateNode } from './input/template.js';
export { Aggregation } from './operations/query-calls.js';
