import { ArgumentError } from '../../src/core/errors.js';
import { isRecord } from '../../src/core/input/options.js';
import { shownPath } from './paths.js';
import { readTextFile } from './text-file.js';

/** The contents of a `package.json`. */
export function readManifest(path: string): Record<string, unknown> {
  const text = readTextFile(path);
  let problem = 'it must hold an object';
  try {
    const manifest: unknown = JSON.parse(text);
    if (isRecord(manifest)) return manifest;
  } catch (error) {
    problem = (error as Error).message.replace(/\s+/g, ' ');
  }
  throw new ArgumentError(`${shownPath(path)} is not valid JSON: ${problem}. Mend it first.`);
}
