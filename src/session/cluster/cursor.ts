import * as rpc from '../../../thrift/stubs.generated.js';
import { abortError } from '../../core/async/abort.js';
import { ConnectionError, ServerError } from '../../core/errors.js';
import { releaseMemory } from '../../core/spare-memory.js';
import type { ResultBlock } from '../../wire/column.js';
import { decodeBlock, type ColumnSource } from '../../wire/result-block.js';
import type { Cursor, ResultColumn } from '../executor.js';
import type { NodeConnection, PageRequest } from './node-connection.js';
import { columnsOf } from './result-layout.js';
import { settlesWithin } from '../../core/async/settles-within.js';
import { StatusCode } from '../../core/server/status-codes.js';

export interface CursorOptions extends PageRequest {
  /** Rows per page. When absent, pages are sized by bytes. */
  readonly fetchSize: number | undefined;
  readonly signal?: AbortSignal;
  /** Wraps each fetch, to time it. */
  readonly watch?: (fetch: () => Promise<rpc.FetchReply>) => Promise<rpc.FetchReply>;
  /** Called once, when the cursor has ended, failed or been closed. */
  readonly onEnd?: () => void;
}

/** Rows asked for before their width is known. The server rounds up to whole blocks. */
export const FIRST_PAGE_ROWS = 256;
const PAGE_BYTES = 1 << 20;
const MAX_PAGE_ROWS = 200_000;
/** After this much time on one page, the cursor yields to the event loop between blocks. */
const STRETCH_MS = 5;
/** How long closing waits for a page that is on its way. Abandoning it closes the connection. */
const PAGE_GRACE_MS = 250;

/** A result, read page by page on the connection that opened it, always one page ahead of its reader. */
export class PagedCursor implements Cursor {
  readonly columns: readonly ResultColumn[];
  readonly hasTime: boolean;
  readonly #connection: NodeConnection;
  readonly #options: CursorOptions;
  readonly #queryId: bigint | undefined;
  readonly #sources: readonly ColumnSource[];
  readonly #onAbort = (): void => this.fail(abortError(this.#options.signal!));
  #blocks: Uint8Array[];
  #more: boolean;
  #page: Promise<rpc.FetchReply> | undefined;
  #stop: AbortController | undefined;
  #rowsPerByte: number | undefined;
  #nextTurn = performance.now() + STRETCH_MS;
  #readers = 0;
  #lastRead = performance.now();
  #failure: Error | undefined;
  #ended: Promise<unknown> | undefined;

