import { checkOptions } from '../core/options.js';
import { type DeleteOptions, deleteRows } from '../query/delete-rows.js';
import { type DeviceKeys, latestRows, listDevices } from '../query/device-queries.js';
import { createQuery, type Query, type QueryContext } from '../query/query.js';
import type { Where } from '../query/where.js';
import type { CallOptions } from '../session/executor.js';
import { insertColumns, insertRows } from './insert.js';
import type { ColumnsInput, RowInput } from './row-input.js';
import type { WriteTarget } from './write-target.js';
import type { OpenWriters } from './writer/open-writers.js';
import type { WriterOptions } from './writer/writer-options.js';
import type { Writer } from './writer/writer.js';

/** What an insert gives once the server has acknowledged it. */
export interface InsertResult {
  /** How many rows were given; those of one device at one time merge into one. */
  readonly rows: number;
}

function signalOf(options: CallOptions | undefined, call: string): AbortSignal | undefined {
  if (options !== undefined) checkOptions(options, ['signal'], call);
  return options?.signal;
}

/** Writes and reads the rows of one model. `db.repository(Class)` gives it. */
export class Repository<T extends object> {
  readonly #target: WriteTarget<T>;
  readonly #writers: OpenWriters;
  readonly #context: QueryContext;

  /** @internal */
  constructor(target: WriteTarget<T>, writers: OpenWriters, context: QueryContext) {
    this.#target = target;
    this.#writers = writers;
    this.#context = context;
  }

  /**
   * Stores one row, an array, or any iterable of rows, such as a query, in any order and mix of devices.
   * An array is checked whole before any of it is sent; an iterable is sent as it comes, in flat memory.
   * A long array is read again as it is sent, so leave it and its rows unchanged until the call resolves.
   */
  async insert(
    rows: RowInput<T> | Iterable<RowInput<T>> | AsyncIterable<RowInput<T>>,
    options?: CallOptions,
  ): Promise<InsertResult> {
    return { rows: await insertRows(this.#target, rows, signalOf(options, 'insert')) };
  }

  /** Stores one device's rows from columns. They are read as they are sent: leave them unchanged until then. */
  async insertColumns(columns: ColumnsInput<T>, options?: CallOptions): Promise<InsertResult> {
    return { rows: await insertColumns(this.#target, columns, signalOf(options, 'insertColumns')) };
  }

  /** Starts a writer, for rows that come one at a time. With a spool it first delivers what an earlier one left. */
  writer(options: WriterOptions<T> = {}): Writer<T> {
    return this.#writers.open(this.#target, options);
  }

  /** Starts a query over all rows. */
  query(): Query<T> {
    return createQuery(this.#target.model, this.#context);
  }

  /** One row for each device that `where` names: each field's newest value, at the newest time of any. */
  latest(where?: Where<T>, options?: CallOptions): Promise<T[]> {
    return latestRows(this.#target.model, where, options);
  }

  /** The keys of each device that `where` names. */
  devices(where?: Where<T>, options?: CallOptions): Promise<DeviceKeys<T>[]> {
    return listDevices(this.#target.model, where, options);
  }

  /** Erases the points in `[from, to)` of the devices that `where` names. Erasing everything needs `{ all: true }`. */
  delete(options: DeleteOptions<T>): Promise<void> {
    return deleteRows(this.#target.model, options);
  }
}
