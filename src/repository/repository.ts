import { describeValue } from '../core/input/describe-value.js';
import { ArgumentError, QueryError } from '../core/errors.js';
import { checkArgumentCount, signalOption } from '../core/input/options.js';
import { type DeleteOptions, deleteRows } from '../query/delete-rows.js';
import { type DeviceKeys, latestRows, listDevices } from '../query/device-queries.js';
import { createQuery, type Query, type QueryContext } from '../query/query.js';
import type { Where } from '../query/filter/where.js';
import type { CallOptions } from '../session/executor.js';
import { insertColumns, insertRows } from './insert/insert.js';
import type { ColumnsInput, RowInput } from './row-input.js';
import { readRejected } from './spool/rejected-file.js';
import type { WriteTarget } from './queue/write-target.js';
import type { OpenWriters } from './writer/open-writers.js';
import type { WriterOptions } from './writer/writer-options.js';
import type { Writer } from './writer/writer.js';

/** What an insert gives once the server has acknowledged it. */
export interface InsertResult {
  /** How many rows were given; those of one device at one time merge into one. */
  readonly rows: number;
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
   * An array is checked whole before any of it is sent; an iterable is sent as it comes, in flat memory,
   * and if it fails, the error's `storedRows` counts the rows from its start that are stored.
   * A long array is read in slices after the call returns, so leave it and its rows unchanged until the call resolves.
   */
  async insert(
    rows: RowInput<T> | Iterable<RowInput<T>> | AsyncIterable<RowInput<T>>,
    options?: CallOptions,
  ): Promise<InsertResult> {
    checkArgumentCount(arguments, 2, 'insert');
    return {
      rows: await this.#target.model.work.track(
        insertRows(this.#target, rows, signalOption(options, 'insert')),
      ),
    };
  }

  /** Stores one device's rows from columns. They are read as they are sent: leave them unchanged until then. */
  async insertColumns(columns: ColumnsInput<T>, options?: CallOptions): Promise<InsertResult> {
    checkArgumentCount(arguments, 2, 'insertColumns');
    return {
      rows: await this.#target.model.work.track(
        insertColumns(this.#target, columns, signalOption(options, 'insertColumns')),
      ),
    };
  }

  /** Starts a writer, for rows that come one at a time. With a spool it first delivers what an earlier one left. */
  writer(options: WriterOptions<T> = {}): Writer<T> {
    checkArgumentCount(arguments, 1, 'writer');
    return this.#writers.open(this.#target, options);
  }

  /**
   * Reads the rows that a spool has set aside because the server refused them for good. `path` is the spool's
   * directory, or a file of such rows. Pass the result to `insert` to replay them. The file stays as it is.
   */
  rejectedRows(path: string): AsyncIterable<T> {
    checkArgumentCount(arguments, 1, 'rejectedRows');
    if (typeof path !== 'string' || path === '')
      throw new ArgumentError(
        `rejectedRows needs the path of a spool or a file, got ${describeValue(path)}.`,
      );
    return { [Symbol.asyncIterator]: () => readRejected(this.#target.model, path) };
  }

  /** Starts a query over all rows. */
  query(): Query<T> {
    checkArgumentCount(arguments, 0, 'query', QueryError);
    return createQuery(this.#target.model, this.#context);
  }

  /** One row for each device that `where` names: each field's newest value, at the newest time of any. */
  async latest(where?: Where<T>, options?: CallOptions): Promise<T[]> {
    checkArgumentCount(arguments, 2, 'latest', QueryError);
    return this.#target.model.work.track(latestRows(this.#target.model, where, options));
  }

  /** The keys of each device that `where` names. */
  async devices(where?: Where<T>, options?: CallOptions): Promise<DeviceKeys<T>[]> {
    checkArgumentCount(arguments, 2, 'devices', QueryError);
    return this.#target.model.work.track(listDevices(this.#target.model, where, options));
  }

  /** Erases the points in `[from, to)` of the devices that `where` names. Erasing everything needs `{ all: true }`. */
  async delete(options: DeleteOptions<T>): Promise<void> {
    checkArgumentCount(arguments, 1, 'delete', QueryError);
    return this.#target.model.work.track(deleteRows(this.#target.model, options));
  }
}
