import type { ScanRequest } from '../contract/read-dialect.js';

/** quirk:large-limit */
const MAX_ROWS = 2 ** 31 - 1;

type Slice = Pick<ScanRequest, 'offset' | 'limit'>;

/** Whether `sliceSql` leaves nothing of a slice to the client. */
export function fitsServer({ offset, limit }: Slice): boolean {
  return offset + (limit < Infinity ? limit : 0) <= MAX_ROWS;
}

/**
 * The clauses for a slice, and the offset that is left for the client. Of several statements none can know how
 * many rows to skip, so each is told only where to stop.
 */
export function sliceSql({ offset, limit }: Slice, isOneStatement: boolean): { sql: string; offset: number } {
  const skipped = isOneStatement && offset <= MAX_ROWS ? offset : 0;
  const stop = offset + limit <= MAX_ROWS ? ` LIMIT ${offset + limit - skipped}` : '';
  return { sql: `${skipped > 0 ? ` OFFSET ${skipped}` : ''}${stop}`, offset: offset - skipped };
}
