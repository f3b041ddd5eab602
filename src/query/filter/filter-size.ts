import { QueryError } from '../../core/errors.js';
import { atomsOf, type Condition, valuesOf } from '../../dialect/filter/condition.js';

/** Also stops a filter that contains itself. */
const MAX_DEPTH = 64;
const MAX_PARTS = 20_000;
const MAX_LIST_VALUES = 1_000_000;

/** Counts what a filter holds while it is read, so that one past a limit is refused before it is all read. */
export class FilterSize {
  private parts = 0;
  private listValues = 0;

  constructor(private readonly where: string) {}

  checkDepth(depth: number): void {
    if (depth > MAX_DEPTH) this.refuse(`is nested more than ${MAX_DEPTH} deep, or contains itself`);
  }

  /** Each test is a part, and so is each filter inside `AND`, `OR` or `NOT`. */
  addParts(count: number): void {
    if ((this.parts += count) <= MAX_PARTS) return;
    this.refuse(`has more than ${MAX_PARTS} tests and nested filters. Use lists with in, or several queries`);
  }

  addListValues(count: number): void {
    if ((this.listValues += count) <= MAX_LIST_VALUES) return;
    this.refuse(`has more than ${MAX_LIST_VALUES} values in its lists. Use several queries`);
  }

  private refuse(problem: string): never {
    throw new QueryError(`${this.where}: the filter ${problem}.`);
  }
}

/** Applies the limits to the filters of several calls together. */
export function checkJoinedSize(condition: Condition, where: string): void {
  const [size, atoms] = [new FilterSize(where), atomsOf(condition)];
  size.addParts(atoms.length);
  for (const atom of atoms) if (atom.op === 'in') size.addListValues(valuesOf(atom).length);
}
