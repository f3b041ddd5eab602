export interface LineCells {
  cells: string[];
  /** Which cells had quotes. Set at least where an empty one had. */
  quoted?: boolean[];
}

/** The position of the quote that closes the cell which opens at `start`; -1 if the line has none. */
function closingQuote(line: string, start: number): number {
  let at = line.indexOf('"', start + 1);
  while (at >= 0 && line[at + 1] === '"') at = line.indexOf('"', at + 2);
  return at;
}

/** The cells of one line. `undefined` if a quoted cell runs past the line, or has text after its closing quote. */
export function splitLine(line: string, delimiter: string): LineCells | undefined {
  if (!line.includes('"')) return { cells: line.split(delimiter) };
  const [cells, quoted]: [string[], boolean[]] = [[], []];
  for (let start = 0, end; start <= line.length; start = end + delimiter.length) {
    const hasQuotes = line[start] === '"';
    if (hasQuotes) {
      end = closingQuote(line, start) + 1;
      if (end === 0 || (end < line.length && !line.startsWith(delimiter, end))) return undefined;
      const text = line.slice(start + 1, end - 1);
      cells.push(text.includes('"') ? text.replaceAll('""', '"') : text);
    } else {
      end = line.indexOf(delimiter, start);
      if (end < 0) end = line.length;
      cells.push(line.slice(start, end));
    }
    quoted.push(hasQuotes);
  }
  return { cells, quoted };
}
