// IoTDB's export tool does not write RFC 4180. It puts a backslash before each comma and backslash, writes line breaks
// as \n and \r, and wraps text in quotes without escaping the quotes inside.
import { DATA_TYPES } from '../../core/data/data-type.js';

const TYPE_SUFFIX = new RegExp(`\\((?:${Object.keys(DATA_TYPES).join('|')})\\)$`);
const ESCAPED: Readonly<Record<string, string>> = { n: '\n', r: '\r', ',': ',', '\\': '\\' };

/** A header without the data type that the tool may add, as in `power(DOUBLE)`. */
export function withoutType(header: string): string {
  return header.replace(TYPE_SUFFIX, '');
}

export function isPath(text: string | undefined): text is string {
  return text?.startsWith('root.') ?? false;
}

/** The cells of one line, with their quotes; `undefined` if the tool cannot have written it. */
export function exportedCells(line: string): string[] | undefined {
  const cells = [''];
  for (const [token] of line.matchAll(/\\.?|,|[^\\,]+/gs)) {
    const text = token[0] === '\\' ? ESCAPED[token.slice(1)] : token;
    if (text === undefined) return undefined;
    if (token === ',') cells.push('');
    else cells[cells.length - 1] += text;
  }
  return cells.every((cell) => cell[0] !== '"' || (cell.length > 1 && cell.endsWith('"')))
    ? cells
    : undefined;
}

/** Whether these first lines of a file, from its header on, are an export of the tree model. */
export function isTreeExport(lines: readonly string[]): boolean {
  const [time, second] = exportedCells(lines[0] ?? '') ?? [];
  const hasPaths = isPath(second) || (second === 'Device' && isPath(exportedCells(lines[1] ?? '')?.[1]));
  return time === 'Time' && hasPaths && lines.every((line) => exportedCells(line));
}
