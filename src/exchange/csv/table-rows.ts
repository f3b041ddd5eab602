import type { RowProblem } from '../../model/model.js';
import { ValueError } from '../../model/record/property-value.js';
import type { RowParser } from '../row-parser.js';
import { MAX_SCALAR_LENGTH } from '../values/numbers.js';
import { type CellReader, cellReader } from './cells/cell-readers.js';
import { nodesOf } from './header/device-paths.js';
import type { ImportSettings } from './import-options.js';
import { NumberSpelling } from './cells/number-spelling.js';
import type { CsvRecord, Syntax } from './records.js';
import { type TableLayout, tableLayout } from './header/table-layout.js';

/** A fault of one line, with the header of its column if it has one. */
export interface CellProblem extends RowProblem {
  readonly column?: string;
}

interface ColumnReader {
  readonly index: number;
  readonly property: string;
  readonly isField: boolean;
  readonly required: boolean;
  readonly reader: CellReader;
}

interface RowMaker {
  /** Has every property, so that its copies share one shape. */
  readonly blank: Record<string, unknown>;
  readonly columns: readonly ColumnReader[];
}

const isFilled = (cell: string): boolean => cell.trim() !== '';

/** Turns the lines under one header into checked rows. */
export class TableRows {
  private readonly headers: readonly string[];
  private readonly layout: TableLayout;
  private readonly makers: readonly RowMaker[];
  /** The cells up to the last column that has a name. */
  private readonly width: number;
  private readonly unnamed: readonly number[];
  private lastDevice: { path: string; keys: Record<string, unknown> | ValueError } | undefined;

  constructor(
    private readonly parser: RowParser<object>,
    settings: ImportSettings,
    constants: Record<string, unknown>,
    syntax: Syntax,
    header: CsvRecord,
    sample: readonly CsvRecord[],
  ) {
    this.headers = header.cells.map((cell) => cell.trim());
    this.width = this.headers.findLastIndex(isFilled) + 1;
    this.unnamed = this.headers.flatMap((name, at) =>
      name === '' && settings.unknown !== 'ignore' ? [at] : [],
    );
    this.layout = tableLayout(
      parser,
      header,
      sample.find(({ cells }) => cells.some(isFilled)),
      settings,
    );
    const numbers = new NumberSpelling(settings.decimal, syntax.delimiter);
    const file = { model: parser.model, settings, numbers, exported: syntax.exported };
    const readers = new Map(parser.members.map((member) => [member, cellReader(member, file)]));
    const nulls = Object.fromEntries(parser.members.map(({ property }) => [property, null]));
    this.makers = this.layout.shapes.map(({ keys, columns }) => ({
      blank: { ...nulls, ...constants, ...keys },
      columns: columns.map(({ index, member }) => {
        const { property, role, required } = member;
        return { index, property, isField: role === 'field', required, reader: readers.get(member)! };
      }),
    }));
    for (const { index, reader } of this.makers.flatMap(({ columns }) => columns))
      for (const { cells } of sample) reader.learn?.(cells[index]?.trim().slice(0, MAX_SCALAR_LENGTH) ?? '');
  }

  /** Adds a line's rows to `out`. If it has faults, returns them and adds none. */
  read(record: CsvRecord, out: object[]): readonly CellProblem[] | undefined {
    const { cells } = record;
    if (!cells.some(isFilled)) return undefined;
    const message = record.problem ?? this.shapeProblem(cells);
    if (message) return [{ property: '', message }];
    const start = out.length;
    for (const maker of this.makers) {
      const problems = this.readRow(record, maker, out);
      if (!problems) continue;
      out.length = start;
      // Files that were joined repeat their header.
      return this.headers.every((name, at) => name === cells[at]?.trim()) ? undefined : problems;
    }
    return undefined;
  }

  private shapeProblem(cells: readonly string[]): string | undefined {
    const { length } = this.headers;
    if (cells.length < this.width || (cells.length > length && cells.slice(length).some(isFilled)))
      return `the line has ${cells.length} cells, but the header has ${length}`;
    for (const at of this.unnamed) {
      if (isFilled(cells[at] ?? ''))
        return `column ${at + 1} has a value but no header. Name it, or pass unknown: 'ignore'`;
    }
    return undefined;
  }

  private readRow(record: CsvRecord, { blank, columns }: RowMaker, out: object[]): CellProblem[] | undefined {
    const { cells, quoted } = record;
    const { device, bySeries } = this.layout;
    const row = { ...blank };
    let found: RowProblem[] | undefined;
    let hasField = false;
    for (const { index, property, isField, required, reader } of columns) {
      const cell = cells[index]!;
      // A program that quotes every cell writes "" for a missing value too.
      const isGiven =
        cell !== '' || (reader.holdsEmpty && quoted?.[index] && (required || quoted.includes(false)));
      const value = isGiven ? reader.read(cell) : null;
      if (value instanceof ValueError) (found ??= []).push({ property, message: value.problem });
      else if (value !== null) row[property] = value;
      else if (required)
        (found ??= []).push({ property, message: 'the cell is empty, but a value is required' });
      hasField ||= isField && value !== null;
    }
    // An export by series has a line for each time at which any device has a value.
    if (bySeries && !hasField) return undefined;
    if (device) {
      const path = cells[device.index]!.trim();
      if (this.lastDevice?.path !== path)
        this.lastDevice = { path, keys: device.paths.keysOf(nodesOf(path)) };
      const { keys } = this.lastDevice;
      if (keys instanceof ValueError)
        return [{ property: '', message: keys.problem, column: this.headers[device.index] }];
      Object.assign(row, keys);
    }
    const problems = this.parser.check(row, found);
    if (!problems) out.push(row);
    return problems?.map((problem) => {
      const column = columns.find(({ property }) => property === problem.property);
      return column ? { ...problem, column: this.headers[column.index] } : problem;
    });
  }
}
