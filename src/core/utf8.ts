type TextWriter = (this: Buffer, text: string, at: number, room: number) => number;

/** What `write` calls, after checks of its arguments that take a third of its time. */
const { utf8Write, write } = Buffer.prototype as { utf8Write?: TextWriter; write: TextWriter };
const writeNatively = utf8Write ?? write;

/** Up to this length, a loop encodes text faster than a call into Node does. */
const SHORT_TEXT = 24;

/** The most bytes that one UTF-16 unit takes. */
export const BYTES_PER_UNIT = 3;

/** Gives the position after the text, or -1 at a surrogate. */
function writeShort(text: string, bytes: Buffer, at: number): number {
  let to = at;
  for (let unit = 0; unit < text.length; unit++) {
    const code = text.charCodeAt(unit);
    if (code < 0x80) {
      bytes[to++] = code;
      continue;
    }
    if (code < 0x800) bytes[to++] = 0xc0 | (code >> 6);
    else if (code >> 11 === 0xd800 >> 11) return -1;
    else {
      bytes[to++] = 0xe0 | (code >> 12);
      bytes[to++] = 0x80 | ((code >> 6) & 0x3f);
    }
    bytes[to++] = 0x80 | (code & 0x3f);
  }
  return to;
}

/** Writes a text where there is room for it, and gives its length in bytes; -1 if it has a lone surrogate. */
export function writeUtf8(text: string, bytes: Buffer, at: number): number {
  const end = text.length <= SHORT_TEXT ? writeShort(text, bytes, at) : -1;
  if (end >= 0) return end - at;
  const length = writeNatively.call(bytes, text, at, bytes.length - at);
  return length === text.length || text.isWellFormed() ? length : -1;
}
