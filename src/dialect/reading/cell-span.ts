import type { Grid } from '../contract/read-dialect.js';

/** The stretch from the first to the last of some cells, for a second statement that looks at only those. */
export class CellSpan {
  private first: bigint | undefined;
  private last: bigint | undefined;

  get isEmpty(): boolean {
    return this.first === undefined;
  }

  add(start: bigint): void {
    if (this.first === undefined || start < this.first) this.first = start;
    if (this.last === undefined || start > this.last) this.last = start;
  }

  /** The parts of these grids that lie in the stretch. */
  of(grids: readonly Grid[]): Grid[] {
    const [first, last] = [this.first!, this.last!];
    return grids
      .filter(({ from, to }) => from <= last && to > first)
      .map(({ from, to, size }) => ({
        from: from > first ? from : first,
        to: to < last + size ? to : last + size,
        size,
      }));
  }
}
