import { type CsvError, type Options, Parser } from 'csv-parse';
import { FileFault } from './file-fault.js';
import { exportedCells } from './iotdb-export.js';
import { type LineCells, splitLine } from './split-line.js';

/** How a file's text is split into cells. */
export interface Syntax {
  readonly delimiter: string;
  /** Cells have spaces around them that are not part of their values. */
  readonly padded: boolean;
  /** Written by IoTDB's export tool. */
  readonly exported: boolean;
}

/** One line of a file, or several where a quoted cell holds a line break. */
export interface CsvRecord extends LineCells {
  /** Its first line, from 1. */
  readonly line: number;
  problem?: string;
}

export const LINE_BREAK = /\r\n|\n|\r/g;

const QUOTE = 0x22;
const STRAY_QUOTE =
  "a quoted cell has text after its closing quote. Double the quotes inside it, or for a file from IoTDB's export tool pass format: 'iotdb'";
const NOT_EXPORTED =
  "IoTDB's export tool does not write such a line. For ordinary CSV pass format: 'rfc4180'";

export function parserOptions({ delimiter, padded }: Omit<Syntax, 'exported'>): Options {
  return {
    delimiter,
    record_delimiter: ['\n', '\r\n', '\r'],
    trim: padded,
    // Both faults are judged here instead, so that the parser goes on with the next line.
    relax_quotes: true,
    relax_column_count: true,
  };
}

/** Which cells had quotes in the record's text; `undefined` if a quoted cell does not end with its quote. */
function quotedCells(text: string, cells: readonly string[], syntax: Syntax): boolean[] | undefined {
  const quoted: boolean[] = [];
  let at = 0;
  for (const cell of cells) {
    while (syntax.padded && text[at] !== syntax.delimiter && text[at]?.trim() === '') at++;
    const hasQuotes = text[at] === '"';
    const written = hasQuotes ? `"${cell.replaceAll('"', '""')}"` : cell;
    if (hasQuotes && !text.startsWith(written, at)) return undefined;
    quoted.push(hasQuotes);
    at = text.indexOf(syntax.delimiter, at + written.length) + 1;
  }
  return quoted;
}

/**
 * The parser, with each record's line and quotes. Its own options for those (`info`, `cast`) make an object for
 * every record or cell; this reads a record's bytes again only if they hold a quote.
 */
export class RecordReader extends Parser {
  private records: CsvRecord[] = [];
  /** The bytes from the start of the first unfinished record, which is at `offset` in the input. */
  private window: Buffer = Buffer.alloc(0);
  private offset = 0;
  /** Positions in `window`. */
  private start = 0;
  private nextQuote = -1;
  /** While each line is a whole, well-formed record, lines are only split. That is several times faster than the parser. */
  private isPlain: boolean;
  fault: FileFault | undefined;

  constructor(
    private readonly syntax: Syntax,
    /** The line at which the next record starts. */
    public line: number,
    private readonly maxLineBytes: number,
  ) {
    super(parserOptions(syntax));
    this.isPlain = !syntax.padded;
    this.on('error', () => {});
  }

  /** The records that this chunk completes; without one, the last. After a fault, `fault` is set. */
  async feed(chunk?: Buffer): Promise<CsvRecord[]> {
    this.offset += this.start;
    this.window = Buffer.concat([this.window.subarray(this.start), ...(chunk ? [chunk] : [])]);
    this.start = 0;
    this.nextQuote = this.window.indexOf(QUOTE);
    if (!this.isPlain) await this.parseBytes(chunk);
    else if (!this.splitLines(!chunk)) {
      this.isPlain = false;
      this.offset = 0;
      await this.parseBytes(this.window);
      if (!chunk) await this.parseBytes(undefined);
    }
    this.checkLength(this.window.length - this.start);
    return this.records.splice(0);
  }

  /** Takes the window's whole lines, unless one of them needs the parser. */
  private splitLines(isLast: boolean): boolean {
    const { window } = this;
    const { delimiter, exported } = this.syntax;
    // A carriage return at the very end may be half of a line break.
    const end = isLast
      ? window.length
      : Math.max(window.lastIndexOf('\n'), window.subarray(0, -1).lastIndexOf('\r')) + 1;
    const text = window.toString('utf8', 0, end);
    const lines = text.split(text.includes('\r') ? LINE_BREAK : '\n');
    if (lines.at(-1) === '') lines.pop();
    const split = lines.map((line) =>
      exported ? { cells: line.split(delimiter) } : splitLine(line, delimiter),
    );
    if (split.includes(undefined)) return false;
    this.start = end;
    for (const [at, line] of lines.entries()) {
      if (end > this.maxLineBytes) this.checkLength(Buffer.byteLength(line));
      if (this.fault) break;
      const record: CsvRecord = { line: this.line++, cells: split[at]!.cells, quoted: split[at]!.quoted };
      if (exported) this.readExported(record);
      this.records.push(record);
    }
    return true;
  }

  private async parseBytes(bytes: Buffer | undefined): Promise<void> {
    const error = await new Promise<unknown>((done) => (bytes ? this.write(bytes, done) : this.end(done)));
    if (error) {
      const isOpen = (error as CsvError).code === 'CSV_QUOTE_NOT_CLOSED';
      this.fault ??= new FileFault(isOpen ? 'a quote is opened and never closed' : STRAY_QUOTE, this.line);
    }
  }

  /** The records that the parser holds back while it looks ahead, for when the input breaks off. */
  async feedBreak(): Promise<CsvRecord[]> {
    return this.feed(Buffer.from('"'.padEnd(8, 'x')));
  }

  override push(cells: string[] | null): boolean {
    const end = this.info.bytes - this.offset;
    this.checkLength(end - this.start);
    if (cells === null || this.fault) return true;
    const record: CsvRecord = { line: this.line++, cells };
    if (this.nextQuote >= 0 && this.nextQuote < end) {
      this.readQuotes(record, end);
      this.nextQuote = this.window.indexOf(QUOTE, end);
    }
    this.start = end;
    this.records.push(record);
    return true;
  }

  private checkLength(bytes: number): void {
    if (bytes <= this.maxLineBytes) return;
    this.fault ??= new FileFault(
      `the line is longer than the limit of ${this.maxLineBytes} bytes. Is a quote left open? If not, raise maxLineBytes`,
      this.line,
    );
  }

  private readQuotes(record: CsvRecord, end: number): void {
    const { cells } = record;
    for (const cell of cells) this.line += cell.match(LINE_BREAK)?.length ?? 0;
    if (!cells.some((cell) => cell === '' || cell[0] === '"')) return;
    record.quoted = quotedCells(this.window.toString('utf8', this.start, end), cells, this.syntax);
    if (!record.quoted) record.problem = STRAY_QUOTE;
  }

  private readExported(record: CsvRecord): void {
    if (!record.cells.some((cell) => cell[0] === '"' || cell.includes('\\'))) return;
    const cells = exportedCells(record.cells.join(','));
    if (!cells) return void (record.problem = NOT_EXPORTED);
    record.quoted = cells.map((cell) => cell[0] === '"');
    record.cells = cells.map((cell) => (cell[0] === '"' ? cell.slice(1, -1) : cell));
  }
}
