export const LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** Turns values of `width` bytes from this machine's byte order to the wire's, or back, in place. */
export function swapByteOrder(bytes: Buffer, width: number): Buffer {
  if (!LITTLE_ENDIAN || width === 1) return bytes;
  return width === 4 ? bytes.swap32() : bytes.swap64();
}
