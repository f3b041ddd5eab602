import { QueryError } from '../core/errors.js';
import type { BoundModel } from '../dialect/bound-model.js';
import { type Condition, junction } from '../dialect/filter/condition.js';
import type { ModelClass } from '../model/declare/declaration.js';
import type { CallOptions } from '../session/executor.js';
import { parseAggregates, aggregateFactories } from './aggregate/aggregates.js';
import {
  checkCallOptions,
  checkCount,
  checkQueryArguments,
  checkQueryOptions,
  terminalOptions,
} from './input/arguments.js';
import { parseFill, parseLookBack } from './aggregate/fill.js';
import { checkJoinedSize } from './filter/filter-size.js';
import { type QueryContext, storeInto } from './into.js';
import { parseWhere } from './filter/parse-where.js';
import { EVERY_ROW, ONE_GROUP, type Plan, type SummaryPlan, summaryProperties } from './plan.js';
import { type Properties, propertiesOf } from './input/properties.js';
import type { Query } from './query-types.js';
import { PlannedResult } from './planned-result.js';
import { parseTime } from './time/time-input.js';
import { parseWindow, windowUnit } from './aggregate/window-spec.js';

export type { QueryContext } from './into.js';
export type { Query } from './query-types.js';
import { numericOperand, orderedOperand } from './input/transformed.js';

/** Every stage of a query. The interfaces in query-types.ts say which calls a stage has, and type its rows. */
class QueryBuilder extends PlannedResult {
  readonly #model: BoundModel;
  readonly #context: QueryContext;
  readonly #plan: Plan;

  constructor(model: BoundModel, context: QueryContext, plan: Plan) {
    super(model, plan);
    this.#model = model;
    this.#context = context;
    this.#plan = Object.freeze(plan);
  }

