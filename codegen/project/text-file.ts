import { appendFileSync, existsSync, readFileSync } from 'node:fs';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** What a decoder leaves in place of bytes that are not of its encoding. */
export const UNDECODABLE = '\ufffd';

// Without a byte-order mark, UTF-16 shows in the zero half of the ASCII character that such files start with.
function encodingOf([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8';
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. */
export function readTextFile(path: string): string {
  const bytes = readFileSync(path);
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/^\ufeff+/, '');
}

/** The line ending that a text uses. */
export function lineEndingOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}

/** Adds a line in the file's own encoding and line ending, leaving its other bytes as they are. */
export function appendLine(path: string, line: string): void {
  if (!existsSync(path)) return appendFileSync(path, `${line}\n`);
  const text = readTextFile(path);
  const ending = lineEndingOf(text);
  const encoding = encodingOf(readFileSync(path));
  const addition = `${/(?:^|[\r\n])$/.test(text) ? '' : ending}${line}${ending}`;
  const bytes = Buffer.from(addition, encoding === 'utf-8' ? 'utf8' : 'utf16le');
  appendFileSync(path, encoding === 'utf-16be' ? bytes.swap16() : bytes);
}
