import type { DataTypeName } from '../../core/data/data-type.js';
import { storedCell, type ResultBlock } from '../../wire/column.js';
import type { PagedCursor } from '../cluster/cursor.js';
import type { CallRunner } from '../calls/call-runner.js';
import { PoolConnectionProvider } from '../pool/pool-provider.js';
import { refuseSurplusArguments } from '../input/surplus-arguments.js';

/** One row of a result. */
export interface RowRecord {
  /** In the server's precision; `null` in a result without times, and in the table model. */
  readonly timestamp: bigint | null;
  /**
   * The cells in the order of the columns, without `Time`. INT64 and TIMESTAMP are `bigint`s, DATE is
   * `'YYYY-MM-DD'`, BLOB a `Buffer`, and a missing value `null`.
   */
  readonly fields: unknown[];
}

/** A result, fetched page by page as it is read. It closes itself when it ends, fails or is left by `break`. */
export class SessionDataSet implements AsyncIterable<RowRecord> {
  readonly #cursor: PagedCursor;
  #block: ResultBlock | null = null;
  #row = 0;
  #loading: Promise<boolean> | undefined;
  #closed = false;

  /** @internal */
  constructor(cursor: PagedCursor) {
    this.#cursor = cursor;
  }

  /** As in Java, `Time` comes first when the rows have a `timestamp`; it has no place in their `fields`. */
  getColumnNames(): string[] {
    const names = this.#cursor.columns.map((column) => column.name);
    return this.#cursor.hasTime ? ['Time', ...names] : names;
  }

  /** The type of each column of {@link getColumnNames}. */
  getColumnTypes(): DataTypeName[] {
    const types = this.#cursor.columns.map((column) => column.type);
    return this.#cursor.hasTime ? ['INT64', ...types] : types;
  }

  /** Whether there is another row. Rejects if the result was cut short. */
  async hasNext(): Promise<boolean> {
    while (!this.#hasRow()) if (!(await this.#load())) return false;
    return true;
  }

  /** The next row, or `null` at the end. */
  async next(): Promise<RowRecord | null> {
    while (!this.#hasRow()) if (!(await this.#load())) return null;
    return this.#takeRow();
  }

  /** All the rows that are left. */
  async toArray(): Promise<RowRecord[]> {
    const rows: RowRecord[] = [];
    do while (this.#hasRow()) rows.push(this.#takeRow());
    while (await this.#load());
    return rows;
  }

  /** Frees the query on the server, and its session. Harmless to repeat; never rejects. */
  close(): Promise<void> {
    this.#closed = true;
    return this.#cursor.close();
  }

  /** Java's name for {@link close}. */
  closeOperationHandle(): Promise<void> {
    return this.close();
  }

  /** Yields the rows that are left. */
  async *[Symbol.asyncIterator](): AsyncIterator<RowRecord> {
    try {
      do while (this.#hasRow()) yield this.#takeRow();
      while (await this.#load());
    } finally {
      await this.close();
    }
  }

  /** Closes it at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #hasRow(): boolean {
    return !this.#closed && this.#block !== null && this.#row < this.#block.length && !this.#cursor.failed;
  }

  /** Overlapping reads share one load, or a block would be skipped. */
  #load(): Promise<boolean> {
    if (this.#closed) return Promise.resolve(false);
    return (this.#loading ??= this.#cursor.next().then((block) => {
      this.#loading = undefined;
      this.#block = block;
      this.#row = 0;
      return block !== null;
    }));
  }

  #takeRow(): RowRecord {
    const { columns, times } = this.#block!;
    const row = this.#row++;
    const fields = this.#cursor.columns.map(({ type }, at) => storedCell(type, columns[at]!, row));
    return { timestamp: this.#cursor.hasTime ? times[row]! : null, fields };
  }
}

/** The result of a query on a pool. It holds its session until it ends, fails or is closed. */
export class SessionDataSetWrapper extends SessionDataSet {}

refuseSurplusArguments(SessionDataSet, 'reject', {
  getColumnNames: Infinity,
  getColumnTypes: Infinity,
  close: Infinity,
});

/** @internal */
export function dataSetOf({ provider }: CallRunner, cursor: PagedCursor): SessionDataSet {
  return new (provider instanceof PoolConnectionProvider ? SessionDataSetWrapper : SessionDataSet)(cursor);
}
