import type { FieldDefinition, KeyValues } from '../../model/declare/definition.js';
import type { CallOptions } from '../../session/executor.js';
import type { Column } from '../../wire/column.js';
import type { ConnectedModel } from './connected-model.js';
import type { Condition, Operand, ThreeValuedPredicate } from '../filter/condition.js';

/** Rows `[from, to)` of a batch, all of one device. */
export interface Run {
  readonly keys: KeyValues;
  readonly from: number;
  readonly to: number;
}

/** Part of a result, by column. Only the rows that a run covers belong to it. */
export interface Batch {
  readonly runs: readonly Run[];
  readonly times: BigInt64Array;
  readonly columns: readonly Column[];
  /** As a result block's; only where no other batch has the same columns. */
  readonly release?: () => void;
}

/** Work for the server. Nothing is sent until `batches` is read. */
export interface CompiledQuery<B> {
  readonly statements: readonly string[];
  batches(options: CallOptions): AsyncIterable<B>;
}

/** Nulls come last in both directions. */
export interface OrderTerm {
  readonly operand: Operand;
  readonly descending: boolean;
}

export interface ScanRequest {
  readonly filter: Condition;
  /** What the caller will read of each row. */
  readonly operands: readonly Operand[];
  readonly order: readonly OrderTerm[];
  readonly offset: number;
  /** Above 0; `Infinity` for none. */
  readonly limit: number;
}

/**
 * Rows, and what is left for the client to do with them. `columns` follows the definition's `fields`, with
 * holes for those that nothing needs. Unless an order is asked for, each device's rows come in time order.
 */
export interface Scan extends CompiledQuery<Batch> {
  readonly remaining: Omit<ScanRequest, 'operands'>;
  /** To be asked first. It gives another scan if this one would be wrong on the rows that are stored now. */
  replacement?(options: CallOptions): Promise<Scan | undefined>;
}

/** A measure that is a function of one or two columns. */
export type ColumnMeasure =
  | {
      readonly kind: 'count' | 'sum' | 'min' | 'max' | 'first' | 'last' | 'moments';
      readonly operand: Operand;
    }
  | { readonly kind: 'minBy' | 'maxBy'; readonly operand: Operand; readonly companion: Operand };

/**
 * A figure whose partial results can be merged. The cells of a partial result are:
 * `[n]` for `rows`, `count`, `passing` and `runs`; `[value]` for `sum`, `min` and `max`; `[value, time]` for `first`
 * and `last`; `[n, mean, population variance]` for `moments`; `[extreme, companion]` for `minBy` and `maxBy`;
 * `[value, n]` for `frequencies`.
 */
export type Measure =
  | ColumnMeasure
  | { readonly kind: 'rows' }
  | { readonly kind: 'passing'; readonly condition: Condition }
  | { readonly kind: 'frequencies'; readonly operand: Operand }
  | ({ readonly kind: 'runs'; readonly minRows: number } & ThreeValuedPredicate);

/** `[from, to)` cut into cells of `size` ticks. The last may be shorter. */
export interface Grid {
  readonly from: bigint;
  readonly to: bigint;
  readonly size: bigint;
}

export interface SummaryRequest {
  readonly filter: Condition;
  /** The keys that no partial result may span. */
  readonly groupBy: readonly Operand[];
  /** `undefined` for a summary over all time. */
  readonly grids: readonly Grid[] | undefined;
  readonly measures: readonly Measure[];
  /** Whether a group or cell may be left out when the measured fields are null in all its rows. */
  readonly valuesOnly: boolean;
}

/** The columns of a batch that hold partial results of one measure. */
export interface MeasureColumns {
  /** A position in the request's `measures`. */
  readonly measure: number;
  readonly columns: readonly number[];
}

/** One row for some rows of one group in one cell of a grid; `times` holds the cell's start. */
export interface PartialBatch extends Batch {
  readonly parts: readonly MeasureColumns[];
  /** The server's figures cannot be trusted, as when a NaN makes its minima arbitrary, so the rows must be read. */
  readonly unreliable: boolean;
}

/** How the rows of one device cut windows for themselves. A window with fewer than `minRows` is left out. */
export type CuttingRule =
  | { readonly kind: 'session'; readonly gap: bigint }
  | { readonly kind: 'variation'; readonly operand: Operand; readonly delta: number }
  | ({ readonly kind: 'condition'; readonly minRows: number } & ThreeValuedPredicate)
  | { readonly kind: 'count'; readonly rows: number; readonly minRows: number };

export interface CutRequest {
  readonly filter: Condition;
  readonly rule: CuttingRule;
  readonly measures: readonly Measure[];
}

/** One row for each window, whose first and last row are at `times` and `ends`. Only a first batch is `unreliable`. */
export interface WindowBatch extends PartialBatch {
  readonly ends: BigInt64Array;
}

/** A whole summary, with its groups and windows in order unless `order` says otherwise. */
export interface FinalRequest extends Pick<ScanRequest, 'filter' | 'order' | 'offset' | 'limit'> {
  readonly groupBy: readonly Operand[];
  /** One cell for each window. The filter holds its range. */
  readonly grid: Grid | undefined;
  /** An operand of `having` or `order` whose role is `aggregate` names one of these. */
  readonly items: readonly { readonly aggregate: string; readonly operand: Operand }[];
  readonly having: Condition;
}

/** Each device's aggregates, window by window, to be stored in a model with the same keys. */
export interface RollUpRequest {
  readonly filter: Condition;
  readonly grid: Grid;
  readonly items: readonly {
    readonly aggregate: string;
    readonly operand: Operand;
    readonly target: FieldDefinition;
  }[];
}

export interface DeleteRequest {
  /** On keys and attributes only. */
  readonly devices: Condition;
  readonly from: bigint | undefined;
  readonly to: bigint | undefined;
}

/** How one of IoTDB's data models is read and erased. A filter that is `false` never gets here. */
export interface ReadDialect {
  /** Looks up what statements depend on and only the server knows. A read does so itself if this was not called. */
  prepare(model: ConnectedModel): Promise<void>;
  scan(model: ConnectedModel, request: ScanRequest): Scan;
  /** `undefined` when the server cannot compute this rightly, so that it must be done from rows. */
  summarize(model: ConnectedModel, request: SummaryRequest): CompiledQuery<PartialBatch> | undefined;
  /** A summary's finished rows, with a column for each item; `undefined` when the server cannot finish it. */
  finish(model: ConnectedModel, request: FinalRequest): CompiledQuery<Batch> | undefined;
  /** Windows cut by the rows, device by device. `undefined` as for `summarize`. */
  cut(model: ConnectedModel, request: CutRequest): CompiledQuery<WindowBatch> | undefined;
  /** The devices known to the server whose keys and attributes pass the filter. */
  devices(model: ConnectedModel, filter: Condition, options: CallOptions): Promise<KeyValues[]>;
  delete(model: ConnectedModel, request: DeleteRequest, options: CallOptions): Promise<void>;
  /** The number of points written, or `undefined` when the server cannot do this rightly by itself. */
  rollUp(
    source: ConnectedModel,
    target: ConnectedModel,
    request: RollUpRequest,
    options: CallOptions,
  ): Promise<number | undefined>;
}
