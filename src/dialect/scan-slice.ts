import type { ScanRequest } from './read-dialect.js';

/** The server reads these numbers as 32-bit integers in places. */
const MAX_ROWS = 2 ** 31 - 1;

type Slice = Pick<ScanRequest, 'offset' | 'limit'>;

/**
 * The server is told only where to stop, and the client drops the rows before the offset. That stays right
 * when a scan takes several statements.
 */
export function limitSql({ offset, limit }: Slice): string {
  return offset + limit <= MAX_ROWS ? ` LIMIT ${offset + limit}` : '';
}
