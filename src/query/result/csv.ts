import { throwIfAborted } from '../../core/async/abort.js';
import { QueryError } from '../../core/errors.js';
import { shortestFloat } from '../../core/data/shortest-float.js';
import { base64Text, guardFormula, HEX_BLOB, instantText, numberText } from '../../core/data/value-text.js';
import type { StoredValue } from '../../core/data/data-type.js';
import type { CallOptions } from '../../session/executor.js';
import { storedCell } from '../../wire/column.js';
import { checkQueryArguments, checkQueryOptions } from '../input/arguments.js';
import type { Output } from '../input/properties.js';
import type { Page } from './page.js';

/** Options of `csv`. */
export interface CsvOptions extends CallOptions {
  /** Starts with a byte-order mark, which Excel needs to read UTF-8 and some other programs trip on. @default false */
  bom?: boolean;
}

/** Checks the arguments of `csv`. */
export function csvSettings(given: unknown[]): CallOptions & { bom: boolean } {
  checkQueryArguments(given, 1, 'csv');
  const { bom = false, signal } = checkQueryOptions(given[0] ?? {}, ['bom', 'signal'], 'csv');
  if (typeof bom !== 'boolean') throw new QueryError('csv: bom must be a boolean.');
  return { bom, signal: (signal ?? undefined) as AbortSignal | undefined };
}

const CHUNK_LENGTH = 64 * 1024;
/** Semicolons and tabs too: a spreadsheet that splits on them would find a formula in the middle of a text. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$|^$/;

function textCell(text: string): string {
  const guarded = guardFormula(text);
  return NEEDS_QUOTES.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function blobCell(bytes: Uint8Array): string {
  const text = base64Text(bytes);
  return HEX_BLOB.test(text) ? `'${text}` : textCell(text);
}

function cellWriter({ type, time }: Output): (value: never) => string {
  if (time) return (ticks: bigint) => instantText(ticks, time.precision);
  switch (type) {
    case 'TEXT':
    case 'STRING':
      return textCell;
    case 'BLOB':
      return blobCell;
    case 'FLOAT':
      return (value: number) => numberText(shortestFloat(value));
    case 'DOUBLE':
      return numberText;
    default:
      return String;
  }
}

function headerLine(outputs: readonly Output[]): string {
  const names = outputs.map(({ property }) => textCell(property));
  const hasText = outputs.some(
    ({ type, property }) => (type === 'TEXT' || type === 'STRING') && property !== 'Device',
  );
  // Raw tree SQL has the header of IoTDB's export, which escapes text in another way and never quotes a name.
  if (hasText && names[0] === 'Time') names[0] = '"Time"';
  return `${names.join(',')}\n`;
}

/** A result as CSV text, in pieces. Values are the stored ones, and a null is an empty cell without quotes. */
export async function* csvChunks(
  pages: AsyncIterable<Page<unknown>>,
  bom: boolean,
  signal: AbortSignal | undefined,
): AsyncGenerator<string> {
  let text: string | undefined;
  for await (const page of pages) {
    const { outputs, length } = page;
    text ??= (bom ? '\uFEFF' : '') + headerLine(outputs);
    if (length === 0) continue;
    const columns = outputs.map((output, at) => ({
      type: output.type,
      column: page.column(at),
      write: cellWriter(output) as (value: StoredValue) => string,
    }));
    for (let row = 0; row < length; row++) {
      let separator = '';
      for (const { type, column, write } of columns) {
        const value = storedCell(type, column, row);
        text += value === null ? separator : separator + write(value);
        separator = ',';
      }
      text += '\n';
      if (text.length < CHUNK_LENGTH) continue;
      yield text;
      text = '';
      throwIfAborted(signal);
    }
    page.release?.();
  }
  if (text) yield text;
}
