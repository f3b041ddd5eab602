import type { CallOptions } from '../../session/executor.js';

/** Options of `page`. */
export interface PageOptions extends CallOptions {
  /** The most rows in the page. It may differ from one page to the next. */
  readonly size: number;
  /** The `next` of the page before, from the same query. @default the first page */
  readonly after?: string | null | undefined;
}

/** One page of rows of type `R`. */
export interface ResultPage<R> {
  readonly rows: R[];
  /** The cursor to pass as `after`, or `null` if this is the last page. It is safe in a URL. */
  readonly next: string | null;
}

/** A result that can be read a page at a time. */
export interface Pageable<R> {
  /** One page, in the query's order; ties go by keys, then by time. Its cost does not grow with its depth. */
  page(options: PageOptions): Promise<ResultPage<R>>;
}
