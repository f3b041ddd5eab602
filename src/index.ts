/**
 * Typed models, repositories and queries for Apache IoTDB.
 * @packageDocumentation
 */
export { Client } from './client/client.js';
export type { ConnectOptions } from './client/connect-options.js';
export { connect } from './client/connect.js';
export type { PushOptions, Schema } from './client/schema.js';
export type { DataTypeName } from './core/data/data-type.js';
export type { Duration } from './core/data/duration.js';
export type { CompressorName, EncodingName } from './core/data/encoding.js';
export * from './core/errors.js';
export type { Logger } from './core/logger.js';
export type { Precision } from './core/data/precision.js';
export type { CsvSource, ImportCsvOptions } from './exchange/csv/import-options.js';
export type { ParseOptions } from './exchange/parse-options.js';
export { type Json, toJson } from './exchange/to-json.js';
export type { RowValidator, ValidatorResult } from './exchange/validator.js';
export type { CsvOptions } from './query/result/csv.js';
export * from './migration/index.js';
export type { CodecRuntime } from './model/record/codec-runtime.js';
export type {
  AttributeOptions,
  FieldOptions,
  KeyOptions,
  Rule,
  TableOptions,
  Transform,
  TreeOptions,
} from './model/declare/declaration.js';
export { Attribute, Device, Field, Key, Time } from './model/declare/decorators.js';
export { column, type ColumnBuilders, type ColumnDeclaration } from './model/declare/column.js';
export { defineDevice, type RowOfColumns } from './model/declare/define-device.js';
export type { GeneratedModel } from './model/generated-model.js';
export type { ModelClass } from './model/declare/declaration.js';
export type { ModelSource } from './model/resolve-model.js';
export * from './query/index.js';
export { type InsertResult, Repository } from './repository/repository.js';
export type { ColumnsInput, RowInput } from './repository/row-input.js';
export type { SpoolOptions, WriterOptions } from './repository/writer/writer-options.js';
export type { Writer, WriterStats } from './repository/writer/writer.js';
export * from './schema/index.js';
export type { CallOptions } from './session/executor.js';
