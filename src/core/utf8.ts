type TextWriter = (this: Buffer, text: string, at: number, room: number) => number;

/** What `write` calls, after checks of its arguments that take a third of its time. */
const { utf8Write, write } = Buffer.prototype as { utf8Write?: TextWriter; write: TextWriter };
const writeNatively = utf8Write ?? write;

/** The most bytes that one UTF-16 unit takes. */
export const BYTES_PER_UNIT = 3;

/** Writes a text where there is room for it, and gives its length in bytes; -1 if it has a lone surrogate. */
export function writeUtf8(text: string, bytes: Buffer, at: number): number {
  const length = writeNatively.call(bytes, text, at, bytes.length - at);
  return length === text.length || text.isWellFormed() ? length : -1;
}
