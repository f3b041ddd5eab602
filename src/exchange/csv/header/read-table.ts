import { settlesWithin } from '../../../core/async/settles-within.js';
import type { ColumnNames } from './column-names.js';
import { FileFault } from '../file-fault.js';
import { findHeader, MAX_TITLE_LINES, type TableStart } from './find-header.js';
import type { ImportSettings } from '../import-options.js';
import { type CsvRecord, RecordReader, type Syntax } from '../records.js';
import { CHUNK_BYTES } from '../source-bytes.js';

/** A stream that pauses this long is read with what it has given, so that its rows do not wait for a full sample. */
const PAUSE_MS = 200;

/** Some records of a file. The first batch starts with the header, and is the sample that spellings are learnt from. */
export interface RecordBatch {
  readonly syntax: Syntax;
  readonly records: CsvRecord[];
}

function endsLine(chunk: Buffer): boolean {
  return chunk.includes('\n') || chunk.includes('\r');
}

/** Splits UTF-8 text into records, from its header on. */
export async function* readTable(
  chunks: AsyncGenerator<Buffer>,
  names: ColumnNames,
  settings: ImportSettings,
): AsyncGenerator<RecordBatch> {
  const { maxLineBytes } = settings;
  let failure: { error: unknown } | undefined;
  /** `undefined` at the end, and after a failure, which is thrown once the lines before it have been read. */
  const read = (): Promise<Buffer | undefined> =>
    chunks.next().then(
      ({ value }) => value as Buffer | undefined,
      (error: unknown) => void (failure = { error }),
    );

  try {
    let next = read();
    const head: Buffer[] = [];
    let start: TableStart | undefined;
    let [size, wholeLines] = [0, 0];
    for (let chunk = await next; chunk && size <= maxLineBytes; chunk = await next) {
      size += chunk.length;
      head.push(chunk);
      next = read();
      if (endsLine(chunk)) wholeLines++;
      else continue;
      if (size < CHUNK_BYTES && (await settlesWithin(next, PAUSE_MS))) continue;
      const bytes = Buffer.concat(head);
      const end = Math.max(bytes.lastIndexOf('\n'), bytes.lastIndexOf('\r')) + 1;
      start = findHeader(bytes.subarray(0, end), names, settings);
      if (start || size >= CHUNK_BYTES) break;
    }
    if (wholeLines === 0 && size > maxLineBytes)
      throw new FileFault(`the line is longer than the limit of ${maxLineBytes} bytes (maxLineBytes)`, 1);
    const bytes = Buffer.concat(head);
    start ??= findHeader(bytes, names, settings);
    if (!start) {
      if (failure) throw failure.error;
      throw new FileFault(
        size === 0
          ? 'the file is empty'
          : `found no header that names a property of the model in the first ${MAX_TITLE_LINES} lines. ` +
              'Add one, or map its names with the option columns',
        1,
      );
    }

    const { syntax } = start;
    const reader = new RecordReader(syntax, start.line, maxLineBytes);
    const records = await reader.feed(bytes.subarray(start.offset));
    const isWhole = size < CHUNK_BYTES && (await settlesWithin(next, 0)) && !(await next);
    if (!isWhole) yield { syntax, records: records.splice(0) };
    for (let chunk; !reader.fault && (chunk = await next); next = read())
      yield { syntax, records: await reader.feed(chunk) };
    if (!reader.fault) records.push(...(await (failure ? reader.feedBreak() : reader.feed())));
    yield { syntax, records };
    if (reader.fault) throw reader.fault;
    if (failure?.error instanceof FileFault) throw new FileFault(failure.error.problem, reader.line);
    if (failure) throw failure.error;
  } finally {
    // Not awaited: a read may be waiting for a stream that is silent.
    chunks.return(undefined).catch(() => {});
  }
}
