import { copyFileSync, readdirSync, readFileSync, renameSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { SpoolError } from '../../core/errors.js';
import type { Model } from '../../model/model.js';
import { type FieldMapping, mapFields, type SpoolHeader } from './spool-header.js';
import { RecordKind, scanRecords, SPOOL_VERSION, type SpoolScan } from './spool-records.js';

/** One spool file, holding one batch. */
export interface Segment {
  readonly file: string;
  readonly rows: number;
  readonly bytes: number;
}

/** What earlier writers left in a directory. */
export interface Leftovers {
  /** Oldest first. */
  readonly segments: Segment[];
  nextNumber: number;
  readonly torn: { readonly file: string; readonly bytes: number }[];
  readonly damage: SpoolError[];
}

/** A file's content. `fields` is `undefined` when its header cannot be read. */
export interface SegmentContent extends SpoolScan {
  readonly size: number;
  readonly fields: readonly FieldMapping[] | undefined;
  readonly bodies: readonly Buffer[];
  readonly rows: number;
}

const SEGMENT_NAME = /^(\d{12})r*\.spool(\.damaged)?$/;

export function segmentFile(directory: string, number: number): string {
  return join(directory, `${String(number).padStart(12, '0')}.spool`);
}

export function readSegment(file: string, model: Model): SegmentContent {
  const bytes = readFileSync(file);
  const scan = scanRecords(bytes);
  if (scan.version !== undefined && scan.version !== SPOOL_VERSION) {
    throw new SpoolError(
      'SPOOL_MISMATCH',
      `The spool file ${file} has format ${scan.version}, and this release reads ${SPOOL_VERSION}. Upgrade iotdb-orm.`,
    );
  }
  const [first] = scan.records;
  const header =
    first?.kind === RecordKind.Header ? (JSON.parse(first.body.toString()) as SpoolHeader) : undefined;
  const bodies = scan.records.filter(({ kind }) => kind === RecordKind.Rows).map(({ body }) => body);
  const rows = bodies.reduce((sum, body) => sum + body.readUInt32BE(0), 0);
  return { ...scan, size: bytes.length, fields: header && mapFields(header, model, file), bodies, rows };
}

export function damageError(file: string, what: string): SpoolError {
  return new SpoolError(
    'SPOOL_DAMAGED',
    `The spool file ${file} is damaged: ${what}. A copy is kept as ${file}.damaged.`,
  );
}

/** Checks every file before it changes any. Then it cuts off torn tails, and sets damaged files aside. */
export function findLeftovers(directory: string, model: Model): Leftovers {
  const found: Leftovers = { segments: [], nextNumber: 1, torn: [], damage: [] };
  const files = readdirSync(directory)
    .sort()
    .flatMap((name) => {
      const [, number, setAside] = SEGMENT_NAME.exec(name) ?? [];
      if (number) found.nextNumber = Number(number) + 1;
      if (!number || setAside) return [];
      const { fields, rows, size, tornBytes, damagedBytes } = readSegment(join(directory, name), model);
      return {
        file: join(directory, name),
        hasHeader: fields !== undefined,
        rows,
        size,
        tornBytes,
        damagedBytes,
      };
    });

  for (const { file, hasHeader, rows, size, tornBytes, damagedBytes } of files) {
    if (!hasHeader && damagedBytes > 0) {
      renameSync(file, `${file}.damaged`);
      found.damage.push(damageError(file, 'its header is unreadable, so none of its rows can be delivered'));
      continue;
    }
    if (damagedBytes > 0) {
      copyFileSync(file, `${file}.damaged`);
      found.damage.push(
        damageError(file, `the rows in ${damagedBytes} bytes are lost, and the rest are delivered`),
      );
    }
    const bytes = size - tornBytes;
    if (tornBytes > 0) found.torn.push({ file, bytes: tornBytes });
    if (rows === 0) rmSync(file);
    else {
      if (tornBytes > 0) truncateSync(file, bytes);
      found.segments.push({ file, rows, bytes });
    }
  }
  return found;
}
