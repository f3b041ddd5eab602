import type { Grid } from '../../contract/read-dialect.js';

/**
 * quirk:table-many-windows starts above 1,000 groups, and quirk:table-repeated-windows can make four groups of one
 * cell.
 */
const MAX_CELLS = 250n;
/** Past this, one slower statement costs less than many. */
const MAX_PIECES = 16n;

/** These grids, cut into pieces that can be grouped by bare tags. `undefined` if one has too many cells for that. */
export function shortGrids(grids: readonly Grid[]): Grid[] | undefined {
  const pieces: Grid[] = [];
  for (const { from, to, size } of grids) {
    const length = size * MAX_CELLS;
    if (to - from > length * MAX_PIECES) return undefined;
    for (let start = from; start < to; start += length)
      pieces.push({ from: start, to: start + length < to ? start + length : to, size });
  }
  return pieces;
}
