// The framing of a spool file, version 1. docs/spool-format.md is its specification.
import { randomInt } from 'node:crypto';
import { crc32 } from 'node:zlib';

export const SPOOL_VERSION = 1;
const MAGIC = Buffer.from('IOTSPOOL', 'latin1');
export const PREAMBLE_BYTES = MAGIC.length + 8;
/** A record's length, checksum and kind. */
export const RECORD_HEAD_BYTES = 9;

export enum RecordKind {
  Header = 0x48,
  Rows = 0x52,
}

/** A new file's first bytes, and the salt of its checksums. */
export function newPreamble(): { preamble: Buffer; salt: number } {
  const preamble = Buffer.alloc(PREAMBLE_BYTES);
  const salt = randomInt(2 ** 32);
  MAGIC.copy(preamble);
  preamble.writeUInt32BE(SPOOL_VERSION, MAGIC.length);
  preamble.writeUInt32BE(salt, MAGIC.length + 4);
  return { preamble, salt };
}

/** Fills in the head of the record that lies in `[start, end)` with its body already in place. */
export function sealRecord(bytes: Buffer, start: number, end: number, kind: RecordKind, salt: number): void {
  bytes[start + 8] = kind;
  bytes.writeUInt32BE(end - start - 8, start);
  bytes.writeUInt32BE(crc32(bytes.subarray(start + 8, end), salt), start + 4);
}

export interface SpoolRecord {
  readonly kind: RecordKind;
  readonly body: Buffer;
}

/** All that can be read of a file. */
export interface SpoolScan {
  /** `undefined` when the file does not start as a spool file does. */
  readonly version: number | undefined;
  readonly records: readonly SpoolRecord[];
  /** Bytes at the end, of a write that never finished. */
  readonly tornBytes: number;
  /** Other unreadable bytes: damage to what was once whole. */
  readonly damagedBytes: number;
}

function recordEnd(bytes: Buffer, at: number, salt: number): number | undefined {
  const kind = bytes[at + 8];
  if (kind !== RecordKind.Header && kind !== RecordKind.Rows) return undefined;
  const end = at + 8 + bytes.readUInt32BE(at);
  if (end < at + RECORD_HEAD_BYTES || end > bytes.length) return undefined;
  return crc32(bytes.subarray(at + 8, end), salt) === bytes.readUInt32BE(at + 4) ? end : undefined;
}

/** Whether bytes are a record cut short, or the zeros that a power cut can leave. A whole bad record is damage. */
function isUnfinished(tail: Buffer): boolean {
  if (tail.length < RECORD_HEAD_BYTES || 8 + tail.readUInt32BE() > tail.length) return true;
  return tail.every((byte) => byte === 0);
}

export function scanRecords(bytes: Buffer): SpoolScan {
  if (bytes.length < PREAMBLE_BYTES || !bytes.subarray(0, MAGIC.length).equals(MAGIC)) {
    const torn = bytes.length < PREAMBLE_BYTES || bytes.every((byte) => byte === 0) ? bytes.length : 0;
    return { version: undefined, records: [], tornBytes: torn, damagedBytes: bytes.length - torn };
  }
  const version = bytes.readUInt32BE(MAGIC.length);
  const salt = bytes.readUInt32BE(MAGIC.length + 4);
  const records: SpoolRecord[] = [];
  let readUpTo = PREAMBLE_BYTES;
  let damagedBytes = 0;
  // Past a bad record, the next good one is found by trying each position. The salt keeps a BLOB's bytes from passing as a record.
  for (let at = PREAMBLE_BYTES; version === SPOOL_VERSION && at + RECORD_HEAD_BYTES <= bytes.length;) {
    const end = recordEnd(bytes, at, salt);
    if (end === undefined) {
      at++;
      continue;
    }
    records.push({ kind: bytes[at + 8] as RecordKind, body: bytes.subarray(at + RECORD_HEAD_BYTES, end) });
    damagedBytes += at - readUpTo;
    at = readUpTo = end;
  }
  const tail = bytes.subarray(readUpTo);
  return isUnfinished(tail)
    ? { version, records, tornBytes: tail.length, damagedBytes }
    : { version, records, tornBytes: 0, damagedBytes: damagedBytes + tail.length };
}
