import type { Precision } from '../core/data/precision.js';
import type { Column } from '../wire/column.js';
import type { ModelClass, Transform } from './declare/declaration.js';
import type { ModelDefinition, KeyValues } from './declare/definition.js';
import type { GeneratedModel } from './generated-model.js';
import type { RowBuffer, StoredRow } from './record/row-buffer.js';
import type { RowLayout } from './record/row-layout.js';
import type { ModelRules } from './rules/rules.js';

/** One fault of a row whose position the codec does not know. */
export interface RowProblem {
  readonly property: string;
  readonly message: string;
}

/** Turns one model's rows into bytes, and decoded columns into rows. */
export interface RowCodec<T> {
  /** Checks a row and adds it to the buffer. With faults, it returns them and adds nothing. */
  readonly encode: (row: unknown, buffer: RowBuffer) => readonly RowProblem[] | undefined;
  /** A captured row as an instance again. */
  readonly restore: (stored: StoredRow) => T;
  /**
   * Appends rows `[from, to)` of one device to `out`, as instances of the class. `times` are the server's
   * ticks; `columns` has one entry for each of the definition's `fields`, in their order.
   */
  hydrate(
    keys: KeyValues,
    times: BigInt64Array,
    columns: readonly Column[],
    from: number,
    to: number,
    out: T[],
  ): void;
}

/** A definition joined to what only the running program has, for a server of one precision. */
export interface Model<T extends object = object> {
  readonly target: ModelClass<T>;
  /** What `generate` wrote for the class, where the model was given that way. */
  readonly generated?: GeneratedModel<T>;
  readonly definition: ModelDefinition;
  readonly precision: Precision;
  /** By property. */
  readonly transforms: ReadonlyMap<string, Transform>;
  readonly rules: ModelRules;
  readonly layout: RowLayout;
  readonly codec: RowCodec<T>;
}
