import { Readable } from 'node:stream';
import { throwIfAborted } from '../../core/async/abort.js';
import type { PendingWork } from '../../core/async/pending-work.js';
import { loadPatternEngine } from '../../dialect/patterns/linear-matcher.js';
import type { CallOptions } from '../../session/executor.js';
import { readAtOnce } from '../../session/result-life.js';
import type { Column } from '../../wire/column.js';
import { checkQueryArguments, terminalOptions } from '../input/arguments.js';
import { type CollectedColumn, loadArrow, toArrowTable } from './arrow.js';
import { type Columns, toColumns } from './columns.js';
import { csvChunks, type CsvOptions, csvSettings } from './csv.js';
import type { Page, Source } from './page.js';
import { rowIterator } from './row-iterator.js';

// eslint-disable-next-line @typescript-eslint/ban-ts-comment
/** A `Table` of apache-arrow.
 * @ts-ignore The package is optional, and programs without it must still compile. */
export type ArrowTable = import('apache-arrow').Table;

/** The ways to run a query whose rows are of type `R`. Each call runs it anew. */
export interface Result<R> extends AsyncIterable<R> {
  /** Every row, in one array. */
  all(options?: CallOptions): Promise<R[]>;
  /** The first row, or `undefined` when there is none. */
  first(options?: CallOptions): Promise<R | undefined>;
  /** How many rows `all` would give. */
  count(options?: CallOptions): Promise<number>;
  /** The rows one by one, as `for await` over the query gives them, but with a signal. */
  rows(options?: CallOptions): AsyncIterableIterator<R>;
  /** The rows in arrays, none empty, as they arrive. The fastest way to stream objects. */
  batches(options?: CallOptions): AsyncIterableIterator<R[]>;
  /** One array for each property, typed where it can be. No object is made for a row. */
  columns(options?: CallOptions): Promise<Columns<R>>;
  /** An Arrow table with the stored types. Needs the package apache-arrow. */
  toArrow(options?: CallOptions): Promise<ArrowTable>;
  /** The rows as a stream of CSV in UTF-8, with a header and the stored values. `importCsv` reads it back exactly. */
  csv(options?: CsvOptions): Readable;
  /** The statements that `all` sends, in order. Nothing is run. */
  toSQL(): string[];
}

async function rowsOf<R>(pages: AsyncIterable<Page<R>>, enough = Infinity): Promise<R[]> {
  const rows: R[] = [];
  for await (const page of pages) {
    page.appendRows(rows);
    page.release?.();
    if (rows.length >= enough) break;
  }
  return rows;
}

async function countOf(pages: AsyncIterable<{ readonly length: number }>): Promise<number> {
  let count = 0;
  for await (const { length } of pages) count += length;
  return count;
}

async function collect(pages: AsyncIterable<Page<unknown>>): Promise<CollectedColumn[]> {
  let columns: (CollectedColumn & { pieces: Column[] })[] | undefined;
  for await (const page of pages) {
    columns ??= page.outputs.map((output) => ({ output, pieces: [] }));
    if (page.length > 0) columns.forEach(({ pieces }, at) => pieces.push(page.column(at)));
  }
  return columns ?? [];
}

/** The terminals, for anything that can make a source. */
export abstract class SourceResult<R> implements Result<R> {
  readonly #work: PendingWork;

  /** `close` waits for the terminals in `work`. Streams are not tracked, since their reader may never finish. */
  constructor(work: PendingWork) {
    this.#work = work;
  }

  /** With `atMost`, the source may stop after that many rows. */
  protected abstract source(atMost?: number): Source<R>;

  all(...given: unknown[]): Promise<R[]> {
    return this.#readWhole(given, 'all', rowsOf);
  }

  async first(...given: unknown[]): Promise<R | undefined> {
    return (await this.#readWhole(given, 'first', (pages) => rowsOf(pages, 1), 1))[0];
  }

  count(...given: unknown[]): Promise<number> {
    return this.#readWhole(given, 'count', countOf);
  }

  async *batches(...given: unknown[]): AsyncGenerator<R[], void> {
    for await (const page of this.#pages(terminalOptions(given, 'batches'))) {
      const rows: R[] = [];
      page.appendRows(rows);
      page.release?.();
      if (rows.length > 0) yield rows;
    }
  }

  rows(...given: unknown[]): AsyncIterableIterator<R> {
    return rowIterator(this.batches(...given), (given[0] as CallOptions | undefined)?.signal);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<R> {
    return this.rows();
  }

  columns(...given: unknown[]): Promise<Columns<R>> {
    return this.#readWhole(given, 'columns', toColumns);
  }

  toArrow(...given: unknown[]): Promise<ArrowTable> {
    return this.#readWhole(given, 'toArrow', async (pages) =>
      toArrowTable(await loadArrow(), await collect(pages)),
    );
  }

  csv(...given: unknown[]): Readable {
    const { bom, signal } = csvSettings(given);
    return Readable.from(csvChunks(this.#pages({ signal }), bom, signal), { objectMode: false });
  }

  toSQL(...given: unknown[]): string[] {
    checkQueryArguments(given, 0, 'toSQL');
    return [...this.source().statements];
  }

  async *#pages(options: CallOptions, atMost?: number): AsyncGenerator<Page<R>, void> {
    const source = this.source(atMost);
    await loadPatternEngine();
    throwIfAborted(options.signal);
    for await (const page of source.pages(options)) {
      throwIfAborted(options.signal);
      yield page;
    }
  }

  async #readWhole<T>(
    given: unknown[],
    call: string,
    read: (pages: AsyncIterable<Page<R>>) => Promise<T>,
    atMost?: number,
  ): Promise<T> {
    const { signal } = terminalOptions(given, call);
    return this.#work.track(readAtOnce({ signal }, (options) => read(this.#pages(options, atMost))));
  }
}
