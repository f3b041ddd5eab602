import type { Operand } from '../../dialect/filter/condition.js';
import type { Measure } from '../../dialect/contract/read-dialect.js';
import { compareKeys } from '../../dialect/filter/value-order.js';
import type { KeyValues } from '../../model/declare/definition.js';
import { newAccumulators, type Accumulator } from './accumulators.js';
import { MemoryBudget } from '../rows/memory-budget.js';

/** The accumulators of the rows that share some keys. */
export class Group {
  /** Only non-empty buckets. Without windows, all rows are in bucket 0. */
  readonly buckets = new Map<number, Accumulator[]>();

  constructor(
    /** The values of the grouping keys, in their order. */
    readonly keys: KeyValues,
    private readonly measures: readonly Measure[],
    private readonly budget = new MemoryBudget(),
  ) {}

  bucket(at: number): Accumulator[] {
    let accumulators = this.buckets.get(at);
    if (!accumulators) this.buckets.set(at, (accumulators = newAccumulators(this.measures, this.budget)));
    return accumulators;
  }
}

/** The groups that have rows. Without grouping keys there is always exactly one. */
export class Groups {
  /** The total over all groups, updated by the code that adds rows. */
  bucketCount = 0;
  private readonly budget = new MemoryBudget();
  private readonly byKeys = new Map<string, Group>();

  constructor(
    private readonly groupBy: readonly Operand[],
    private readonly measures: readonly Measure[],
  ) {
    if (groupBy.length === 0) this.of([]);
  }

  of(device: KeyValues): Group {
    const keys = this.groupBy.map(({ index }) => device[index]!);
    const name = JSON.stringify(keys);
    let group = this.byKeys.get(name);
    if (!group) this.byKeys.set(name, (group = new Group(keys, this.measures, this.budget)));
    return group;
  }

  inKeyOrder(): Group[] {
    return [...this.byKeys.values()].sort((a, b) => compareKeys(a.keys, b.keys));
  }
}
