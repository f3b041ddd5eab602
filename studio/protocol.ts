// What the page and its server say to each other. A request is `GET api/NAME?q=JSON`, and its reply is JSON.

export const LIMITS = {
  devices: 8,
  fields: 6,
  buckets: 2000,
  filters: 10,
  /** Characters in a search, a filter's value or a key. */
  text: 1000,
  /** Characters of a value that a table shows. */
  cell: 1000,
  pageSize: 50,
  /** Requests that use the database at one time. */
  running: 16,
  seconds: 60,
  downloads: 4,
} as const;

export const OPERATORS = ['eq', 'ne', 'gt', 'gte', 'lt', 'lte', 'contains', 'null', 'notNull'] as const;
export type Operator = (typeof OPERATORS)[number];

/** The values of a device's keys, in the model's order. */
export type DeviceId = (string | number)[];

/** A time is ISO text in UTC, an INT64 is decimal text, and a BLOB is base64. */
export type Cell = string | number | boolean | null;

export interface ColumnInfo {
  property: string;
  role: 'key' | 'time' | 'field' | 'attribute';
  /** An IoTDB data type. */
  type: string;
  /** How a chart shows it, if it can. */
  chart: 'line' | 'band' | null;
  transformed: boolean;
}

export interface ModelInfo {
  /** The class's name, numbered if two classes share it. */
  id: string;
  kind: 'tree' | 'table';
  /** The path, or `database.table`. */
  location: string;
  /** Keys, then the time, then fields and attributes. Every row has its cells in this order. */
  columns: ColumnInfo[];
}

export interface Overview {
  /** The nodes' addresses, without a user or password. */
  server: string;
  origin: 'project' | 'server';
  models: ModelInfo[];
}

export interface Code {
  typescript: string;
  sql: string[];
}

/** Epoch milliseconds. `to` is excluded. */
export interface Span {
  from: number;
  to: number;
}

/** A fixed span, the milliseconds up to now, or `null` for all times. */
export type Range = Span | { last: number } | null;

export interface Sort {
  by: string;
  descending: boolean;
}

export interface Filter {
  property: string;
  operator: Operator;
  value: string;
}

export interface FleetRequest {
  model: string;
  search: string;
  sort: Sort | null;
  page: number;
}

export interface FleetReply {
  /** Devices that match the search. */
  total: number;
  /** The page asked for, or the last one if there are fewer. */
  page: number;
  /** When the values were read. */
  asOf: number;
  rows: Cell[][];
  code: Code;
}

export interface ChartRequest {
  model: string;
  /** Empty for the model's first device. */
  devices: DeviceId[];
  fields: string[];
  range: Range;
  buckets: number;
}

/** A `null` value stands in a gap. */
export interface Line {
  times: number[];
  values: (number | null)[];
}

/** It has several states where they changed faster than the chart can show. */
export interface Segment extends Span {
  states: string[];
}

/** One field, with an entry for each device. */
export type Panel = { field: string } & ({ lines: Line[] } | { bands: Segment[][] });

export interface ChartReply {
  devices: DeviceId[];
  /** `null` if all times were asked for and there are no rows. */
  span: Span | null;
  panels: Panel[];
  code: Code;
}

export interface RowsRequest {
  model: string;
  /** Empty for every device. */
  devices: DeviceId[];
  range: Range;
  filters: Filter[];
  sort: Sort | null;
  after: string | null;
}

export interface RowsReply {
  rows: Cell[][];
  next: string | null;
  /** The range as fixed times. A request for `next` must use these. */
  span: Span | null;
  code: Code;
}

export interface Difference {
  model: string;
  description: string;
  kind: 'change' | 'destructive' | 'conflict' | 'drift' | 'note';
  statements: readonly string[];
}

export interface Migrations {
  files: { name: string; state: string }[];
  /** How the server differs from the last applied migration. */
  drift: Difference[];
  /** Why they could not be read. */
  error?: string;
}

export interface SchemaReply {
  /** How the server differs from the models. */
  differences: Difference[];
  migrations: Migrations;
  code: Code;
}

export interface Endpoints {
  overview: { request: null; reply: Overview };
  ping: { request: null; reply: { millis: number } };
  fleet: { request: FleetRequest; reply: FleetReply };
  chart: { request: ChartRequest; reply: ChartReply };
  rows: { request: RowsRequest; reply: RowsReply };
  schema: { request: null; reply: SchemaReply };
}
