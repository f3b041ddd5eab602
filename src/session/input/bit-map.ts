import { checkIndex, checkSize } from './arguments.js';
import { refuseSurplusArguments } from './surplus-arguments.js';

/** Marks the null rows of one column of a {@link Tablet}. */
export class BitMap {
  readonly #marks: Uint8Array;

  /** `size` rows, none of them marked. */
  constructor(size: number) {
    this.#marks = new Uint8Array(checkSize(size, 'size'));
  }

  /** The number of rows. */
  getSize(): number {
    return this.#marks.length;
  }

  /** Makes a row null. */
  mark(position: number): void {
    this.#marks[checkIndex(position, 'position', this.#marks.length)] = 1;
  }

  /** Lets a row's value count again. */
  unmark(position: number): void {
    this.#marks[checkIndex(position, 'position', this.#marks.length)] = 0;
  }

  /** Whether a row is null. */
  isMarked(position: number): boolean {
    return this.#marks[position] === 1;
  }

  /** Makes every row null. */
  markAll(): void {
    this.#marks.fill(1);
  }

  /** Unmarks every row. */
  reset(): void {
    this.#marks.fill(0);
  }
}

refuseSurplusArguments(BitMap, 'throw', { isMarked: Infinity });
