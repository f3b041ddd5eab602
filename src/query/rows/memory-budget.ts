import { QueryError } from '../../core/errors.js';
import type { Cell } from '../../wire/column.js';

/** How much one step of a query may keep in memory. Tests lower it. */
export const memoryLimit = { bytes: 512 * 2 ** 20 };

/** The estimated size of a boxed value and the pointer to it. */
export function cellBytes(cell: Cell): number {
  if (typeof cell === 'string') return 32 + 2 * cell.length;
  return cell instanceof Uint8Array ? 112 + cell.length : 32;
}

export function rowBytes(row: readonly Cell[]): number {
  return row.reduce((sum: number, cell) => sum + cellBytes(cell), 64);
}

/** Counts the estimated bytes that one step of a query keeps, so that it fails before the process runs out of memory. */
export class MemoryBudget {
  private used = 0;

  /** `hint` tells the user how to need less. */
  charge(bytes: number, what: string, hint: string): void {
    if ((this.used += bytes) <= memoryLimit.bytes) return;
    const limit = `${memoryLimit.bytes / 2 ** 20} MiB`;
    throw new QueryError(`${what} would keep more than ${limit} in the client's memory. ${hint}.`);
  }

  reset(): void {
    this.used = 0;
  }
}

export const SORT_HINT = 'Add a smaller limit and offset, shorten the range, or leave out orderBy';
