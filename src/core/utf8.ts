/** The most bytes that one UTF-16 unit takes. */
export const BYTES_PER_UNIT = 3;

/** Writes a text where there is room for it, and gives its length in bytes; -1 if it has a lone surrogate. */
export function writeUtf8(text: string, bytes: Buffer, at: number): number {
  const length = bytes.write(text, at);
  return length === text.length || text.isWellFormed() ? length : -1;
}
