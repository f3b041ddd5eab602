import { parse } from 'csv-parse/sync';
import type { ColumnNames } from './column-names.js';
import { FileFault } from '../file-fault.js';
import { DELIMITERS, type ImportSettings } from '../import-options.js';
import { isPath, isTreeExport } from '../iotdb-export.js';
import { LINE_BREAK, parserOptions, type Syntax } from '../records.js';

export const MAX_TITLE_LINES = 100;
const MAX_COLUMNS = 100_000;

/** Where a file's table starts, and how it is written. */
export interface TableStart {
  readonly syntax: Syntax;
  readonly line: number;
  /** The bytes before the header. */
  readonly offset: number;
}

function firstRecord(bytes: Buffer, delimiter: string): string[] {
  try {
    return parse(bytes, { ...parserOptions({ delimiter, padded: false }), to: 1 })[0] ?? [];
  } catch {
    return [];
  }
}

function syntaxOf(table: Buffer, delimiter: string, { format }: ImportSettings): Syntax {
  // The last line may be cut off.
  const lines = table.toString().split(LINE_BREAK);
  if (lines.length > 2) lines.pop();
  const exported = format ? format === 'iotdb' : delimiter === ',' && isTreeExport(lines);
  const isPadded = (line = ''): boolean => {
    const cells = line.split(delimiter).slice(1).filter(Boolean);
    return cells.length > 0 && cells.every((cell) => cell !== cell.trim());
  };
  return { delimiter, exported, padded: !exported && (isPadded(lines[0]) || isPadded(lines[1])) };
}

/**
 * The header is the first line that names the time and another column, with the delimiter that finds the most names.
 * Failing that, it is the line with the most names.
 */
export function findHeader(
  head: Buffer,
  names: ColumnNames,
  settings: ImportSettings,
): TableStart | undefined {
  let best: { score: number; delimiter: string; line: number; offset: number } | undefined;
  const lineBreaks = head.toString('latin1').matchAll(LINE_BREAK);
  for (let line = 1, offset = 0, isSure = false; line <= MAX_TITLE_LINES + 1 && !isSure; line++) {
    for (const delimiter of settings.delimiter ? [settings.delimiter] : DELIMITERS) {
      const cells = firstRecord(head.subarray(offset), delimiter);
      if (cells.length > MAX_COLUMNS)
        throw new FileFault(`the line has more than ${MAX_COLUMNS} columns`, line);
      const known = cells
        .map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'))
        .filter((cell) => names.find(cell) !== undefined || isPath(cell));
      const namesTime = known.length > 1 && known.some((cell) => names.find(cell)?.role === 'time');
      if (known.length > (best?.score ?? 0) || (namesTime && !isSure))
        best = { score: known.length, delimiter, line, offset };
      isSure ||= namesTime;
    }
    const { value: lineBreak } = lineBreaks.next();
    if (!lineBreak) break;
    offset = lineBreak.index + lineBreak[0].length;
  }
  return best && { ...best, syntax: syntaxOf(head.subarray(best.offset), best.delimiter, settings) };
}
