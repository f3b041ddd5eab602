// Fresh memory is dear: each page faults on first use, and every few dozen megabytes set off a full collection
// of the program's heap. So the large blocks of a write are kept for the next, up to a bound for the process.

const SMALLEST_KEPT = 64 * 1024;
const MOST_KEPT = 32 * 1024 * 1024;

const spares: ArrayBuffer[] = [];
let keptBytes = 0;

/** At least `bytes` bytes, with whatever they held before. */
export function takeMemory(bytes: number): ArrayBuffer {
  if (bytes < SMALLEST_KEPT) return new ArrayBuffer(bytes);
  const at = spares.findLastIndex(({ byteLength }) => byteLength >= bytes && byteLength <= bytes * 2);
  // Rounded up, so that the next need of about this size fits too.
  if (at < 0) return new ArrayBuffer(Math.ceil(bytes / SMALLEST_KEPT) * SMALLEST_KEPT);
  keptBytes -= spares[at]!.byteLength;
  return spares.splice(at, 1)[0]!;
}

/** Nothing may read or write the memory afterwards. */
export function giveBackMemory(memory: ArrayBuffer): void {
  if (memory.byteLength < SMALLEST_KEPT || memory.byteLength > MOST_KEPT / 2) return;
  spares.push(memory);
  for (keptBytes += memory.byteLength; keptBytes > MOST_KEPT;) keptBytes -= spares.shift()!.byteLength;
}
