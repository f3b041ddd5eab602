import { inSlices } from '../../core/batches.js';
import { INT64_MIN } from '../../core/data/data-type.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import { type Condition, junction } from '../../dialect/filter/condition.js';
import { TIME } from '../../dialect/filter/operands.js';
import type { CallOptions, Executor } from '../../session/executor.js';
import type { Cell } from '../../wire/column.js';
import { aggregateFactories } from '../aggregate/aggregates.js';
import { propertiesOf } from '../input/properties.js';
import { type KeyedPage, type KeyedSource, planReader, type PlanReader } from '../plan-reader.js';
import { ONE_GROUP, type Plan } from '../plan.js';
import { earlier, later } from '../time/time-range.js';
import type { JoinChunk, JoinGroup } from './join-chunk.js';
import type { JoinSpec } from './join-spec.js';

/** A group with fewer rows is not worth a statement of its own. */
const LARGE_GROUP = 4096;
/** A large group shares the chunk's statement if that reads at most this many times its own span of time. */
const MOST_WIDENING = 4n;
/** For more devices than this, one aggregate finds their earlier rows sooner than a statement for each. */
const FEW_DEVICES = 4;
/** The longest list of times that the server is given. */
const TIMES_AT_ONCE = 64;

/** The model, with queries that do not wait for the session that the left side holds. */
function nestedModel(model: BoundModel): BoundModel {
  const { executor } = model;
  const nested: Executor = {
    serverInfo: () => executor.serverInfo(),
    openCursor: (sql, options) => executor.openCursor(sql, { ...options, nested: true }),
    queryRows: (sql, options) => executor.queryRows(sql, options),
    executeNonQueryStatement: (sql, options) => executor.executeNonQueryStatement(sql, options),
    insertEncodedTablets: (tablets, options) => executor.insertEncodedTablets(tablets, options),
  };
  return { ...model, executor: nested };
}

function timeIs(op: 'gte' | 'lt' | 'lte', value: bigint): Condition {
  return { op, operand: TIME, value };
}

function spanOf({ times }: JoinChunk, groups: readonly JoinGroup[]): { from: bigint; to: bigint } {
  return {
    from: groups.map(({ rows }) => times[rows[0]!]!).reduce(earlier),
    to: groups.map(({ rows }) => times[rows.at(-1)!]!).reduce(later),
  };
}

/** The groups of a chunk, in one list for each statement. */
function byStatement(chunk: JoinChunk): JoinGroup[][] {
  const { groups } = chunk;
  const whole = spanOf(chunk, groups);
  const shares = (group: JoinGroup): boolean => {
    if (group.rows.length < LARGE_GROUP) return true;
    const own = spanOf(chunk, [group]);
    return (own.to - own.from) * MOST_WIDENING >= whole.to - whole.from;
  };
  const alone = groups.filter((group) => !shares(group)).map((group) => [group]);
  return alone.length < groups.length ? [groups.filter(shares), ...alone] : alone;
}

/** Reads the right rows that the chunks of a join need. */
export class RightRows {
  /** The right query as it was given. */
  readonly whole: KeyedSource;
  private readonly model: BoundModel;
  private readonly read: PlanReader;

  constructor(private readonly spec: JoinSpec) {
    this.model = nestedModel(spec.right.model);
    this.read = planReader(this.model);
    this.whole = this.read(spec.right.plan, [TIME, ...spec.rightOn]);
  }

  /** Whether a narrower filter leaves the query's other rows as they are. */
  get canNarrow(): boolean {
    const { summary, offset, limit } = this.spec.right.plan;
    return !summary && offset === 0 && limit === Infinity;
  }

  /** One device's rows in time order, from its newest before `time` on. */
  async *from(time: bigint, on: readonly Cell[], options: CallOptions): AsyncGenerator<KeyedPage> {
    const group = { on, rows: [] };
    for await (const source of this.newestBefore(time, [group], options)) yield* source.pages(options);
    const order = [{ operand: TIME, descending: false }];
    yield* this.narrowed([this.devices([group]), timeIs('gte', time)], { order }).pages(options);
  }

  async addTo(chunk: JoinChunk, options: CallOptions): Promise<void> {
    const add = async (source: KeyedSource): Promise<void> => {
      for await (const page of source.pages(options)) {
        chunk.add(page);
        page.release?.();
      }
    };
    if (chunk.groups.length === 0) return;
    if (!this.canNarrow) return add(this.whole);

    for (const some of byStatement(chunk)) {
      const { from, to } = spanOf(chunk, some);
      await add(this.narrowed([this.devices(some), timeIs('gte', from), timeIs('lte', to)]));
      const unmatched = some.filter(({ rows }) => chunk.matches[rows[0]!] === -1);
      for await (const source of this.newestBefore(from, unmatched, options)) await add(source);
    }
  }

  /** Sources that hold each group's newest row before `time`. */
  private async *newestBefore(
    time: bigint,
    groups: readonly JoinGroup[],
    options: CallOptions,
  ): AsyncGenerator<KeyedSource> {
    const { within, rightOn } = this.spec;
    if (within === 0n) return;
    const before = [
      timeIs('lt', time),
      within === undefined || time - within <= INT64_MIN || timeIs('gte', time - within),
    ];
    if (groups.length <= FEW_DEVICES) {
      const newest = { order: [{ operand: TIME, descending: true }], limit: 1 };
      for (const group of groups) yield this.narrowed([this.devices([group]), ...before], newest);
      return;
    }

    const groupBy = rightOn.map(({ index }) => propertiesOf(this.model).withRole('key')[index]!);
    const aggregates = [{ name: 'newest time', spec: aggregateFactories(this.model).maxTime() }];
    const plan = this.narrowedPlan([this.devices(groups), ...before]);
    const summary = { ...plan, select: undefined, summary: { ...ONE_GROUP, groupBy, aggregates } };
    const times = new Set<bigint>();
    for await (const page of this.read(summary, []).pages(options)) {
      for (const newest of page.column(groupBy.length).values as BigInt64Array) times.add(newest);
    }
    for (const values of inSlices([...BigInt64Array.from(times).sort()], TIMES_AT_ONCE)) {
      const listed: Condition = { op: 'in', operand: TIME, negated: false, values };
      yield this.narrowed([
        this.devices(groups),
        timeIs('gte', values[0]!),
        timeIs('lte', values.at(-1)!),
        listed,
      ]);
    }
  }

  /** Holds for the devices of these groups, and with several `on` properties perhaps for others. */
  private devices(groups: readonly JoinGroup[]): Condition {
    const lists = this.spec.rightOn.map((operand, at): Condition => {
      const asKey = (cell: Cell): (string | bigint)[] => {
        if (typeof cell !== 'number') return [cell as string | bigint];
        return Number.isSafeInteger(cell) ? [BigInt(cell)] : [];
      };
      const values = [...new Set(groups.flatMap(({ on }) => asKey(on[at]!)))];
      return values.length > 0 && { op: 'in', operand, negated: false, values };
    });
    return junction('and', lists);
  }

  private narrowedPlan(conditions: readonly Condition[]): Plan {
    const { plan } = this.spec.right;
    return { ...plan, filter: junction('and', [plan.filter, ...conditions]), order: [] };
  }

  private narrowed(conditions: readonly Condition[], change: Partial<Plan> = {}): KeyedSource {
    return this.read({ ...this.narrowedPlan(conditions), ...change }, [TIME, ...this.spec.rightOn]);
  }
}
