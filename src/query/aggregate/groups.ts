import type { Operand } from '../../dialect/filter/condition.js';
import { compareCells, identityOf } from '../../dialect/filter/value-order.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { Cell } from '../../wire/column.js';
import { MemoryBudget, rowBytes } from '../rows/memory-budget.js';
import { type Accumulator, type AnyMeasure, bucketBytes, newAccumulators } from './accumulators.js';

/** A group, its map of buckets and its entry in the index. */
const GROUP_BYTES = 400;

/** The accumulators of the rows that have the same values in the grouping properties. */
export class Group {
  /** Only non-empty buckets. Without windows, all rows are in bucket 0. */
  readonly buckets = new Map<number, Accumulator[]>();

  constructor(
    /** The values of the grouping properties, in their order. */
    readonly cells: readonly Cell[],
    private readonly newBucket: () => Accumulator[],
  ) {}

  /** The cells as the values of keys, for a group made of keys alone. */
  get keys(): KeyValues {
    return this.cells.map((cell) => (typeof cell === 'bigint' ? Number(cell) : cell)) as KeyValues;
  }

  bucket(at: number): Accumulator[] {
    let accumulators = this.buckets.get(at);
    if (!accumulators) this.buckets.set(at, (accumulators = this.newBucket()));
    return accumulators;
  }
}

export function compareGroups(a: readonly Cell[], b: readonly Cell[]): number {
  for (let at = 0; at < a.length; at++) {
    const order = compareCells(a[at]!, b[at]!);
    if (order !== 0) return order;
  }
  return 0;
}

export function areKeys(operands: readonly Operand[]): boolean {
  return operands.every(({ role }) => role === 'key');
}

/** One level for each grouping property. */
interface IndexNode {
  children?: Map<unknown, IndexNode>;
  group?: Group;
}

/** The groups that have rows. Without grouping properties there is always exactly one. */
export class Groups {
  private bucketCount = 0;
  private readonly budget = new MemoryBudget();
  private readonly index: IndexNode = {};
  private readonly all: Group[] = [];

  constructor(
    readonly groupBy: readonly Operand[],
    private readonly measures: readonly AnyMeasure[],
    private readonly maxBuckets = Infinity,
  ) {
    if (groupBy.length === 0) this.of([]);
  }

  /** Whether the groups have more than `maxBuckets` buckets in total. */
  get isFull(): boolean {
    return this.bucketCount > this.maxBuckets;
  }

  of(cells: readonly Cell[]): Group {
    let node = this.index;
    for (const cell of cells) {
      const identity = cell === null ? null : identityOf(cell);
      let child = (node.children ??= new Map()).get(identity);
      if (!child) node.children.set(identity, (child = {}));
      node = child;
    }
    if (node.group) return node.group;
    this.charge(GROUP_BYTES + rowBytes(cells));
    // As in SQL, -0 is in the group of 0.
    node.group = new Group(
      cells.map((cell) => (cell === 0 ? 0 : cell)),
      this.newBucket,
    );
    this.all.push(node.group);
    return node.group;
  }

  sorted(): Group[] {
    return this.all.sort((a, b) => compareGroups(a.cells, b.cells));
  }

  private readonly newBucket = (): Accumulator[] => {
    this.bucketCount++;
    this.charge(bucketBytes(this.measures));
    return newAccumulators(this.measures, this.budget);
  };

  /** Groups of keys need no limit: they are no more than the devices, and their windows are read in parts. */
  private charge(bytes: number): void {
    if (areKeys(this.groupBy)) return;
    this.budget.charge(bytes, 'groupBy', 'Group by properties with fewer values, or take fewer windows');
  }
}
