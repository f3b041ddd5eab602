export type {
  Aggregate,
  AggregateValues,
  Aggregator,
  IntegralOptions,
  PercentileOptions,
  StepOptions,
  TimeOf,
  TimeWeightOptions,
} from './aggregate/aggregator.js';
export type { ColumnOf, Columns } from './result/columns.js';
export type { DeleteOptions } from './delete-rows.js';
export type { DeviceAttributes } from './set-attributes.js';
export type { DeviceKeys } from './device-queries.js';
export type { FillOptions, FillValue } from './aggregate/fill.js';
export type { AsOfOptions, Joinable, Joined } from './join/join-types.js';
export type { Pageable, PageOptions, ResultPage } from './page/page-types.js';
export type { SqlShape, TypedSqlRow } from './sql-shape.js';
export type { PropertyHolding, PropertyName } from './input/properties.js';
export type { DownsampleOptions, Query, Refinable, Selection, Summarizing, Summary } from './query-types.js';
export type { ArrowTable, Result } from './result/result.js';
export type { SqlColumns, SqlQuery, SqlRow, SqlTag, SqlValue } from './sql-tag.js';
export type { SqlFragment } from './filter/sql-text.js';
export type { TimeInput } from './time/time-input.js';
export type { EqualityFilter, PropertyFilter, RangeFilter, TextFilter, Where } from './filter/where.js';
export type { RowWindow, WindowOptions, WindowUnitOption } from './aggregate/window-spec.js';
