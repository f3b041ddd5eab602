import { describeValue } from '../core/input/describe-value.js';
import { ArgumentError, QueryError } from '../core/errors.js';
import { checkArgumentCount, signalOption } from '../core/input/options.js';
import { importCsv } from '../exchange/csv/import-csv.js';
import type { CsvSource, ImportCsvOptions } from '../exchange/csv/import-options.js';
import { checkParseOptions, type ParseOptions } from '../exchange/parse-options.js';
import { RowParser } from '../exchange/row-parser.js';
import { type RowValidator, rowValidator } from '../exchange/validator.js';
import { type DeleteOptions, deleteRows } from '../query/delete-rows.js';
import { type DeviceKeys, latestRows, listDevices } from '../query/device-queries.js';
import { createQuery, type Query, type QueryContext } from '../query/query.js';
import { type DeviceAttributes, setAttributes } from '../query/set-attributes.js';
import type { Where } from '../query/filter/where.js';
import type { CallOptions } from '../session/executor.js';
import { insertColumns, insertRows } from './insert/insert.js';
import { insertStream } from './insert/insert-stream.js';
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
  #rowParser: RowParser<T> | undefined;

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

  get #parser(): RowParser<T> {
    return (this.#rowParser ??= new RowParser(this.#target.model, this.#target.newBuffer(1)));
  }

  /**
   * Streams a CSV file into the model, in flat memory. A bad row stops it with a `ValidationError` that names the line,
   * and whose `storedRows` counts the rows before it, which are stored.
   */
  async importCsv(source: CsvSource, options?: ImportCsvOptions<T>): Promise<InsertResult> {
    checkArgumentCount(arguments, 2, 'importCsv');
    const { work, zone } = this.#target.model;
    const importing = importCsv(this.#parser, source, options, zone, (batches, signal) =>
      insertStream(this.#target, { batches: () => batches }, signal),
    );
    return { rows: await work.track(importing) };
  }

  /**
   * Makes one checked row from untrusted data: an object, or its JSON as text or bytes. Times may be ISO text, numbers
   * and booleans text, and a BLOB base64. Throws a `ValidationError`. Nothing is written.
   */
  parse(value: unknown, options?: ParseOptions): T {
    checkArgumentCount(arguments, 2, 'parse');
    // As a callback of `map`, it is given an index in place of options.
    const given = Array.isArray(arguments[2]) ? undefined : options;
    return this.#parser.parse(value, checkParseOptions(given, this.#target.model.zone, 'parse'));
  }

  /** `parse` as a Standard Schema, for Hono, tRPC and the like. */
  validator(options?: ParseOptions): RowValidator<T> {
    checkArgumentCount(arguments, 1, 'validator');
    return rowValidator(this.#parser, checkParseOptions(options, this.#target.model.zone, 'validator'));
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

  /** The keys and attributes of each device that `where` names. */
  async devices(where?: Where<T>, options?: CallOptions): Promise<DeviceKeys<T>[]> {
    checkArgumentCount(arguments, 2, 'devices', QueryError);
    return this.#target.model.work.track(listDevices(this.#target.model, where, options));
  }

  /** Changes attributes of the one device that the keys name, without writing a row. `null` clears one. */
  async setAttributes(device: DeviceAttributes<T>, options?: CallOptions): Promise<void> {
    checkArgumentCount(arguments, 2, 'setAttributes');
    return this.#target.model.work.track(setAttributes(this.#target.model, device, options));
  }

  /** Erases the points in `[from, to)` of the devices that `where` names. Erasing everything needs `{ all: true }`. */
  async delete(options: DeleteOptions<T>): Promise<void> {
    checkArgumentCount(arguments, 1, 'delete', QueryError);
    return this.#target.model.work.track(deleteRows(this.#target.model, options));
  }
}
