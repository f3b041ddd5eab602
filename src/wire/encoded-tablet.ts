import type { TSDataType } from '../core/data/data-type.js';

/** What a column of a table is for. The values are those on the wire. */
export enum ColumnCategory {
  TAG = 0,
  FIELD = 1,
  ATTRIBUTE = 2,
}

/** The columns that tablets share. Reuse one object for many tablets, and what is derived from it is cached. */
export interface TabletSchema {
  /** Quoted nodes for the tree model; bare column names for a table. */
  readonly measurements: readonly string[];
  readonly types: readonly TSDataType[];
  readonly aligned: boolean;
  /** Present for the table model. */
  readonly table?: { readonly database: string; readonly categories: readonly ColumnCategory[] };
}

/** A tablet ready to send. Each device's rows must be in time order, or the server corrupts the series. */
export interface EncodedTablet {
  /** The device's path, or the bare name of the table. */
  readonly target: string;
  /** Table model: names the device when all rows belong to one, which makes routing and joining cheap. */
  readonly device?: string;
  readonly schema: TabletSchema;
  readonly rowCount: number;
  /** One big-endian i64 a row. */
  readonly timestamps: Uint8Array;
  /** Each column in turn; then, if any cell is null, a flag and `floor(rowCount / 8) + 1` bytes a column. */
  readonly values: Uint8Array;
}
