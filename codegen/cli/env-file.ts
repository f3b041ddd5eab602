import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parse } from 'dotenv';
import { ArgumentError } from '../../src/core/errors.js';
import { findUpwards, shownPath } from '../project/paths.js';
import { readTextFile, UNDECODABLE } from '../project/text-file.js';

/** The `.env` of the working directory, or else that of the package around it. */
export function findEnvFile(): string | undefined {
  const packageFolder = dirname(findUpwards('package.json', '.') ?? resolve('package.json'));
  // A folder of that name is usually a Python environment.
  return [resolve('.env'), join(packageFolder, '.env')].find((path) =>
    statSync(path, { throwIfNoEntry: false })?.isFile(),
  );
}

/** Values that would name another server or password than their writer meant. They are never quoted back. */
function problemWith(value: string, line: string): string | undefined {
  if (value.includes(UNDECODABLE)) return 'is not in UTF-8. Save the file as UTF-8';
  if (/^['"`‘“„]/.test(value)) return 'has an unmatched or typographic quote. Use a pair of plain quotes';
  if (line.includes(`${value}#`)) return 'is cut short by a #, which starts a comment. Write it as %23';
  if (/\$\{\w+/.test(value)) return 'uses ${…}, which is not expanded. Write the value out';
  return undefined;
}

/** One variable of a `.env` file; `undefined` if it is absent or empty. */
export function readEnvVariable(path: string, name: string): string | undefined {
  const text = readTextFile(path);
  const value = parse(text)[name]?.trim();
  if (!value) return undefined;
  const lines = text.split(/\r\n?|\n/);
  const at = lines.findLastIndex((line) => new RegExp(`^\\s*(?:export\\s+)?${name}\\b`).test(line));
  const problem = problemWith(value, lines[at] ?? '');
  if (problem) throw new ArgumentError(`${shownPath(path)}:${at + 1}: ${name} ${problem}.`);
  return value;
}
