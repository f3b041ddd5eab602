// New memory is expensive: each page faults on first use, and every few dozen megabytes trigger a full collection
// of the program's heap. So the large blocks of a write or read are kept for the next, up to a bound for the process.

const SMALLEST_KEPT = 64 * 1024;
const MOST_KEPT = 32 * 1024 * 1024;
const LARGEST_KEPT = MOST_KEPT / 2;
/** How long a block that is larger than that outlives its write. */
const KEEP_LARGE_MS = 20_000;

const spares: ArrayBuffer[] = [];
const taken = new WeakSet<ArrayBufferLike>();
let keptBytes = 0;
const uncounted = new Map<
  string,
  { readonly block: WeakRef<SharedArrayBuffer>; isFree: boolean; keeper?: NodeJS.Timeout }
>();

/** At least `bytes` bytes, with whatever they held before. */
export function takeMemory(bytes: number): ArrayBuffer {
  if (bytes < SMALLEST_KEPT) return new ArrayBuffer(bytes);
  const at = spares.findLastIndex(({ byteLength }) => byteLength >= bytes && byteLength <= bytes * 2);
  // Rounded up, so that the next need of about this size fits too.
  const memory =
    at < 0 ? new ArrayBuffer(Math.ceil(bytes / SMALLEST_KEPT) * SMALLEST_KEPT) : spares.splice(at, 1)[0]!;
  if (at >= 0) keptBytes -= memory.byteLength;
  taken.add(memory);
  return memory;
}

/**
 * The same for memory that never reaches a socket or a file, and may be too large to keep. V8 does not count a
 * `SharedArrayBuffer` towards its next collection. So that none pile up, each `use` has one until it is collected.
 */
export function takePrivateMemory(bytes: number, use: 'records' | 'texts' = 'records'): ArrayBufferLike {
  if (bytes <= LARGEST_KEPT || typeof SharedArrayBuffer === 'undefined') return takeMemory(bytes);
  const last = uncounted.get(use);
  clearTimeout(last?.keeper);
  let block = last?.block.deref();
  if (block && !(last!.isFree && block.byteLength >= bytes)) return takeMemory(bytes);
  block ??= new SharedArrayBuffer(bytes);
  uncounted.set(use, { block: new WeakRef(block), isFree: false });
  return block;
}

/** `takeMemory` as a `Buffer` of just that length. Node's own pool serves the smallest, aligned to 8 bytes. */
export function takeBytes(length: number): Buffer {
  return length < SMALLEST_KEPT ? Buffer.allocUnsafe(length) : Buffer.from(takeMemory(length), 0, length);
}

/** Nothing may read or write the memory afterwards. Any that was not taken here, such as Node's pool, is ignored. */
export function releaseMemory(memory: ArrayBufferLike): void {
  if (memory.byteLength > LARGEST_KEPT) {
    const entry = [...uncounted.values()].find(({ block }) => memory === block.deref());
    // The timer refers to the block, which keeps it from the collector in case another large write follows.
    if (entry) [entry.isFree, entry.keeper] = [true, setTimeout(() => memory, KEEP_LARGE_MS).unref()];
  }
  if (!taken.delete(memory) || memory.byteLength > LARGEST_KEPT) return;
  spares.push(memory as ArrayBuffer);
  for (keptBytes += memory.byteLength; keptBytes > MOST_KEPT;) keptBytes -= spares.shift()!.byteLength;
}
