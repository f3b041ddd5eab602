import { isFarTime } from '../../core/data/far-time.js';

/** Times in the server's ticks, both ends included. */
export interface TimeSpan {
  readonly first: bigint;
  readonly last: bigint;
}

export interface CountedSpan extends TimeSpan {
  readonly rows: number;
}

/** Rows that have a value under a field's earlier name and none under its present one. */
export interface UncopiedRows {
  /** How many there are and when, within a span or at any time; `undefined` for none. */
  measure(span?: TimeSpan): Promise<CountedSpan | undefined>;
  copy(span: TimeSpan): Promise<void>;
}

const ROWS_PER_PIECE = 50_000;
const MAX_SLICES = 64;

/**
 * The filter for a span, to follow another, in either SQL dialect. All before the span is copied already, so its
 * start only saves time. It is left out where it could meet quirk:far-time.
 */
export function andWithin(span: TimeSpan | undefined, time = 'time'): string {
  if (!span) return '';
  const start = span.first < 0n || isFarTime(span.last, 'ns') ? '' : ` AND ${time} >= ${span.first}`;
  return `${start} AND ${time} <= ${span.last}`;
}

/**
 * Copies in short pieces, oldest first. No statement runs into a time limit, and each looks afresh for what
 * is missing, so it passes over what applications and other pushes have written meanwhile.
 */
export async function copyInPieces(
  uncopied: UncopiedRows,
  copied: (rows: number) => void,
  within?: TimeSpan,
): Promise<void> {
  const found = await uncopied.measure(within);
  if (!found) return;
  if (found.rows <= ROWS_PER_PIECE || found.first === found.last) {
    await uncopied.copy(found);
    return copied(found.rows);
  }
  const slices = BigInt(Math.min(Math.ceil(found.rows / ROWS_PER_PIECE) + 1, MAX_SLICES));
  const width = (found.last - found.first) / slices + 1n;
  for (let first = found.first; first <= found.last; first += width) {
    const last = first + width - 1n;
    await copyInPieces(uncopied, copied, { first, last: last < found.last ? last : found.last });
  }
}
