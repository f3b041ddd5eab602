// This module loads the CSV library, so it is imported only when a file is.
import { throwIfAborted } from '../../core/async/abort.js';
import { ValidationError } from '../../core/errors.js';
import { firstMessage, type RowParser, shown } from '../row-parser.js';
import { ColumnNames } from './header/column-names.js';
import { FileFault } from './file-fault.js';
import type { ImportSettings } from './import-options.js';
import { readTable } from './header/read-table.js';
import type { CsvRecord } from './records.js';
import { type Chunks, sourceBytes } from './source-bytes.js';
import { type CellProblem, TableRows } from './table-rows.js';
import { toUtf8 } from './to-utf8.js';

/** A file's checked rows, in batches. The rows before a fault are all given before it is thrown. */
export async function* csvRows(
  parser: RowParser<object>,
  source: Chunks,
  settings: ImportSettings,
  constants: Record<string, unknown>,
): AsyncGenerator<object[]> {
  let position = 0;
  function invalid(line: number, problems: readonly CellProblem[]): ValidationError {
    const { column, property } = problems[0]!;
    const place = column === undefined ? property && `, ${property}` : `, column '${shown(column)}'`;
    return new ValidationError(
      `${parser.model.definition.name}, line ${line}${place}: ${firstMessage(problems)}`,
      problems.map((problem) => ({ row: position, line, ...problem })),
    );
  }

  const text = toUtf8(sourceBytes(source), settings.encoding);
  const names = new ColumnNames(parser.members, settings.columns);
  let header: CsvRecord | undefined;
  let table: TableRows | undefined;
  try {
    for await (const { syntax, records } of readTable(text, names, settings)) {
      header ??= records.shift();
      if (header) table ??= new TableRows(parser, settings, constants, syntax, header, records);
      let rows: object[] = [];
      for (const record of records) {
        throwIfAborted(settings.signal);
        const count = rows.length;
        const problems = table!.read(record, rows);
        position += rows.length - count;
        if (!problems) continue;
        yield rows;
        rows = [];
        const { line, cells } = record;
        if (!settings.onInvalid) throw invalid(line, problems);
        await settings.onInvalid(invalid(line, problems), { line, cells });
        position++;
      }
      yield rows;
    }
  } catch (error) {
    throw error instanceof FileFault
      ? invalid(error.line ?? 1, [{ property: '', message: error.problem }])
      : error;
  }
}