  constructor(connection: NodeConnection, reply: rpc.StatementReply, options: CursorOptions) {
    try {
      const columns = columnsOf(reply);
      this.columns = columns.map(({ name, type }) => ({ name, type }));
      this.#sources = columns;
      // Servers that never send `moreData` end a result with an empty page.
      this.#more = reply.moreData ?? Boolean(reply.queryResult?.length);
      if (this.#more && reply.queryId === undefined) throw new RangeError('it has no query id');
    } catch (reason) {
      throw connection.transport.refuseReply(reason);
    }
    this.hasTime = reply.columns !== undefined && reply.ignoreTimeStamp !== true;
    this.#connection = connection;
    this.#options = options;
    this.#queryId = reply.queryId;
    this.#blocks = [...(reply.queryResult ?? [])].reverse();
    connection.hold();
    if (options.signal?.aborted) queueMicrotask(this.#onAbort);
    else options.signal?.addEventListener('abort', this.#onAbort);
  }

  get failed(): boolean {
    return this.#failure !== undefined;
  }

  /** How long its reader has not asked for anything. */
  get idleMillis(): number {
    return this.#readers > 0 ? 0 : performance.now() - this.#lastRead;
  }

  async next(): Promise<ResultBlock | null> {
    this.#readers++;
    try {
      while (!this.#ended) {
        this.#fetchAhead();
        if (this.#blocks.length > 0 && performance.now() > this.#nextTurn) {
          await new Promise(setImmediate);
          this.#nextTurn = performance.now() + STRETCH_MS;
          continue;
        }
        const bytes = this.#blocks.pop();
        if (bytes) {
          const block = this.#decode(bytes);
          // A page's blocks lie in one frame, and decoding copies all that it keeps.
          if (this.#blocks.length === 0) releaseMemory(bytes.buffer);
          this.#fetchAhead();
          if (block.length > 0) return block;
        } else if (this.#page) {
          const page = this.#page;
          const reply = await page;
          if (this.#page === page) this.#turnTo(reply);
        } else this.#end();
      }
    } catch (error) {
      this.fail(error as Error);
    } finally {
      this.#readers--;
      this.#lastRead = performance.now();
    }
    if (this.#failure) throw this.#failure;
    return null;
  }

  async close(): Promise<void> {
    if (this.#page && !this.#ended) await settlesWithin(this.#page, PAGE_GRACE_MS);
    this.#end();
    await settlesWithin(this.#ended!, PAGE_GRACE_MS);
  }

  /** Ends the cursor now. Every later `next` rejects with `error`. */
  fail(error: Error): void {
    if (!this.#ended) this.#failure = error;
    this.#end();
  }

  #decode(bytes: Uint8Array): ResultBlock {
    try {
      const block = decodeBlock(bytes, this.#sources);
      if (block.length > 0) this.#rowsPerByte = block.length / bytes.length;
      return block;
    } catch (reason) {
      throw this.#connection.transport.refuseReply(reason);
    }
  }

  /** The size of the next page follows the width of the rows, so it waits for the first of them. */
  #fetchAhead(): void {
    const knowsWidth = this.#rowsPerByte !== undefined || this.#blocks.length === 0;
    if (this.#more && !this.#page && knowsWidth) this.#page = this.#fetch();
  }

  #fetch(): Promise<rpc.FetchReply> {
    const { watch } = this.#options;
    const connection = this.#connection;
    const fitting = this.#rowsPerByte && Math.min(Math.ceil(this.#rowsPerByte * PAGE_BYTES), MAX_PAGE_ROWS);
    const request = {
      sessionId: connection.sessionId,
      statement: '',
      fetchSize: this.#options.fetchSize ?? fitting ?? FIRST_PAGE_ROWS,
      queryId: this.#queryId!,
      isAlign: true,
      timeout: 0n,
    };
    const { signal } = (this.#stop ??= new AbortController());
    const fetch = async (): Promise<rpc.FetchReply> => {
      if (!connection.transport.isOpen) {
        const message = `The connection to ${connection.node.label} was lost part-way through a result. Run the query again.`;
        throw new ConnectionError('CONNECTION_LOST', message);
      }
      const reply = await connection.call(rpc.fetchResultsV2, request, signal, this.#options);
      connection.check(reply.status);
      return reply;
    };
    const page = watch ? watch(fetch) : fetch();
    // A failure is reported when the reader gets that far.
    page.catch(() => {});
    return page;
  }

  #turnTo({ hasResultSet, queryResult, moreData }: rpc.FetchReply): void {
    // At a real end the reply has a list of blocks, possibly empty. A reply without one is quirk:dropped-query.
    if (!hasResultSet && !queryResult) {
      const message = `IoTDB at ${this.#connection.node.label} dropped the query part-way through its result. Run it again.`;
      throw new ServerError(message, StatusCode.NoSuchQuery);
    }
    this.#nextTurn = performance.now() + STRETCH_MS;
    this.#page = undefined;
    this.#blocks = [...(queryResult ?? [])].reverse();
    this.#more = moreData ?? hasResultSet;
  }

  #end(): void {
    if (this.#ended) return;
    const connection = this.#connection;
    const { sessionId, statementId } = connection;
    const queryId = this.#queryId;
    this.#blocks = [];
    this.#page = undefined;
    this.#options.signal?.removeEventListener('abort', this.#onAbort);
    this.#stop?.abort();
    // Does not keep the connection open: if a page was abandoned, closing the socket frees the query.
    this.#ended =
      queryId === undefined
        ? Promise.resolve()
        : connection.transport.call(rpc.closeOperation, { sessionId, statementId, queryId }).catch(() => {});
    connection.release();
    this.#options.onEnd?.();
  }
}