  where(filter: unknown): QueryBuilder {
    checkQueryArguments(arguments, 1, this.#at('where'));
    return this.#with({
      filter: this.#narrowed(this.#plan.filter, propertiesOf(this.#model), filter, 'where'),
    });
  }

  range(start: unknown, end: unknown): QueryBuilder {
    checkQueryArguments(arguments, 2, this.#at('range'));
    const [from, to] = [start, end].map((time) => {
      if (time === undefined) this.#refuse('range', 'an end is undefined. Use null to leave it open');
      return time === null ? undefined : parseTime(time, this.#model.definition.time.unit, this.#at('range'));
    });
    return this.#with({ ranges: [...this.#plan.ranges, { from, to }] });
  }

  select(...names: unknown[]): QueryBuilder {
    if (this.#plan.summary || this.#plan.select) this.#refuse('select', 'the properties are chosen already');
    if (names.length === 0) this.#refuse('select', 'name at least one property');
    return this.#with({
      select: [...new Set(names)].map((name) => this.#properties().named(name, 'select')),
    });
  }

  orderBy(name: unknown, direction: unknown = 'asc'): QueryBuilder {
    checkQueryArguments(arguments, 2, this.#at('orderBy'));
    if (direction !== 'asc' && direction !== 'desc')
      this.#refuse('orderBy', "the direction is 'asc' or 'desc'");
    const property = this.#properties().named(name, 'orderBy');
    const sorted = orderedOperand(property);
    const { role, index } = sorted;
    const { order } = this.#plan;
    if (order.some(({ operand }) => operand.role === role && operand.index === index)) {
      this.#refuse('orderBy', `the rows are sorted by ${property.property} already`);
    }
    return this.#with({ order: [...order, { operand: sorted, descending: direction === 'desc' }] });
  }

  limit(count: unknown): QueryBuilder {
    checkQueryArguments(arguments, 1, this.#at('limit'));
    return this.#with({ limit: checkCount(count, 0, `${this.#at('limit')}: the count`) });
  }

  offset(count: unknown): QueryBuilder {
    checkQueryArguments(arguments, 1, this.#at('offset'));
    return this.#with({ offset: checkCount(count, 0, `${this.#at('offset')}: the count`) });
  }

  groupBy(...names: unknown[]): QueryBuilder {
    if (names.length === 0) this.#refuse('groupBy', 'name at least one property');
    const keys = names.map((name) => propertiesOf(this.#model).named(name, 'groupBy'));
    if (keys.some(({ operand }) => operand.role === 'time'))
      this.#refuse('groupBy', 'to group by time, use window');
    return this.#summarize('groupBy', ({ groupBy }) => ({ groupBy: [...new Set([...groupBy, ...keys])] }));
  }

  window(size: unknown, options?: unknown): QueryBuilder {
    checkQueryArguments(arguments, 2, this.#at('window'));
    if (this.#plan.summary?.window) this.#refuse('window', 'the query has windows already');
    return this.#summarize('window', () => ({ window: parseWindow(this.#model, size, options) }));
  }

  aggregate(build: unknown): QueryBuilder {
    checkQueryArguments(arguments, 1, this.#at('aggregate'));
    return this.#summarize('aggregate', ({ aggregates }) => ({
      aggregates: [...aggregates, ...parseAggregates(this.#model, build)],
    }));
  }

  downsample(name: unknown, options: unknown): QueryBuilder {
    checkQueryArguments(arguments, 2, this.#at('downsample'));
    const where = this.#at('downsample');
    const property = propertiesOf(this.#model).named(name, 'downsample');
    if (property.operand.role !== 'field')
      this.#refuse('downsample', `${property.property} is not a numeric field`);
    const size = numericOperand(property, 'downsample');
    const { buckets, unit } = checkQueryOptions(options, ['buckets', 'unit'], where);
    return this.#summarize('downsample', ({ window, aggregates }) => {
      if (window || aggregates.length > 0)
        this.#refuse('downsample', 'it takes the place of window and aggregate');
      const count = checkCount(buckets, 1, `${where}: buckets`);
      return { downsample: { property, size, buckets: count, unit: windowUnit(this.#model, unit, where) } };
    });
  }

  having(filter: unknown): QueryBuilder {
    checkQueryArguments(arguments, 1, this.#at('having'));
    const summary = this.#summary('having');
    const having = this.#narrowed(summary.having, this.#properties(), filter, 'having');
    return this.#with({ summary: { ...summary, having } });
  }

  fill(method: unknown, options?: unknown): QueryBuilder {
    const where = this.#at('fill');
    checkQueryArguments(arguments, 2, where);
    const [summary, fill] = [this.#summary('fill'), parseFill(method, where)];
    return this.#with({
      summary: { ...summary, fill, lookBack: parseLookBack(this.#model, fill, options, where) },
    });
  }

  override async count(...given: unknown[]): Promise<number> {
    const options = terminalOptions(given, 'count');
    const { summary, filter, ranges, offset, limit } = this.#plan;
    if (summary) return super.count(options);
    const aggregates = [{ name: 'rows', spec: aggregateFactories(this.#model).count() }];
    const plan = { ...EVERY_ROW, filter, ranges, summary: { ...ONE_GROUP, aggregates } };
    const { rows } = (await new QueryBuilder(this.#model, this.#context, plan).first(options)) as {
      rows: number;
    };
    return Math.max(0, Math.min(rows - offset, limit));
  }

  async into(target: ModelClass, options?: CallOptions): Promise<{ points: number }> {
    checkQueryArguments(arguments, 2, this.#at('into'));
    const checked = checkCallOptions(options, this.#at('into'));
    const columns = this.#plan.select ?? this.#properties().all;
    const query = { model: this.#model, plan: this.#plan, columns, batches: () => this.batches(checked) };
    return { points: await this.#model.work.track(storeInto(query, target, this.#context, checked)) };
  }

  #with(change: Partial<Plan>): QueryBuilder {
    return new QueryBuilder(this.#model, this.#context, { ...this.#plan, ...change });
  }

  #narrowed(before: Condition, properties: Properties, filter: unknown, call: string): Condition {
    const condition = junction('and', [before, parseWhere(this.#model, properties, filter, call)]);
    checkJoinedSize(condition, this.#at(call));
    return condition;
  }

  /** The properties of the query's rows, before any `select`. */
  #properties(): Properties {
    const { summary } = this.#plan;
    return summary ? summaryProperties(this.#model, summary) : propertiesOf(this.#model);
  }

  #summary(call: string): SummaryPlan {
    return this.#plan.summary ?? this.#refuse(call, 'it comes after groupBy, window or aggregate');
  }

  #summarize(call: string, change: (summary: SummaryPlan) => Partial<SummaryPlan>): QueryBuilder {
    const { summary: before = ONE_GROUP, select, order, offset, limit } = this.#plan;
    if (select || before.downsample) this.#refuse(call, 'it cannot follow select or downsample');
    if (order.length > 0 || offset > 0 || limit < Infinity) {
      this.#refuse(call, "orderBy, limit and offset apply to the summary's rows, so put them after it");
    }
    const query = this.#with({ summary: { ...before, ...change(before) } });
    // Throws if a name is used twice.
    query.#properties();
    return query;
  }

  #at(call: string): string {
    return `${this.#model.definition.name}, ${call}`;
  }

  #refuse(call: string, problem: string): never {
    throw new QueryError(`${this.#at(call)}: ${problem}.`);
  }
}

/** A query for every row of a model. */
export function createQuery<T extends object>(model: BoundModel<T>, context: QueryContext): Query<T> {
  return new QueryBuilder(model, context, EVERY_ROW) as unknown as Query<T>;
}
