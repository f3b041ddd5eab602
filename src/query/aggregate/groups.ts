import type { Operand } from '../../dialect/filter/condition.js';
import type { Measure } from '../../dialect/contract/read-dialect.js';
import { compareKeys } from '../../dialect/filter/value-order.js';
import type { KeyValues } from '../../model/declare/definition.js';
import { newTallies, type Accumulator } from './accumulators.js';

/** The tallies of the rows that share some keys. */
export class Group {
  /** Only those that have rows. Without windows, all rows are in pane 0. */
  readonly panes = new Map<number, Accumulator[]>();

  constructor(
    /** The values of the grouping keys, in their order. */
    readonly keys: KeyValues,
    private readonly tracked: readonly Measure[],
  ) {}

  pane(at: number): Accumulator[] {
    let tallies = this.panes.get(at);
    if (!tallies) this.panes.set(at, (tallies = newTallies(this.tracked)));
    return tallies;
  }
}

/** The groups that have rows. Without grouping keys there is always exactly one. */
export class Groups {
  /** Over all groups. Whoever adds rows keeps it up to date. */
  paneCount = 0;
  private readonly byKeys = new Map<string, Group>();

  constructor(
    private readonly groupBy: readonly Operand[],
    private readonly tracked: readonly Measure[],
  ) {
    if (groupBy.length === 0) this.of([]);
  }

  of(device: KeyValues): Group {
    const keys = this.groupBy.map(({ index }) => device[index]!);
    const name = JSON.stringify(keys);
    let group = this.byKeys.get(name);
    if (!group) this.byKeys.set(name, (group = new Group(keys, this.tracked)));
    return group;
  }

  inKeyOrder(): Group[] {
    return [...this.byKeys.values()].sort((a, b) => compareKeys(a.keys, b.keys));
  }
}
